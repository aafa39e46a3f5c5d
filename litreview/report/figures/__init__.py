"""Figures: functions from tables to a matplotlib figure, one module per subject."""
