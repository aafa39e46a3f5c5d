"""The screening page and its server."""
