"""The 64-bit keys of the lookup table.

A key is a 44-bit hash, its stem, and then a major and a minor slot of 10 bits each. So one index
scan can ask for a stem with any year, with a range of years, or with both slots exact. Keys are
stored: a change to how one is made needs a migration that makes them all again.
"""

from functools import lru_cache
from hashlib import blake2b
from typing import NamedTuple
from zlib import crc32

# The bits in a slot. A slot that holds 0 is empty.
SLOT = 10
_LAST_SLOT = (1 << SLOT) - 1
_STEM_MASK = -1 << (2 * SLOT)
# A year's slot is its distance from this one.
_FIRST_YEAR = 1299
# Copying this is quicker than making a new one.
_EMPTY_HASH = blake2b(digest_size=8)


class Span(NamedTuple):
    """A range of keys, with both ends included."""

    low: int
    high: int


def whole(*fields: str) -> int:
    """Return a key that is all hash, with no slots."""
    hashed = _EMPTY_HASH.copy()
    hashed.update("|".join(fields).encode())
    return int.from_bytes(hashed.digest(), signed=True)


def stem(*fields: str) -> int:
    """Return a key whose slots are both empty."""
    return whole(*fields) & _STEM_MASK


def key(stem: int, major: int = 0, minor: int = 0) -> int:
    """Return the stem with its slots filled."""
    return stem | (major << SLOT) | minor


def stem_and_major(key: int) -> tuple[int, int]:
    """Return a key's stem, and the value of its major slot."""
    return key & _STEM_MASK, (key >> SLOT) & _LAST_SLOT


@lru_cache(maxsize=1024)
def year_slot(year: int | None) -> int:
    """Return the slot value for a year; 0 for none. Consecutive years have consecutive values."""
    if not year:
        return 0
    return min(max(year - _FIRST_YEAR, 1), _LAST_SLOT)


def text_slot(text: str) -> int:
    """Return a hash of the text that fits a slot; 0 for no text."""
    if not text:
        return 0
    return crc32(text.encode()) % _LAST_SLOT + 1


def exactly(key: int) -> Span:
    """Return the range that holds only this key."""
    return Span(key, key)


def between(stem: int, low: int = 0, high: int = _LAST_SLOT) -> Span:
    """Return the range of keys with this stem whose major slot is from `low` to `high`."""
    return Span(key(stem, max(low, 0)), key(stem, min(high, _LAST_SLOT), _LAST_SLOT))
