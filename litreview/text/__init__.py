"""Tokens, vocabulary and the document-term matrix."""
