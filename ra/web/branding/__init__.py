"""The agency's own look: its colour, its logo, and the files that carry them."""
