"""Finds the DOI that a reference carries, however it is spelled."""

import html
import re
import unicodedata

from schemas.names import key_of, percent_decoded

_START = re.compile(r"(?<![\d.])10\s?\.\s?(\d{4,9}(?:\.\d+)*)\s?(?:/|%2F|⁄|:(?=\S))\s?(?=\S)", re.I)
_WITH_LABEL = re.compile(r"(?:\b(?:urn:|info:)?doi\b[\s:/]*)?" + _START.pattern + r"\S+", re.I)
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("\u00ad\u200b\ufeff"))
_PAGE_SUFFIX = re.compile(r"(?:/(?:full|abstract|e?pdf|html|meta)|\.pdf)?(?:[?#].*)?$", re.I | re.S)
_CLOSING = ".,;:)]}>\"'”’/"
_JOINED_PIECES = 5
_LONGEST = 1_000


def spelled_in(text: str) -> tuple[str, ...]:
    """The keys that the text's first DOI could have, the longest reading first.

    A line break may have split the name, and punctuation after it may or may not belong to it.
    """
    start = _START.search(text)
    if start is None:
        return ()
    pieces = text[start.end() : start.end() + _LONGEST].split()[:_JOINED_PIECES]
    found = []
    for count in range(len(pieces), 0, -1):
        for joint in ("", " ") if count > 1 else ("",):
            for suffix in _spellings(joint.join(pieces[:count])):
                found += [key_of(f"10.{start[1]}/{trimmed}") for trimmed in _trimmed(suffix)]
    return tuple(key for key in dict.fromkeys(found) if key.isprintable())


def without(text: str) -> str:
    return _WITH_LABEL.sub(" ", text)


def _spellings(suffix: str) -> list[str]:
    decoded = html.unescape(percent_decoded(suffix))
    typeset = unicodedata.normalize("NFKC", decoded).translate(_DASHES).replace("\\_", "_")
    return [suffix, decoded, typeset, _PAGE_SUFFIX.sub("", typeset.rstrip(_CLOSING))]


def _trimmed(suffix: str) -> list[str]:
    found = [suffix]
    while len(found) < 5 and len(found[-1]) > 1 and found[-1][-1] in _CLOSING:
        found.append(found[-1][:-1])
    return found
