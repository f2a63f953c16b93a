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

_LABELLED_SCHEMES = "isbn|issn|sici|bici|pii|iswc|isrc|isan|isni|orcid"
# The label before an identifier: `ISBN-13: `, `e-ISSN `, `urn:isbn:`, `ORCID iD `, `(SICI)`.
_LABEL = re.compile(
    rf"(?:urn:|info:|\()?(?:[ep]-?)?({_LABELLED_SCHEMES})(?:-1[03]|-l\b|1[03](?=[:\s])|\sid\b)?\)?(?:[\s:/#]+|(?=\d))",
    re.I,
)
# The link before an identifier: `https://orcid.org/`, `isni.org/isni/`.
_LINK = re.compile(r"(?:https?://)?(?:www\.)?(orcid|isni)\.org/(?:isni/)?", re.I)
# What is dropped from an address: `https://www.`. It also matches, with no text, before `urn:` and
# before a bare host such as `purl.org/`.
_ADDRESS_START = re.compile(
    r"(?:https?|ftp)://(?:www\.)?|(?=urn:|(?:[a-z\d-]+\.)+[a-z]{2,}/)", re.I
)
# The shape of a SICI: `0095-4403(199502)21:3<12:WATIIB>2.0.TX;2-J`. Python's own engine would
# backtrack over every choice of brackets.
_SICI = re2.compile(rb"\(.*\).*<.*>.*;2-.")
_SICI_CHARACTERS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ#"
# An ISAN with its check character, with a version, and with a version and both check characters.
_ISAN_LENGTHS = (17, 24, 26)
_NO_ISAN_VERSION = "00000000"
# Identifiers without their hyphens and spaces: `00280836`, `9780306406157`, `T0345246801`.
_SHAPES = {
    "ISSN": re.compile(r"\d{7}[\dX]"),
    "ISBN": re.compile(r"(?:97[89])?\d{9}[\dX]"),
    "ISWC": re.compile(r"T\d{10}"),
    "ISNI": re.compile(r"\d{15}[\dX]"),
}


def _split_label(text: str) -> tuple[str, str]:
    """Return the scheme that a label or a link names, if any, and the rest of the text."""
    text = percent_decoded(text).strip()
    label = _LINK.match(text) or _LABEL.match(text)
    if label is None:
        return "", text
    return label[1].upper(), text[label.end() :].rstrip("/")


def _compact(text: str) -> str:
    return "".join(filter(str.isalnum, text)).upper()


def _is_iswc(value: str) -> bool:
    compact = _compact(value)
    if not (compact.isascii() and _SHAPES["ISWC"].fullmatch(compact)):
        return False
    *digits, check_digit = map(int, compact[1:])
    # The T counts as 1, and each digit is weighted by its position.
    total = 1 + sum(position * digit for position, digit in enumerate(digits, 1))
    return (total + check_digit) % 10 == 0


def _is_sici(value: str) -> bool:
    modulus = len(_SICI_CHARACTERS)
    # Any other character counts as the last, `#`. From the right, the weights are 3, 1, 3 and so on.
    values = [_SICI_CHARACTERS.find(char) % modulus for char in reversed(value.upper()[:-1])]
    total = 3 * sum(values[::2]) + sum(values[1::2])
    return _SICI_CHARACTERS[-total % modulus] == value[-1:].upper()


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
    """Return whether the value fails its scheme's check. If the scheme has none, it passes."""
    return scheme in _CHECKS and not _CHECKS[scheme](_split_label(value)[1])


def sici_in(doi: str) -> str:
    """Return the SICI that is a DOI's suffix, alone or after `(SICI)`; else an empty string."""
    if ";2-" not in doi:
        return ""
    suffix = doi.partition("/")[2]
    sici = suffix[len("(SICI)") :] if suffix.upper().startswith("(SICI)") else suffix
    is_whole = sici[-4:-1] == ";2-" and _SICI.search(sici.encode(errors="replace"))
    return sici if is_whole else ""


def is_isbn_10(value: str) -> bool:
    """Return whether an ISBN has the 10 characters of the older form."""
    return len(_compact(_split_label(value)[1])) == 10


def check_warning(scheme: str, value: str) -> str:
    """Return the warning for a value that `fails_check`."""
    return (
        f"The {scheme} {quoted(value)} has a wrong check digit or length; look for a typing slip."
    )


def likely_scheme(text: str) -> str:
    """Return an identifier's scheme, from its label or else its shape; empty if neither tells."""
    stated, rest = _split_label(text)
    if stated:
        return stated
    if _SICI.search(rest.encode(errors="replace")):
        return "SICI"
    compact = _compact(rest)
    return next((scheme for scheme, shape in _SHAPES.items() if shape.fullmatch(compact)), "")


@lru_cache(maxsize=16_384)
def comparable(text: str) -> str:
    """Return one form for an identifier, whatever its label, case, hyphens or ISBN length."""
    rest = _split_label(text)[1]
    if address := _ADDRESS_START.match(rest):
        return rest[address.end() :].rstrip("/").lower()
    compact = _compact(rest)
    if len(compact) == 10 and isbn.is_valid(compact):
        return str(isbn.to_isbn13(compact))
    if len(compact) in _ISAN_LENGTHS and isan.is_valid(compact):
        return str(isan.compact(compact)).removesuffix(_NO_ISAN_VERSION)
    return compact
