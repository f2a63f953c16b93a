"""What is derived from a record so that it can be found: its summary, keys and words."""
