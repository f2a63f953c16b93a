"""Input formats: bytes in, plain records or faults out. Knows nothing of Django."""

from schemas.compat import finder

finder.install()
