"""Filters, criteria, people's decisions, ranking, stopping and the flow of records."""
