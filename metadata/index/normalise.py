"""The forms in which names, titles and numbers are compared, whoever typed them."""

import re

from stdnum import isbn

from metadata.index.caching import cache_short
from metadata.index.words import words

_PARTICLES = frozenset(
    """van von der den de del della di da das do dos du la le el al ten ter zu zur bin ibn st
    jr sr ii iii iv et and the ed eds""".split()
)
_SMALL_WORDS = frozenset(
    """the of and for in on a an at to de des du la le les l d der die das und fur et y e di del
    della da do en i section sect series ser part""".split()
)
# Spellings that transliterations disagree on: Müller and Mueller, Yuriy and Jurij, Chekhov.
_SOUNDS = re.compile(r"(?<=[aou])e|k(?=h)|(?<=t)h|(?<=s)c(?=h)|t(?=s|ch)")
_LETTERS = str.maketrans("yjwk", "iivc")
_DOUBLED = re.compile(r"(.)\1+")
_INITIALS = re.compile(r"(?<![\w'’])(?:[A-ZÀ-Þ]{1,3}|[A-Z][a-z]?(?=\.))(?![\w'’])")
_RANGE = re.compile(r"[-‐‑‒–—−,;+.]")
_PAGE_LABEL = re.compile(
    r"^(?:pp?\.|pp?\s|pages?\b|art(?:icle)?\b\.?(?:\s*(?:no|id)\b\.?)?)\s*", re.I
)
_VOLUME_LABELS = frozenset({"vol", "volume", "v", "no", "issue", "bd", "band", "t", "tome", "pt"})
_NUMBERED = re.compile(r"([a-z]*)0*(\d.*)")
_YEAR = re.compile(r"(?<!\d)(1[4-9]\d\d|2[01]\d\d)(?!\d)")
_ROMAN = re.compile(r"(?=.)c{0,3}(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})")
_ROMAN_VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100}
_TAG = re.compile(r"</?[a-zA-Z][\w:]*(?:\s[^<>]*)?/?>|&#?\w+;")
_GREEK = str.maketrans(
    {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "κ": "kappa"}
)
_GREEK_WORD = re.compile(r"[α-ωά-ώ]{3}")


def title_words(text: str) -> list[str]:
    """Without markup, and with a lone Greek letter spelled out as typists do."""
    if "<" in text or "&" in text:
        text = _TAG.sub("", text)
    if not text.isascii() and not _GREEK_WORD.search(text):
        text = text.translate(_GREEK)
    return words(text)


def squashed(text: str) -> str:
    """With no spaces, so that a word broken at a line's end is whole again."""
    return "".join(title_words(text))


@cache_short(65_536)
def sound(word: str) -> str:
    return _DOUBLED.sub(r"\1", _SOUNDS.sub("", word).translate(_LETTERS))


@cache_short(65_536)
def family_words(name: str) -> tuple[str, ...]:
    """The words that tell a family name apart, less its particles."""
    found = words(name)
    return tuple([sound(word) for word in [w for w in found if w not in _PARTICLES] or found])


def typed_family_words(name: str) -> tuple[str, ...]:
    """The same from `Smith`, `J. Smith`, `Smith JA` or `Smith, John`."""
    name = name.partition(",")[0].partition(";")[0]
    return family_words(_INITIALS.sub(" ", name)) or family_words(name)


@cache_short(16_384)
def journal_words(title: str) -> tuple[str, ...]:
    found = title_words(title)
    # A final letter names a section, as in Physical Review E.
    kept = [w for w in found[:-1] if w not in _SMALL_WORDS] + found[-1:]
    return tuple(kept)


def page(text: str) -> str:
    """The first page of `pp. 0123-30`, or an article number without its `e`."""
    if text.isascii() and text.isdigit():
        return text.lstrip("0") or "0"
    first = "".join(words(_RANGE.split(_PAGE_LABEL.sub("", text.strip()))[0]))
    # Such words as `n/a` and `in press` say that there is none.
    return number(first) if not first.isalpha() or _ROMAN.fullmatch(first) else ""


def same_but_for_section(one: str, other: str) -> bool:
    """`940` for `D940`: people drop the letter of a special issue's pages."""
    short, long = sorted((one, other), key=len)
    return short.isdigit() and long[1:] == short and long[0].isalpha()


def number(word: str) -> str:
    found = _NUMBERED.fullmatch(word)
    return word if found is None else ("" if found[1] == "e" else found[1]) + found[2]


def volume(text: str) -> str:
    """The number in `Vol. 012`, `12 Suppl 1`, `D54` or `XII`."""
    if not text:
        return ""
    if text.isascii() and text.isdigit():
        return text.lstrip("0") or "0"
    found = [word for word in words(text) if word not in _VOLUME_LABELS] or words(text)
    if digits := re.search(r"[1-9]\d*", " ".join(found)):
        return digits[0]
    return _from_roman(found[0]) if found else ""


def year(text: str) -> int | None:
    return int(found[1]) if (found := _YEAR.search(text)) else None


def issn(text: str) -> str:
    compact = "".join(words(text)).removeprefix("issn")
    return compact.zfill(8) if 5 <= len(compact) <= 8 and compact[:-1].isdigit() else ""


def isbn13(text: str) -> str:
    """The first twelve digits, which an ISBN-10 and its ISBN-13 share."""
    compact = isbn.compact(re.sub(r"(?i)^\s*isbn(?:-1[03])?:?", "", text))
    if not compact[:-1].isdigit() or len(compact) not in (10, 13):
        return ""
    return str(compact[:12] if len(compact) == 13 else "978" + compact[:9])


def _from_roman(word: str) -> str:
    if not _ROMAN.fullmatch(word):
        return word
    values = [_ROMAN_VALUES[letter] for letter in word]
    pairs = zip(values, [*values[1:], 0], strict=True)
    return str(sum(-value if value < following else value for value, following in pairs))
