"""Undoes what a page does to a reference list: wrapped lines, broken words, and running heads."""
