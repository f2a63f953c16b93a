"""How much a line reads like the start of a reference, and how much like the end of one."""

import re

# A line with more points than this, for its opening and the ending above it, is a start in any list.
PLAINLY_A_START = 4.0

# The rules see every capital letter as one of A to Z, which keeps them small.
_PLAIN_CAPITALS = {code: "X" for code in range(0x80, 0x1F00) if chr(code).isupper()}
_UPPER = "[A-Z]"
_PARTICLE = (
    r"(?:(?i:van|von|de[rnl]?|della|d[aiou]s?|l[ae]|te[rn]|zur?|[ae]l|bin|st\.?)[ -]|[dl]['’])"
)
_WORD = rf"{_UPPER}[^\W\d_]{{0,30}}(?:['’‐-] ?[^\W\d_]{{1,30}}){{0,2}}"
_FAMILY = rf"{_PARTICLE}{{0,2}}(?=.[^\W\d_]|.['’]){_WORD}(?: {_PARTICLE}{{0,2}}{_WORD}){{0,2}}"
_DOTTED = rf"(?:{_UPPER}[a-z]?\.[ -]{{0,2}}){{1,4}}"
_BARE = rf"{_UPPER}(?:-?{_UPPER}){{0,3}}(?: Jr\.?| I{{2,3}})?"
_YEAR = r"(?:1[5-9]|20)\d\d[a-z]?"
_DATED = rf"[.,]? ?\((?:{_YEAR}|n\. ?d\.|in press)|[.,]? {_YEAR}[.:,] \D"


def _rules(*rules: tuple[float, str]) -> list[tuple[float, re.Pattern[str]]]:
    return [(points, re.compile(pattern)) for points, pattern in rules]


# The first rule that fits gives the points.
_OPENINGS = _rules(
    # The rule that stands for the authors of the reference above.
    (5, r"[—–_-]{3,}|——"),
    (
        -5,
        r"(?:In|Vol|No|Available|Retrieved|Accessed|Edited|Translated|DOI|PMID|PMCID|PubMed|ISBN|URL)\b[:. ]",
    ),
    # A volume or a page, in any language: `P. 77`, `Т. 9`.
    (-5, rf"{_UPPER}[a-z]?\. ?\d"),
    # `Frank, H. S.`, `Frank HS,`, `Frank HS (1970)`, `Frank H.S.,`
    (3, rf"{_FAMILY} ?, ?(?:{_DOTTED}|{_BARE}[,;( ])"),
    (3, rf"{_FAMILY} (?:{_BARE}|{_DOTTED})(?:[,;:] ?\D| and | & | ?et al|{_DATED})"),
    (2, rf"{_FAMILY} (?:{_BARE}\. |{_DOTTED})[^\d(]{{12}}"),
    # `H. S. Frank,`, which an abbreviated journal resembles: `J. Biol. Chem.`
    (2, rf"{_DOTTED}{_FAMILY}(?:[,:] (?!\d|vol)| and | & | et al| {_DOTTED}|{_DATED})"),
    # `Frank, Henry S.`, `Henry Frank and Wen Wen`, `World Health Organization (2020)`
    (1, rf"{_FAMILY}, {_WORD}(?: {_WORD}| {_UPPER}\.?)?(?: ?[.,] \D| and |{_DATED})"),
    (1, rf"{_WORD} (?:{_DOTTED})?{_WORD}(?:, | and ){_WORD} (?:{_DOTTED})?{_WORD}[,.] \D"),
    (1, rf"{_UPPER}[^\d.:;()]{{2,80}}(?:{_DATED})\)?[.:,]? ?\D{{12}}"),
    (-1, rf"{_DOTTED}{_FAMILY}"),
    # A letter of a script that has no capitals.
    (-0.5, r"[\u0590-\u1cff\u3040-\ud7a3]"),
    (-2.5, rf"{_UPPER}|[\"“‘«]"),
    (-7, ""),
)
_ENDINGS = _rules(
    (-6, r"(?:[,;:&(/–‐-]|\b(?:and|of|the|in|In|for|pp?\.|[Vv]ol\.|[Ee]ds?\.\)?))$"),
    # A link, a DOI, or what an index adds: `[PubMed]`.
    (3, r"(?:https?://|\b10\.\d{4,9}/)\S+$|\[[A-Za-z ]{3,20}\]\.?$|\bPubMed$"),
    # The year that follows the authors.
    (-2, rf"(?:\b{_UPPER}{{1,3}}|\b{_UPPER}\.|al\.),? \(?{_YEAR}\)?[.:,]?$"),
    (3, r"\d[a-z]?\)?\.$|\d ?[–‐-] ?[A-Za-z]?\d+$|\d\)? ?: ?[A-Za-z]{0,4}\d+$"),
    # An initial, or an edition.
    (-2, rf"\b(?:{_UPPER}|edn)\.$"),
    (1, r"[.。]$"),
    (0.5, r"[\d)\]]$"),
    (-4, ""),
)
# Only so much of a line's end is looked at.
_ENDING_LENGTH = 120
_HAS_YEAR = re.compile(rf"(?<![\d/]){_YEAR}(?!\d)|\bn\. ?d\.|\b(?i:in press|forthcoming)\b")
_ONLY_A_DOI = re.compile(r"\S{0,30} ?10\.[\w.]{1,30}/\S+")


def opening_points(text: str) -> float:
    """Return how much the text starts as a reference does, which is with its authors."""
    text = text.translate(_PLAIN_CAPITALS)
    return next(points for points, pattern in _OPENINGS if pattern.match(text))


def ending_points(line: str) -> float:
    """Return how much the line ends as a reference does, which is with its pages, year or link."""
    end = line[-_ENDING_LENGTH:].translate(_PLAIN_CAPITALS)
    return next(points for points, pattern in _ENDINGS if pattern.search(end))


def has_year(line: str) -> bool:
    """Return whether the line gives a year, or says that there is none yet."""
    return _HAS_YEAR.search(line) is not None


def could_stand_alone(line: str) -> bool:
    """Return whether the line could be a whole reference: it is a DOI, or is dated and finished."""
    if _ONLY_A_DOI.fullmatch(line):
        return True
    return has_year(line) and line[0].isalpha() and (ending_points(line) > 0 or line[-1].isdigit())
