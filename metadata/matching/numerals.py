"""The numbers in a title, however they are written, and whether two titles agree in them.

"Part I" and "Part II" differ by one letter in fifty, and are two works. So numbers are compared
apart from the rest of a title, and exactly.
"""

import re
from collections.abc import Sequence
from enum import IntEnum

from metadata.index import normalise

Numbers = tuple[str, ...]

# Words that say that a numeral or a letter after them numbers the work.
PLAIN_PART_WORDS = frozenset("part pt parts teil partie parte deel chast mitteilung".split())
# These do too, within a title. After one, they may be about where the work was published.
PART_WORDS = PLAIN_PART_WORDS | frozenset(
    """chapter paper note communication report series section appendix supplement volume vol book
    no number""".split()
)
# Each row has the words for one number. Ordinals are also in German, French, Spanish and Italian.
_ROWS = """
    0 zero
    1 one first erste erster erstes premier premiere primer primera primero prima primo
    2 two second zweite zweiter zweites deuxieme seconde segunda segundo seconda secondo
    3 three third dritte dritter drittes troisieme tercer tercera tercero terza terzo
    4 four fourth vierte vierter viertes quatrieme cuarta cuarto quarta quarto
    5 five fifth funfte funfter funftes cinquieme quinta quinto
    6 six sixth
    7 seven seventh
    8 eight eighth
    9 nine ninth
    10 ten tenth
    11 eleven eleventh
    12 twelve twelfth
    13 thirteen thirteenth
    14 fourteen fourteenth
    15 fifteen fifteenth
    16 sixteen sixteenth
    17 seventeen seventeenth
    18 eighteen eighteenth
    19 nineteen nineteenth
    20 twenty twentieth
    30 thirty thirtieth
    40 forty fortieth
    50 fifty fiftieth
    60 sixty sixtieth
    70 seventy seventieth
    80 eighty eightieth
    90 ninety ninetieth
    100 hundred hundredth
    1000 thousand thousandth
"""
_SPELLED = {
    word: int(value)
    for value, *words in map(str.split, _ROWS.strip().splitlines())
    for word in words
}
_HUNDRED = 100
_TEN = 10
_DIGITS = re.compile(r"\d+")
# A lone `l` is too often a scanned 1 or I, and a lone `c` a vitamin or a language.
_NOT_NUMERALS = ("l", "c")


class Agreement(IntEnum):
    """How the numbers of a cited title compare with a work's. The higher, the worse."""

    SAME = 0
    # One side has a number that the other lacks, which may be a part that was left out.
    ONE_SIDED = 1
    DIFFERENT = 2


def numbers_in(words: Sequence[str]) -> Numbers:
    """Return the numbers among a title's words: `II`, `2nd`, `two` and `second` all give `2`.

    The letter in `Part B` counts too, and so do the digits within a word, as in `H5N1`.
    """
    found: list[str] = []
    previous = ""
    for word in words:
        if not word.isalpha():
            found += _DIGITS.findall(word)
        elif word in _SPELLED:
            _add_spelled(found, _SPELLED[word], follows_another=previous in _SPELLED)
        elif _is_numeral(word):
            found.append(normalise.from_roman(word))
        elif len(word) == 1 and previous in PART_WORDS:
            found.append(word)
        previous = word
    return tuple(found)


def in_digits(words: Sequence[str]) -> str:
    """Return a title's words with no spaces, and its numbers as digits at the end."""
    others = [word for word in words if not numbers_in([word])]
    return "".join([*others, *numbers_in(words)])


def leading_part(words: Sequence[str]) -> Numbers:
    """Return the number with which these words start, as in `Part 2. Floods` or `II. Floods`."""
    if words and words[0] in PART_WORDS:
        return numbers_in(words[:2])
    return numbers_in(words[:1])


def compare(cited: Numbers, stored: Numbers) -> Agreement:
    """Return how two titles' `numbers_in` agree. Spacing does not count: 10,000 is 10000."""
    if "".join(cited) == "".join(stored):
        return Agreement.SAME
    short, long = sorted((cited, stored), key=len)
    remaining = iter(long)
    if all(number in remaining for number in short):
        return Agreement.ONE_SIDED
    return Agreement.DIFFERENT


def compare_titles(cited: Sequence[str], stored: Sequence[str], rest: Sequence[str]) -> Agreement:
    """Return how the numbers in two titles' words agree. `rest` is a subtitle beside `stored`.

    Either may leave out a subtitle with numbers in it, unless that starts by numbering the work.
    """
    short, long = sorted((cited, stored), key=len)
    if "".join(cited) == "".join(stored):
        agreement = Agreement.SAME
    elif list(short) == list(long[: len(short)]):
        added = long[len(short) :]
        is_numbered = leading_part(added) or not PLAIN_PART_WORDS.isdisjoint(added)
        agreement = Agreement.ONE_SIDED if is_numbered else Agreement.SAME
    else:
        agreement = compare(numbers_in(cited), numbers_in(stored))
    if leading_part(rest):
        agreement = max(agreement, compare(numbers_in(cited), numbers_in([*stored, *rest[:2]])))
    if agreement and lacks_part([*stored, *rest], named_parts(cited)):
        return Agreement.DIFFERENT
    return agreement


def named_parts(words: Sequence[str]) -> Numbers:
    """Return the numbers of the parts that a title names: `2` for `Part II`."""
    starts = [position for position, word in enumerate(words) if word in PLAIN_PART_WORDS]
    return tuple(number for start in starts for number in leading_part(words[start : start + 2]))


def lacks_part(title: Sequence[str], parts: Numbers) -> bool:
    """Return whether a title lacks one of these parts. A first part often has no number."""
    own = named_parts(title) + numbers_in(list(filter(_is_numeral, title)))
    return not set(parts) <= {*own, "1", "a"}


def _is_numeral(word: str) -> bool:
    return word not in _NOT_NUMERALS and normalise.from_roman(word) != word


def _add_spelled(found: list[str], value: int, *, follows_another: bool) -> None:
    """Add a spelled-out number, or join it to the last, as in `twenty-first` and `two hundred`."""
    last = int(found[-1]) if follows_another else 0
    if 0 < last < _HUNDRED <= value:
        found[-1] = str(last * value)
    elif last > max(value, _TEN) and last % _TEN == 0:
        found[-1] = str(last + value)
    else:
        found.append(str(value))
