"""Finds the DOI that a citation means. Start with `matcher`, which lists the steps."""
