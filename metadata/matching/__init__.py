"""Finds the DOI that a citation means: candidates through an index, then pure scoring."""
