"""Reads the text of a cell as a type, a number, a language or another value.

Each function raises ValueError, with a message that says what to change.
"""

import re
from collections.abc import Collection
from decimal import Decimal
from functools import lru_cache

import pycountry

from schemas.dictionary import shipped
from schemas.dictionary.vocabulary import is_language
from schemas.faults import nearest, quoted
from schemas.tables.works import dates
from schemas.tables.works.columns import letters_of
from schemas.text.rich import RichText, from_plain
from schemas.validation import identifiers, urls

RETYPE = "format the column as Text, and type it again"

_TYPE_WORDS = {
    "article": "JournalArticle",
    "researcharticle": "JournalArticle",
    "chapter": "BookChapter",
    "booksection": "BookChapter",
    "monograph": "Book",
    "editedbook": "Book",
    "data": "Dataset",
    "workingpaper": "Preprint",
    "postedcontent": "Preprint",
    "image": "StillImage",
    "video": "MovingImage",
    "text": "TextDocument",
    "other": "OtherResource",
}
_USUAL_TYPES = (
    "article, book, chapter, conference paper, dataset, preprint, report, software, thesis"
)
# A whole number that a program wrote as a fraction: `12.0`.
_WHOLE_NUMBER = re.compile(r"([0-9]+)\.00?")
# A number with its thousands set apart. A single comma or point could also be part of a numbering.
_GROUPED = re.compile(r"[0-9]{1,3}(?:(?:[\s'’][0-9]{3})+|(?:[.,][0-9]{3}){2,})")
# A long number as a spreadsheet shows it: `9.78031E+12`.
_SCIENTIFIC = re.compile(r"[0-9][.,]([0-9]{1,20})E\+([0-9]{1,2})", re.I)
_FACE_TAG = re.compile(r"&lt;(/?)(i|b|em|strong|u|sub|sup)&gt;", re.I)
_LANGUAGE_TAG = re.compile(r"[A-Za-z]{2,3}(?:-[A-Za-z0-9]{2,8}){0,3}")
# `CC BY-NC 4.0`, as `letters_of` gives it.
_CREATIVE_COMMONS = re.compile(r"cc(by)(nc)?(sa|nd)?(10|20|25|30|40)(?:international)?")
_PUBLIC_DOMAIN = re.compile(r"cc(?:0|zero)(?:10)?")
_STANDARD_NUMBER = re.compile(r"(?:[ep]-?)?(?:IS[SB]N(?:-1[03])?:? ?)?([0-9][0-9 -]*[0-9X])", re.I)
_LENGTHS = {"ISSN": (8,), "ISBN": (10, 13)}
# As an East Asian keyboard types them.
_WIDE_DIGITS = {0xFF10 + digit: str(digit) for digit in range(10)}
_DASHES = str.maketrans("‐‑‒–—", "-----")


def one_line(text: str) -> str:
    """Return the text with one space in place of each run of white space."""
    return " ".join(text.split())


def several(text: str) -> tuple[str, ...]:
    """Return the distinct values between a cell's semicolons and line breaks."""
    return tuple(dict.fromkeys(filter(None, map(one_line, re.split("[;\n]", text)))))


def awards(text: str) -> tuple[str, ...]:
    """Return a cell's awards. An empty one keeps its place, as it says which funder has none."""
    return tuple(map(one_line, re.split(";\n?|\n", text)))


def work_type(text: str, allowed: Collection[str]) -> str:
    """Return the dictionary's term for `article`, `Journal article` or `journal-article`."""
    letters = letters_of(text)
    by_letters = {letters_of(term): term for term in allowed}
    crossref_name = one_line(text).lower().replace(" ", "-")
    term = (
        _TYPE_WORDS.get(letters)
        or by_letters.get(letters)
        or shipped().from_mapping("creationType", "crossref", crossref_name)
    )
    if term:
        return term
    likely = nearest(letters, [*_TYPE_WORDS, *allowed])
    hint = f" (did you mean {likely}?)" if likely else ""
    raise ValueError(
        f"{quoted(text)} is no type that we know{hint}; write {_USUAL_TYPES} or other."
    )


def rich_line(text: str) -> RichText:
    """Return a title. Tags such as <i> and <sub> are markup if all of them are properly closed."""
    plain = from_plain(one_line(text))
    opened: list[str] = []
    for slash, name in _FACE_TAG.findall(plain):
        if not slash:
            opened.append(name.lower())
        elif not opened or opened.pop() != name.lower():
            return plain
        if len(opened) > len(set(opened)):
            return plain
    if opened:
        return plain
    return RichText(_FACE_TAG.sub(lambda tag: f"<{tag[1]}{tag[2].lower()}>", plain))


