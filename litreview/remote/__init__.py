"""Clients for OpenAlex and Crossref."""
