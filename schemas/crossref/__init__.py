"""Crossref deposit files."""
