"""Reads a text file as people save it, a line at a time."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from schemas.faults import Fault, Refused
from schemas.text import code_pages
from schemas.text.encoding import marked_encoding, text_codec
from schemas.xml.syntax import foreign_kind

LONGEST_LINE = 20_000

# Control characters other than the tab, and Unicode's own line ends.
_CONTROL = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\x7f\x85\u2028\u2029]")
# What `surrogateescape` makes of a byte that is not valid UTF-8.
_UNDECODED = re.compile("[\udc80-\udcff]")
_SURROGATE = re.compile("[\ud800-\udfff]")
# What a wrong code page leaves behind: U+FFFD, or a control character.
_WRONGLY_DECODED = re.compile("[\ufffd\x80-\x84\x86-\x9f]")
# How much is kept of a line that is too long.
_SHOWN_OF_LONG_LINE = 200
# If one line in so many is garbled as Windows-1252, none of them is trusted.
_LINES_PER_GARBLED = 10
_UTF8 = "utf-8"
# HTTP clients say these of any text, so they decide nothing.
_DEFAULT_LABELS = ("iso8859-1", "ascii")
_UNKNOWN_ENCODING = (
    "The line is not in UTF-8 or Windows-1252, and its encoding cannot be told; "
    "save the file as UTF-8."
)


class Line(NamedTuple):
    """A line of a text file, without its line end. The first has the number 1."""

    number: int
    text: str
    # Why the text cannot be trusted, as a sentence; empty if it can.
    problem: str = ""
    # Whether the encoding is a guess or is wrong. The line's ASCII is right even so.
    encoding_in_doubt: bool = False


def read_lines(
    blocks: Iterable[bytes], charset: str = "", longest: int = LONGEST_LINE
) -> Iterator[Line]:
    """Yield the lines of a file in UTF-8, UTF-16, Windows-1252, or the code page `charset`.

    A line that cannot be decoded, or has more than `longest` characters, has a `problem`. Raises
    `Refused` if the file is not text.
    """
    blocks = iter(blocks)
    first = next(blocks, b"")
    if not first.startswith(b"{") and (fault := foreign_kind(first, "plain text")):
        raise Refused(fault)
    encoding, stated = _encodings(first, charset)
    number = 0
    foreign = False
    for texts in _lines_by_block(chain([first], blocks), encoding, longest):
        legacy = [text for text in texts if not text.isascii() and _UNDECODED.search(text)]
        # Now and then a code page's line is valid UTF-8 by chance.
        mostly_legacy = len(legacy) * 2 > sum(not text.isascii() for text in texts)
        if legacy and stated in (None, "cp1252"):
            foreign = foreign or _is_foreign(legacy)
        for text in texts:
            number += 1
            if text.isascii() or len(text) > longest:
                yield checked_line(number, text, longest)
            elif _UNDECODED.search(text) or (mostly_legacy and (stated or foreign)):
                yield _from_code_page(number, text, stated, foreign)
            else:
                yield checked_line(number, text, longest)


def checked_line(number: int, text: str, longest: int = LONGEST_LINE) -> Line:
    """Return a line with its control characters as spaces, and a problem if it is too long."""
    problem = ""
    if len(text) > longest:
        text = text[:_SHOWN_OF_LONG_LINE]
        problem = f"The line is longer than {longest:,} characters; shorten it."
    if not text.isprintable():
        text = _SURROGATE.sub("\ufffd", _CONTROL.sub(" ", text)).replace("\ufeff", "")
    return Line(number, text, problem)


def _encodings(start: bytes, charset: str) -> tuple[str, str | None]:
    """Return the encoding in which to read the file, and any code page for lines that are not in it."""
    if marked := marked_encoding(start):
        return marked, None
    stated = text_codec(charset)
    if stated is None or stated in (*_DEFAULT_LABELS, _UTF8, "utf-8-sig"):
        return _UTF8, None
    # A 7-bit encoding shifts by escape codes, so its lines cannot be decoded one by one.
    if stated.startswith(("iso2022", "hz")):
        return stated, None
    return _UTF8, stated


def _lines_by_block(blocks: Iterable[bytes], encoding: str, longest: int) -> Iterator[list[str]]:
    """Yield the lines that end in each block. In UTF-8, bytes that are not valid become surrogates."""
    errors = "surrogateescape" if encoding.startswith(_UTF8) else "replace"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
    rest = ""
    for block, following in pairwise(chain(filter(None, blocks), [b""])):
        try:
            text = decoder.decode(block, final=not following)
        except UnicodeError:
            message = f"The file is not in the encoding {encoding}; save it as UTF-8."
            raise Refused(Fault("bad-encoding", message)) from None
        *whole, rest = (rest + text).split("\n")
        rest = rest[: longest + 1]
        if rest and not following:
            whole.append(rest)
        yield whole


def _is_foreign(lines: list[str]) -> bool:
    """Return whether these lines, which are not UTF-8, are in a code page other than the Western."""
    readings = [code_pages.as_windows_1252(_bytes_of(line[:LONGEST_LINE])) for line in lines]
    garbled = sum(map(code_pages.is_garbled, readings))
    return garbled * _LINES_PER_GARBLED >= len(lines) or code_pages.suggests_another(
        "\n".join(readings)
    )


def _from_code_page(number: int, undecoded: str, stated: str | None, foreign: bool) -> Line:
    """Decode a line in the stated code page, or else in Windows-1252."""
    problem = ""
    if stated is None or stated == "cp1252":
        text = code_pages.as_windows_1252(_bytes_of(undecoded))
        if foreign or code_pages.is_garbled(text):
            problem = _UNKNOWN_ENCODING
    else:
        text = _bytes_of(undecoded).decode(stated, "replace")
        if _WRONGLY_DECODED.search(text):
            problem = f"The line is not in {stated}, the encoding that the request names; save the file as UTF-8."
    encoding_in_doubt = bool(problem) or not stated
    return Line(number, checked_line(number, text, len(text)).text, problem, encoding_in_doubt)


def _bytes_of(undecoded: str) -> bytes:
    return undecoded.encode(_UTF8, "surrogateescape")
