"""Text as people save it: encodings, lines and rich text."""
