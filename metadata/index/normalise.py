"""The forms in which names, titles and numbers are compared, whoever typed them.

Stored lookup keys are made from these forms. After any change, raise `summaries.INDEX_REVISION`.
"""

import re

from stdnum import isbn

from metadata.index.words import words
from schemas.text.caching import cache_short

# Words in a name that people drop or move.
_PARTICLES = frozenset(
    """van von der den de del della di da das do dos du la le el al ten ter zu zur bin ibn st
    jr sr ii iii iv et and the ed eds""".split()
)
# Words in a journal's title that its abbreviation drops.
_SMALL_WORDS = frozenset(
    """the of and for in on a an at to de des du la le les l d der die das und fur et y e di del
    della da do en i section sect series ser part""".split()
)
# Spellings that transliterations disagree on: Müller and Mueller, Yuriy and Jurij, Chekhov.
_OPTIONAL_LETTERS = re.compile(r"(?<=[aou])e|k(?=h)|(?<=t)h|(?<=s)c(?=h)|t(?=s|ch)")
_EQUIVALENT_LETTERS = str.maketrans("yjwk", "iivc")
# A letter that the next one repeats: the first `l` in `muller`.
_DOUBLED = re.compile(r"(.)(?=\1)")
# Initials: the `J` in `J. Smith`, the `JA` in `Smith JA`, the `Yu` in `Yu. Orlov`.
_INITIALS = re.compile(r"(?<![\w'’])(?:[A-ZÀ-Þ]{1,3}|[A-Z][a-z]?(?=\.))(?![\w'’])")
# What ends the first of several pages: the dash in `635-41`, the comma in `12, 14`.
_AFTER_FIRST_PAGE = re.compile(r"[-‐‑‒–—−,;+.]")
# A section's letters, set off from the page's number: `B-` in `B-17`, `II-` in `II-45`, `S. `.
# In `xii-15`, a small Roman numeral starts a range.
_SECTION = re.compile(r"\A(?![ivxl]+\W)([A-Za-z]+)[-‐‑‒–—−.]\s?(?=\d)")
# The label before a page: `p. `, `pp `, `pages `, `Article no. `.
_PAGE_LABEL = re.compile(
    r"^(?:pp?\.|pp?\s|pages?\b|art(?:icle)?\b\.?(?:\s*(?:no|id)\b\.?)?)\s*", re.I
)
_VOLUME_LABELS = frozenset({"vol", "volume", "v", "no", "issue", "bd", "band", "t", "tome", "pt"})
# The letters before a number, and the number without leading zeros: `s` and `12` in `s012`.
_NUMBERED = re.compile(r"([a-z]*)0*(\d.*)")
# A number without its leading zeros: the `12` in `012`.
_DIGITS = re.compile(r"[1-9]\d*")
# The label before an ISBN: `ISBN`, `ISBN-13:`.
_ISBN_LABEL = re.compile(r"^\s*isbn(?:-1[03])?:?", re.I)
# A year from 1400 to 2199 that is no part of a longer number: the `1970` in `(1970a)`.
_YEAR = re.compile(r"(?<!\d)(1[4-9]\d\d|2[01]\d\d)(?!\d)")
# A Roman numeral below 400: `xii`.
_ROMAN = re.compile(r"(?=.)c{0,3}(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})")
_ROMAN_VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100}
# A tag or an entity: `<i>`, `</mml:math>`, `&amp;`.
_TAG = re.compile(r"</?[a-zA-Z][\w:]*(?:\s[^<>]*)?/?>|&#?\w+;")
_GREEK = str.maketrans(
    {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "κ": "kappa"}
)
# Three Greek letters in a row, which show that the text is Greek: the `κήπ` in `κήπος`.
_GREEK_WORD = re.compile(r"[α-ωά-ώ]{3}")


def title_words(text: str) -> list[str]:
    """Return a title's words without markup. A lone Greek letter is spelled out, as typists do."""
    return words(as_typed(text))


def as_typed(text: str) -> str:
    """Return the text without markup, and with lone Greek letters spelled out."""
    if "<" in text or "&" in text:
        text = _TAG.sub("", text)
    if not text.isascii() and not _GREEK_WORD.search(text):
        text = text.translate(_GREEK)
    return text


