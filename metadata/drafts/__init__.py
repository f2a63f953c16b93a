"""Drafts: names that a member has reserved, with whatever metadata it has so far.

A draft is no DOI. It has no handle record, so it does not resolve and can be deleted.
"""
