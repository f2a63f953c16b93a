"""Finds the DOI that a reference carries, however it is spelled."""

import html
import re
import unicodedata

from schemas.names import key_of, percent_decoded

# A DOI up to its suffix, perhaps spaced or with another slash: `10.5555/`, `10. 5555 %2F`.
# A registrant code with letters counts only unspaced, as in `10.abc/`: `10. Smith/Jones` is prose.
_PREFIX = re.compile(
    r"(?<![\d.])10\s?\.\s?(\d{4,9}(?:\.\d+)*|(?<=\.)[\d.]{0,30}[a-z][\da-z.]{0,30}(?=/|%2F))"
    r"\s?(?:/|%2F|⁄|:(?=\S))\s?(?=\S)",
    re.I,
)
# A whole DOI with any label: `doi:10.5555/abc`, `info:doi/10.5555/abc`.
_WITH_LABEL = re.compile(r"(?:\b(?:urn:|info:)?doi\b[\s:/]*)?" + _PREFIX.pattern + r"\S+", re.I)
# Turns typographic dashes into hyphens, and drops soft hyphens and zero-width spaces.
_PLAIN_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("\u00ad\u200b\ufeff"))
# What a publisher's link adds after the DOI: `/full`, `.pdf`, `?ref=x`.
_PAGE_SUFFIX = re.compile(r"(?:/(?:full|abstract|e?pdf|html|meta)|\.pdf)?(?:[?#].*)?$", re.I | re.S)
# Marks that may end the sentence, or may be the DOI's own last character.
_CLOSING = ".,;:)]}>\"'”’/"
# Into how many pieces line breaks may have split a suffix.
_MOST_PIECES = 5
# How many closing marks may follow a suffix.
_MOST_TRIMMED = 4
_LONGEST_SUFFIX = 1_000


def spelled_in(text: str) -> tuple[str, ...]:
    """Return the keys that the text's first DOI could have, the longest reading first.

    A line break may have split the name, and punctuation after it may or may not belong to it.
    """
    start = _PREFIX.search(text)
    if start is None:
        return ()
    pieces = text[start.end() : start.end() + _LONGEST_SUFFIX].split()[:_MOST_PIECES]
    found = []
    for count in range(len(pieces), 0, -1):
        joints = ("", " ") if count > 1 else ("",)
        for joint in joints:
            for suffix in _spellings(joint.join(pieces[:count])):
                found += [key_of(f"10.{start[1]}/{trimmed}") for trimmed in _trimmed(suffix)]
    return tuple(key for key in dict.fromkeys(found) if key.isprintable())


def without(text: str) -> str:
    """Return the text with a space in place of each DOI and its label."""
    return _WITH_LABEL.sub(" ", text)


def _spellings(suffix: str) -> list[str]:
    """Return the suffix as typed, and then with each layer of encoding or typesetting undone."""
    decoded = html.unescape(percent_decoded(suffix))
    typeset = unicodedata.normalize("NFKC", decoded).translate(_PLAIN_DASHES).replace("\\_", "_")
    return [suffix, decoded, typeset, _PAGE_SUFFIX.sub("", typeset.rstrip(_CLOSING))]


def _trimmed(suffix: str) -> list[str]:
    """Return the suffix, and then the same with one closing mark after another removed."""
    found = [suffix]
    while len(found) <= _MOST_TRIMMED and len(found[-1]) > 1 and found[-1][-1] in _CLOSING:
        found.append(found[-1][:-1])
    return found
