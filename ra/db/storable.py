"""Makes any text fit for PostgreSQL, where it is only reported and need not be kept exactly."""

import re

# An entry of a B-tree index holds 2,704 bytes, with its other columns.
INDEXED_BYTES = 2_500

_MOST_BYTES_PER_CHARACTER = 4
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def storable(text: str, most_bytes: int | None = None, replacement: str = "\ufffd") -> str:
    """Return the text with each NUL and lone surrogate replaced, cut to a length in UTF-8."""
    if "\0" in text or not text.isascii():
        text = _UNSTORABLE.sub(replacement, text)
    if most_bytes is not None and len(text) * _MOST_BYTES_PER_CHARACTER > most_bytes:
        text = text.encode()[:most_bytes].decode(errors="ignore")
    return text
