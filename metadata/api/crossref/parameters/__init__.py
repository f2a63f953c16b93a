"""Reads the parameters of a request. One that cannot be honoured is refused by name."""
