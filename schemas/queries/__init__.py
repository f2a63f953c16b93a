"""Query files: citations in, to be answered with DOIs."""
