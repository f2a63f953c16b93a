"""Turns the rows of a table of works into edits of DOIs."""
