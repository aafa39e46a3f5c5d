"""Runnable V&V techniques, one per module, grouped by the data that they need."""
