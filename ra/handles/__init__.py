"""Handle records and their resolution."""