def squashed(text: str) -> str:
    """Return a title's words with no spaces, so that a word broken at a line's end is whole again."""
    return "".join(title_words(text))


@cache_short(65_536)
def sound(word: str) -> str:
    """Return a form that a name's transliterations share: `muller` and `mueller` give `muler`."""
    return _DOUBLED.sub("", _OPTIONAL_LETTERS.sub("", word).translate(_EQUIVALENT_LETTERS))


@cache_short(65_536)
def family_words(name: str) -> tuple[str, ...]:
    """Return the `sound` of each word of a family name, without particles such as `van`."""
    found = words(name)
    significant = [word for word in found if word not in _PARTICLES]
    return tuple([sound(word) for word in significant or found])


def typed_family_words(name: str) -> tuple[str, ...]:
    """Return the `family_words` of `Smith`, `J. Smith`, `Smith JA` or `Smith, John`."""
    name = name.partition(",")[0].partition(";")[0]
    return family_words(_INITIALS.sub(" ", name)) or family_words(name)


@cache_short(16_384)
def journal_words(title: str) -> tuple[str, ...]:
    """Return the words of a journal's title, without those that an abbreviation drops."""
    found = title_words(title)
    # A final letter names a section, as in Physical Review E.
    kept = [word for word in found[:-1] if word not in _SMALL_WORDS] + found[-1:]
    return tuple(kept)


def page(text: str) -> str:
    """Return the first page or the article number: `pp. 0123-30` gives `123`, `B-17` gives `b17`."""
    if text.isascii() and text.isdigit():
        return text.lstrip("0") or "0"
    pages = _SECTION.sub(r"\1", _PAGE_LABEL.sub("", text.strip()))
    first = "".join(words(_AFTER_FIRST_PAGE.split(pages)[0]))
    # Such words as `n/a` and `in press` say that there is none.
    if first.isalpha() and not _ROMAN.fullmatch(first):
        return ""
    return number(first)


def same_but_for_section(one: str, other: str) -> bool:
    """Return whether two pages differ only by a section's letters, as `940` and `D940` do."""
    short, long = sorted((one, other), key=len)
    return short.isdigit() and long.endswith(short) and long.removesuffix(short).isalpha()


def number(word: str) -> str:
    """Return a page or article number without leading zeros or an `e`: `e0017` gives `17`."""
    found = _NUMBERED.fullmatch(word)
    if found is None:
        return word
    letters, digits = found.groups()
    return digits if letters == "e" else letters + digits


def volume(text: str) -> str:
    """Return the number in `Vol. 012`, `12 Suppl 1`, `D54` or `XII`. It serves for issues too."""
    if not text:
        return ""
    if text.isascii() and text.isdigit():
        return text.lstrip("0") or "0"
    found = [word for word in words(text) if word not in _VOLUME_LABELS] or words(text)
    if digits := _DIGITS.search(" ".join(found)):
        return digits[0]
    return from_roman(found[0]) if found else ""


def year(text: str) -> int | None:
    """Return the first year in the text; None if there is none."""
    found = _YEAR.search(text)
    return int(found[1]) if found else None


def issn(text: str) -> str:
    """Return an ISSN's eight characters; empty if the text is not one."""
    compact = "".join(words(text)).removeprefix("issn")
    # A spreadsheet drops the leading zeros.
    return compact.zfill(8) if 5 <= len(compact) <= 8 and compact[:-1].isdigit() else ""


def isbn13(text: str) -> str:
    """Return the first twelve digits of an ISBN as an ISBN-13; empty if the text is not one."""
    compact = isbn.compact(_ISBN_LABEL.sub("", text))
    if not compact[:-1].isdigit() or len(compact) not in (10, 13):
        return ""
    return str(compact[:12] if len(compact) == 13 else "978" + compact[:9])


def from_roman(word: str) -> str:
    """Return a Roman numeral in digits, and any other word as it is."""
    if not _ROMAN.fullmatch(word):
        return word
    values = [_ROMAN_VALUES[letter] for letter in word]
    pairs = zip(values, [*values[1:], 0], strict=True)
    return str(sum(-value if value < following else value for value, following in pairs))
