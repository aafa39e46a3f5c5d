"""Systematic literature reviews, from database exports to themes and V&V techniques."""

__version__ = "0.1.0"
