"""Reference lists as people have them: BibTeX, RIS, and text that may have been wrapped."""
