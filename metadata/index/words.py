"""Text in the form in which it is compared: lower-case ASCII words."""

import re
import string

from anyascii import anyascii

_NOT_ASCII = re.compile(r"[^\0-\x7f]+")
_KEPT = (string.ascii_lowercase + string.digits).encode()
_TABLE = bytes(code if code in _KEPT else 32 for code in bytes(range(256)).lower())


def words(text: str) -> list[str]:
    """Other scripts are transliterated, accents go, and an apostrophe does not split a word."""
    if not text.isascii():
        text = _NOT_ASCII.sub(lambda found: anyascii(found[0]), text)  # It is slow on the rest too.
    return text.encode().translate(_TABLE, b"'`").decode().split()


def plain(text: str) -> str:
    return " ".join(words(text))
