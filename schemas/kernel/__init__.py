"""The DOI kernel, and the batch format that carries it."""
