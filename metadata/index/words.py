"""Text in the form in which it is compared: lower-case ASCII words."""

import re
import string

from anyascii import anyascii

LONGEST_WORD = 60

_STOP_WORDS = frozenset("a an and at by for from in is of on the to with".split())
# Scripts that are written without spaces are searched a character at a time: `日`, `の`, `한`.
_UNSPACED = re.compile("([\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af])")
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


def spelled_out(text: str) -> list[str]:
    """Return the text's `words` as search has them, of which none is longer than `LONGEST_WORD`."""
    if not text.isascii():
        text = _UNSPACED.sub(r" \1 ", text)
    elif len(text) <= LONGEST_WORD:
        return words(text)
    found = words(text)
    if found and max(map(len, found)) > LONGEST_WORD:
        return [word[:LONGEST_WORD] for word in found]
    return found


def search_words(text: str) -> list[str]:
    """Return the distinct words of a record's text or of a search, without stop words."""
    return [word for word in dict.fromkeys(spelled_out(text)) if word not in _STOP_WORDS]
