"""Crossref's routes, as thin adapters over the one intake and the one matcher."""
