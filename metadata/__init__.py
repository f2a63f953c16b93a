"""The metadata database, and the one writer of DOIs."""

from schemas.compat import finder

finder.install()
