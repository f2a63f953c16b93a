"""Turns a request for a name into a redirect or a page, as doi.org does."""