def paragraphs(text: str) -> RichText:
    """Return an abstract, with a paragraph for each of its lines."""
    return RichText(
        "".join(f"<p>{rich_line(line)}</p>" for line in text.split("\n") if line.strip())
    )


def whole_number(text: str) -> str:
    """Return `12` for `12.0`, and the digits of `9.780306406157E+12`. Other text stays as it is."""
    if found := _WHOLE_NUMBER.fullmatch(text):
        return found[1]
    if _GROUPED.fullmatch(text):
        return "".join(filter(str.isdigit, text))
    if found := _SCIENTIFIC.fullmatch(text):
        if len(found[1]) != int(found[2]):
            raise ValueError(f"The spreadsheet has rounded this number to {text}; {RETYPE}.")
        return str(int(Decimal(text.replace(",", "."))))
    return text


def numbering(text: str) -> str:
    """Return a volume, an issue, pages or an article number."""
    if dates.looks_like_date(text):
        raise ValueError(turned_into_date(text))
    return whole_number(one_line(text).translate(_WIDE_DIGITS))


def turned_into_date(text: str) -> str:
    """Return the message for a cell that holds a date where none belongs."""
    return f"The spreadsheet has turned what was typed into the date {quoted(text)}; {RETYPE}."


def standard_numbers(text: str, scheme: str) -> tuple[str, ...]:
    """Return a cell's ISSNs or ISBNs, with any zeros that a spreadsheet took from their start."""
    numbers = []
    for stated in several(whole_number(text).translate(_DASHES).replace(",", ";")):
        found = _STANDARD_NUMBER.fullmatch(stated)
        number = found[1].upper() if found else ""
        lengths = _LENGTHS[scheme]
        padded = number.zfill(lengths[0])
        if number.isdigit() and lengths[0] - len(number) <= 3:
            number = number if identifiers.fails_check(scheme, padded) else padded
        compact = number.replace("-", "").replace(" ", "")
        if len(compact) not in lengths:
            digits = " or ".join(map(str, lengths))
            raise ValueError(f"{quoted(stated)} is not an {scheme}, which has {digits} digits.")
        numbers.append(f"{compact[:4]}-{compact[4:]}" if scheme == "ISSN" else number)
    return tuple(dict.fromkeys(numbers))


def language(text: str) -> str:
    """Return the tag for `en`, `eng`, `en_GB` or `English`."""
    tag = text.replace("_", "-")
    if _LANGUAGE_TAG.fullmatch(tag) and is_language(tag):
        code, dash, rest = tag.partition("-")
        return (_short_codes().get(code.lower()) or code.lower()) + dash + rest
    if named := _short_codes().get(text.casefold()):
        return named
    raise ValueError(
        f"{quoted(text)} is no language that we know; write one code, such as en or de."
    )


@lru_cache(maxsize=1)
def _short_codes() -> dict[str, str]:
    """Return the two-letter code of each language that has one, by its name and its longer codes."""
    codes = {"greek": "el"}
    for known in pycountry.languages:
        if short := getattr(known, "alpha_2", ""):
            name = known.name.partition(" (")[0].casefold()
            codes |= dict.fromkeys(
                (name, known.alpha_3, getattr(known, "bibliographic", name)), short
            )
    return codes


def url(text: str, longest: int) -> str:
    """Return an address that a DOI may point to."""
    if problem := urls.problem_with(text, longest):
        raise ValueError(f"{quoted(text)} {problem}.")
    return text


def licence(text: str, longest: int) -> str:
    """Return the URL of a licence that is given by its URL, or as `CC BY 4.0`."""
    if "://" in text:
        return url(text, longest)
    if _PUBLIC_DOMAIN.fullmatch(letters_of(text)):
        return "https://creativecommons.org/publicdomain/zero/1.0/"
    if found := _CREATIVE_COMMONS.fullmatch(letters_of(text)):
        *terms, version = filter(None, found.groups())
        return f"https://creativecommons.org/licenses/{'-'.join(terms)}/{'.'.join(version)}/"
    raise ValueError(
        f"{quoted(text)} is no licence that we know; give its URL, "
        "or a Creative Commons name with its version, such as CC BY 4.0."
    )
