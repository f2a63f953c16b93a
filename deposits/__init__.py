"""Receives members' batches, applies them in workers, and reports what became of them."""

from schemas.compat import finder

finder.install()
