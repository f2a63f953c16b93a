"""Typed relations between DOIs, such as a version or a translation."""
