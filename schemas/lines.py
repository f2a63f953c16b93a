"""Reads a text file as people save it, a line at a time."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from schemas.encoding import is_western, likely_encoding, marked_encoding
from schemas.faults import Refused
from schemas.xml.syntax import foreign_kind

LONGEST_LINE = 20_000

_CONTROL = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\x7f\x85\u2028\u2029]")
_UNDECODED = re.compile("[\udc80-\udcff]")
_UTF8 = "utf-8"


class Line(NamedTuple):
    number: int
    text: str
    # Why the text cannot be trusted, as a sentence; empty if it can.
    problem: str = ""


def read_lines(blocks: Iterable[bytes], charset: str = "") -> Iterator[Line]:
    """UTF-8, UTF-16 or Windows-1252, unless `charset` names another. Raises `Refused`."""
    blocks = iter(blocks)
    first = next(blocks, b"")
    if not first.startswith(b"{") and (fault := foreign_kind(first, "plain text")):
        raise Refused(fault)
    encoding = marked_encoding(first) or _known(charset)
    errors = "surrogateescape" if encoding.startswith(_UTF8) else "replace"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
    number, rest = 0, ""
    for block in chain([first], blocks, [b""]):
        *whole, rest = (rest + decoder.decode(block, final=not block)).split("\n")
        rest = rest[: LONGEST_LINE + 1]
        for number, text in enumerate(whole, number + 1):  # noqa: B020
            yield _checked(number, text)
    if rest:
        yield _checked(number + 1, rest)


def _known(charset: str) -> str:
    """HTTP clients say ISO-8859-1 of any text, so that label decides nothing."""
    try:
        name = codecs.lookup(charset).name
        usable = b"a|b\n".decode(name) == "a|b\n" and name not in ("idna", "punycode", "utf-7")
    except (LookupError, ValueError):
        return _UTF8
    return name if usable and "escape" not in name and name not in ("iso8859-1", "ascii") else _UTF8


def _checked(number: int, text: str) -> Line:
    problem = ""
    if len(text) > LONGEST_LINE:
        text, problem = (
            text[:200],
            f"The line is longer than {LONGEST_LINE:,} characters; shorten it.",
        )
    if not text.isascii() and _UNDECODED.search(text):
        raw = text.encode(_UTF8, "surrogateescape")
        text = raw.decode("cp1252", "replace")
        if "\ufffd" in text or not is_western(text):
            guess = likely_encoding(raw) or "another encoding"
            problem = f"The line is not in UTF-8 or Windows-1252, but perhaps in {guess}; save it as UTF-8."
    return Line(number, _CONTROL.sub(" ", text).replace("\ufeff", ""), problem)
