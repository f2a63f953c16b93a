"""Text in the form in which it is compared: lower-case ASCII words."""

import re
import string

from anyascii import anyascii

# A run of characters outside ASCII: the `ü` in `Müller`.
_NOT_ASCII = re.compile(r"[^\0-\x7f]+")
_KEPT = (string.ascii_lowercase + string.digits).encode()
# Turns a letter into lower case, keeps a digit, and turns any other byte into a space.
_LOWER_OR_SPACE = bytes(code if code in _KEPT else ord(" ") for code in bytes(range(256)).lower())


def words(text: str) -> list[str]:
    """Return the text's words in lower-case ASCII: `O'Neill-Müller` gives `oneill` and `muller`.

    Other scripts are transliterated.
    """
    if not text.isascii():
        # anyascii is slow even on ASCII, so it is given only the rest.
        text = _NOT_ASCII.sub(lambda found: anyascii(found[0]), text)
    return text.encode().translate(_LOWER_OR_SPACE, b"'`").decode().split()


def plain(text: str) -> str:
    """Return the text's `words`, with spaces between them."""
    return " ".join(words(text))
