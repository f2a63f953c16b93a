"""Reads typed values. A function that cannot raises InvalidError, which says what to change."""

import datetime
import re
from collections.abc import Sequence
from functools import cache

import base32_lib  # type: ignore[import-untyped]
import pycountry

from metadata.editing.form.elements import InvalidError, Widget
from ra.limits import limits
from schemas import names
from schemas.dictionary.vocabulary import is_language
from schemas.validation import identifiers, urls
from schemas.xml.elements import collapse

_LINE_BREAK = re.compile("\r\n?|[\x0b\x0c]")
_BLANK_LINES = re.compile(r"\n{3,}")
_NOT_IN_XML = re.compile("[\0-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DATE = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?", re.ASCII)
_LANGUAGE_TAG = re.compile(r"[a-zA-Z]{2,3}(?:-[a-zA-Z0-9]{1,8})*")
_ORCID = re.compile(
    r"(?:(?:https?://)?(?:www\.)?orcid\.org/)?(\d{4})-?(\d{4})-?(\d{4})-?(\d{3}[\dX])/?",
    re.ASCII | re.IGNORECASE,
)
_ROR = re.compile(r"(?:(?:https?://)?(?:www\.)?ror\.org/)?(0[a-hjkmnp-tv-z0-9]{6}[0-9]{2})/?")


def tidied(text: str, widget: Widget) -> str:
    """Return a text without the white space that a browser or a typist may add or drop."""
    lines = [collapse(line) for line in _LINE_BREAK.sub("\n", text).split("\n")]
    if widget == Widget.PARAGRAPHS:
        return _BLANK_LINES.sub("\n\n", "\n".join(lines)).strip()
    separator = "\n" if widget == Widget.LINES else " "
    return separator.join(filter(None, lines))


def check_characters(text: str) -> None:
    """Refuse a character that no output format can carry."""
    if found := _NOT_IN_XML.search(text):
        raise InvalidError(f"It holds the invisible character U+{ord(found[0]):04X}; remove it.")


def is_date(text: str) -> bool:
    """Return whether the text is a year, a month or a day of the calendar, in ISO 8601."""
    found = _DATE.fullmatch(text)
    if not found:
        return False
    try:
        datetime.date(*map(int, found.groups(default="1")))
    except ValueError:
        return False
    return True


def date(text: str) -> str:
    """Return a year, a month or a day."""
    if text and not is_date(text):
        raise InvalidError("Write a real date as 2026, 2026-05 or 2026-05-31.")
    return text


def day(text: str) -> str:
    """Return a date that has its month and day."""
    if text and not (is_date(text) and text.count("-") == 2):
        raise InvalidError("Write a real day, as in 2026-05-31.")
    return text


def period(text: str) -> str:
    """Return a date, or two with a slash between them."""
    if text and not all(map(is_date, text.split("/", 1))):
        raise InvalidError("Write a real date as 2026-05-31, or a period as 2024/2026-05.")
    return text


def url(text: str) -> str:
    """Return a web address."""
    if text and (problem := urls.problem_with(text, limits().url_length)):
        raise InvalidError(f"The address {problem}.")
    return text


def doi(text: str) -> str:
    """Return the bare name of a DOI that may have been typed as a link."""
    name = names.as_typed(text)
    if text and (problem := names.problem_with(name, limits().doi_bytes)):
        raise InvalidError(f"This {problem}.")
    return name


def orcid(text: str) -> str:
    """Return an ORCID iD as an address."""
    found = _ORCID.fullmatch(text.replace(" ", ""))
    if not found:
        raise InvalidError("Write an ORCID iD as 0000-0002-1825-0097, or paste its link.")
    number = "-".join(found.groups()).upper()
    if identifiers.fails_check("ORCID", number):
        raise InvalidError("This ORCID iD has a wrong digit. Copy it from orcid.org.")
    return f"https://orcid.org/{number}"


def ror(text: str) -> str:
    """Return a ROR ID as an address."""
    found = _ROR.fullmatch(text.lower())
    if not found:
        raise InvalidError("Write a ROR ID as https://ror.org/05gq02987. Find it at ror.org.")
    try:
        base32_lib.decode(found[1], checksum=True)
    except ValueError:
        raise InvalidError("This ROR ID has a wrong character. Copy it from ror.org.") from None
    return f"https://ror.org/{found[1]}"


@cache
def language_names() -> dict[str, str]:
    """Return the name of each language that has a code of two letters, by that code."""
    found = {
        one.alpha_2: one.name.partition(" (")[0]
        for one in pycountry.languages
        if hasattr(one, "alpha_2")
    }
    return dict(sorted((found | {"el": "Greek"}).items(), key=lambda pair: pair[1]))


def language_name(tag: str) -> str:
    """Return a language tag as it is shown: `French` for `fr`, and `pt-BR` as it is."""
    return language_names().get(tag, tag)


def language(text: str) -> str:
    """Return the tag of a language that was typed by its name or as a tag."""
    for code, name in language_names().items():
        if name.casefold() == text.casefold():
            return code
    if not text or (_LANGUAGE_TAG.fullmatch(text) and is_language(text)):
        return text
    if found := pycountry.languages.get(name=text):
        return str(getattr(found, "alpha_2", found.alpha_3))
    raise InvalidError("Write the language's name in English, or a code such as pt-BR.")


def listed(text: str, earlier: Sequence[str] = ()) -> tuple[str, ...]:
    """Return the entries between semicolons or commas. An earlier entry keeps its own commas."""
    known = set(earlier)
    entries: list[str] = []
    for piece in map(str.strip, text.split(";")):
        entries += [piece] if piece in known else map(str.strip, piece.split(","))
    return tuple(filter(None, entries))
