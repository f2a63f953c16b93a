"""The 64-bit keys of the lookup table.

A key is a 44-bit hash and then two slots of 10 bits, so one index scan can ask for a hash with
any year, with a range of years, or with both slots exact. Keys are stored: a change to how one
is made needs a migration that makes them all again.
"""

from functools import lru_cache
from hashlib import blake2b
from typing import NamedTuple
from zlib import crc32

SLOT = 10
_LAST = (1 << SLOT) - 1
_STEM = -1 << 2 * SLOT
_FIRST_YEAR = 1299


class Span(NamedTuple):
    low: int
    high: int


def whole(*fields: str) -> int:
    return int.from_bytes(blake2b("|".join(fields).encode(), digest_size=8).digest(), signed=True)


def stem(*fields: str) -> int:
    """A key with both slots empty."""
    return whole(*fields) & _STEM


def key(stem: int, major: int = 0, minor: int = 0) -> int:
    return stem | major << SLOT | minor


@lru_cache(maxsize=1024)
def year_slot(year: int | None) -> int:
    return min(max(year - _FIRST_YEAR, 1), _LAST) if year else 0


def text_slot(text: str) -> int:
    return crc32(text.encode()) % _LAST + 1 if text else 0


def exactly(key: int) -> Span:
    return Span(key, key)


def between(stem: int, low: int = 0, high: int = _LAST) -> Span:
    """Every key with this stem whose major slot is in the range."""
    return Span(key(stem, max(low, 0)), key(stem, min(high, _LAST), _LAST))
