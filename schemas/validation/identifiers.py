"""Identifiers other than DOIs: their check digits, and the form in which they compare."""

import re
from collections.abc import Callable
from functools import lru_cache

import re2
from stdnum import ean, grid, isan, isbn, isni, issn

from schemas.faults import quoted
from schemas.names import percent_decoded

SCHEMES = (
    "ISBN",
    "ISSN",
    "SICI",
    "BICI",
    "PII",
    "ISWC",
    "ISRC",
    "ISAN",
    "ISNI",
    "ORCID",
    "URN",
    "PURL",
)

_NAMED = "isbn|issn|sici|bici|pii|iswc|isrc|isan|isni|orcid"
_LABEL = re.compile(
    rf"(?:urn:|info:)?(?:[ep]-?)?({_NAMED})(?:-1[03]|-l\b|1[03](?=[:\s])|\sid\b)?(?:[\s:/#]+|(?=\d))",
    re.I,
)
_LINK = re.compile(r"(?:https?://)?(?:www\.)?(orcid|isni)\.org/(?:isni/)?", re.I)
_ADDRESS = re.compile(r"(?:https?|ftp)://(?:www\.)?|(?=urn:|(?:[a-z\d-]+\.)+[a-z]{2,}/)", re.I)
# Python's own engine would backtrack over every choice of brackets.
_SICI = re2.compile(rb"\(.*\).*<.*>.*;2-.")
_SICI_CHARACTERS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ#"
_SHAPES = {
    "ISSN": re.compile(r"\d{7}[\dX]"),
    "ISBN": re.compile(r"(?:97[89])?\d{9}[\dX]"),
    "ISWC": re.compile(r"T\d{10}"),
    "ISNI": re.compile(r"\d{15}[\dX]"),
}


def _split(text: str) -> tuple[str, str]:
    """The scheme that a label or a link names, if any, and the rest."""
    text = percent_decoded(text).strip()
    label = _LINK.match(text) or _LABEL.match(text)
    return (label[1].upper(), text[label.end() :].rstrip("/")) if label else ("", text)


def _compact(text: str) -> str:
    return "".join(filter(str.isalnum, text)).upper()


def _is_iswc(value: str) -> bool:
    compact = _compact(value)
    if not (compact.isascii() and _SHAPES["ISWC"].fullmatch(compact)):
        return False
    return (
        1 + sum(n * int(digit) for n, digit in enumerate(compact[1:10], 1)) + int(compact[10])
    ) % 10 == 0


def _is_sici(value: str) -> bool:
    values = [_SICI_CHARACTERS.find(char) % 37 for char in reversed(value.upper()[:-1])]
    return _SICI_CHARACTERS[-(3 * sum(values[::2]) + sum(values[1::2])) % 37] == value[-1:].upper()


# PII and BICI have check characters too, but we have not been able to confirm their rules.
_CHECKS: dict[str, Callable[[str], bool]] = {
    **dict.fromkeys(("ISBN", "ISBN10", "ISBN13"), isbn.is_valid),
    **dict.fromkeys(("ISNI", "ORCID"), isni.is_valid),
    "ISSN": issn.is_valid,
    "ISAN": isan.is_valid,
    "EAN13": ean.is_valid,
    "GRid": grid.is_valid,
    "ISWC": _is_iswc,
    "SICI": _is_sici,
}
CHECKED = frozenset(_CHECKS)


@lru_cache(maxsize=4096)
def fails_check(scheme: str, value: str) -> bool:
    """Whether it fails its scheme's check. A scheme with no check is never doubted."""
    return scheme in _CHECKS and not _CHECKS[scheme](_split(value)[1])


def is_isbn_10(value: str) -> bool:
    """Return whether an ISBN has the 10 characters of the older form."""
    return len(_compact(_split(value)[1])) == 10


def check_warning(scheme: str, value: str) -> str:
    return (
        f"The {scheme} {quoted(value)} has a wrong check digit or length; look for a typing slip."
    )


def likely_scheme(text: str) -> str:
    """From its label, or else its shape; empty if neither tells."""
    stated, rest = _split(text)
    if stated or _SICI.search(rest.encode(errors="replace")):
        return stated or "SICI"
    compact = _compact(rest)
    return next((scheme for scheme, shape in _SHAPES.items() if shape.fullmatch(compact)), "")


@lru_cache(maxsize=16_384)
def comparable(text: str) -> str:
    """The same for one identifier however it is typed: labels, case, hyphens, ISBN-10 or 13."""
    rest = _split(text)[1]
    if address := _ADDRESS.match(rest):
        return rest[address.end() :].rstrip("/").lower()
    compact = _compact(rest)
    if len(compact) == 10 and isbn.is_valid(compact):
        return str(isbn.to_isbn13(compact))
    if len(compact) in (17, 24, 26) and isan.is_valid(compact):
        return str(isan.compact(compact)).removesuffix("0" * 8)
    return compact
