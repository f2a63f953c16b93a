"""Crossref's REST API: works, prefixes, members, journals and types."""
