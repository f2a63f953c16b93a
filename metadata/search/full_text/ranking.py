"""How well a record fits the texts of a search, as SQL.

A score depends on the record and the texts alone, so other deposits do not change an order. A title
that is just the text gets a little over 1, and a record with the text in its authors only 0.3.
"""

from collections.abc import Sequence

import msgspec

from metadata.index import facts
from metadata.index.terms import SHORT_TITLE, Section, title_term
from metadata.search.conditions import (
    SPACED_TERMS,
    Access,
    Condition,
    Parameters,
    any_term,
    holds_any,
    section,
    spaced_sections,
)
from metadata.search.criteria import Field, Text
from metadata.search.full_text import slips, texts
from metadata.search.full_text.texts import Leniency, Reading

# Scores are whole numbers of this many to 1, so that a cursor can hold one exactly.
SCALE = 100_000

# What a word with a slip is worth, against the word itself.
_SLIPPED = 0.8
# What a title is worth with its subtitle, and another title, against the main title alone.
_WITH_SUBTITLE = 0.99
_OTHER_TITLE = 0.95
# What is added for the words in their order, and for all of them among the names or the year.
_IN_ORDER = 0.1
_IN_NAMES = 0.3
_FIRST_NAMED = 0.05
# What is added for the very title, with its case, its punctuation and its stop words.
_TO_THE_LETTER = 0.0005
# These often repeat the title of the work that is meant, and lose enough to break a tie.
_SECONDARY = (facts.ALIAS, "genre:posted-content", "genre:peer-review", "genre:component")
_SECONDARY_LOSS = 0.001


def score(read: Sequence[tuple[Text, Reading]], parameters: Parameters) -> str:
    """Return the SQL for a record's score, given each text with the way in which it is taken."""
    total = " + ".join(_Scorer(text, reading, parameters).score() for text, reading in read)
    secondary = " OR ".join(f"strpos(d.terms, ' {term}') > 0" for term in _SECONDARY)
    loss = f"CASE WHEN {secondary} THEN {_SECONDARY_LOSS} ELSE 0 END"
    return f"(greatest({total} - {loss}, 0) * {SCALE})::integer"


def exact_title(all_texts: Sequence[Text], parameters: Parameters) -> Condition | None:
    """Return the condition that a record's title is just the text, if that is a short one."""
    for text in all_texts:
        words = texts.ranked_words(text)
        if text.field in (Field.ANY, Field.TITLE) and 0 < len(words) <= SHORT_TITLE:
            return any_term([title_term(words)], parameters, Access.WORDS)
    return None


class _Scorer:
    """Writes the score for one text. A word counts by its length, as longer ones are rarer."""

    def __init__(self, text: Text, reading: Reading, parameters: Parameters) -> None:
        self._field = text.field
        self._text = text.text
        self._words = texts.ranked_words(text)
        self._length = sum(len(word) + 1 for word in self._words)
        self._allows_slips = reading.leniency in (Leniency.ONE_SLIP, Leniency.ALL_BUT_ONE)
        self._parameters = parameters

    def score(self) -> str:
        if not self._words:
            return "0"
        if self._field in (Field.ANY, Field.TITLE):
            return _with(spaced_sections([Section.TITLE]), self._by_title())
        searched = spaced_sections(texts.SECTIONS[self._field])
        if self._field in texts.NAME_FIELDS:
            return _with(searched, self._names())
        return _with(searched, self._fit())

    def _by_title(self) -> str:
        """Return the SQL for the score, where `words` are those of the main title."""
        fit = self._fit()
        whole = _with(spaced_sections([Section.TITLE, Section.SUBTITLE]), fit)
        other = _with(spaced_sections([Section.OTHER_TITLES]), fit)
        score = f"""greatest({fit},
            CASE WHEN {section(Section.SUBTITLE)} <> '' THEN {_WITH_SUBTITLE} * {whole} END,
            CASE WHEN {section(Section.OTHER_TITLES)} <> '' THEN {_OTHER_TITLE} * {other} END)"""
        if self._field is Field.ANY:
            score += f" + {_IN_NAMES} * {self._names_and_year()}"
        if only_in_title := self._only_in_title():
            score = f"CASE WHEN {only_in_title} THEN {fit} ELSE {score} END"
        return f"{self._to_the_letter()} + {score}"

    def _only_in_title(self) -> str | None:
        """Return the SQL for whether the main title has each word, and no other field has any.

        That is so for most of the thousands that a short text finds, and their other fields then
        need not be cut out. It is None for a text that may score in another way.
        """
        has_year = any(map(texts.YEAR.fullmatch, self._words))
        if self._allows_slips or has_year or len(self._words) > SHORT_TITLE:
            return None
        spaced = [self._parameters.add(f" {word} ", "text") for word in self._words]
        return " AND ".join(
            f"strpos(words, {word}) > 0 AND split_part(d.terms, {word}, 3) = ''" for word in spaced
        )

    def _to_the_letter(self) -> str:
        as_stored = self._parameters.add(
            f'"title":{msgspec.json.encode(self._text).decode()}', "text"
        )
        phrase = self._parameters.add(f" {' '.join(self._words)} ", "text")
        is_same = f"starts_with(words, {phrase}) AND strpos(d.card, {as_stored}) > 0"
        return f"CASE WHEN {is_same} THEN {_TO_THE_LETTER}::float8 ELSE 0 END"

    def _fit(self) -> str:
        """The mean of how much of the text is in `words`, and how much of `words` is in the text."""
        both_shares = (
            f"({1 / self._length}::float8 + 1::float8 / greatest(octet_length(words) - 1, 1))"
        )
        return f"{self._held()} * {both_shares} / 2 + {_IN_ORDER} * {self._in_order(self._words)}"

    def _names(self) -> str:
        """A name is stored with its family name first, and may be typed with that last."""
        turned = [self._words[-1], *self._words[:-1]]
        together = f"greatest({self._in_order(self._words)}, {self._in_order(turned)})"
        first = f"(split_part(words, ' ', 2) = ANY({self._parameters.texts(self._words)}))::integer"
        held = f"{self._held()} / {self._length}"
        return f"{held} + {_IN_ORDER} * {together} + {_FIRST_NAMED} * {first}"

    def _names_and_year(self) -> str:
        held = _with(spaced_sections([Section.AUTHORS, Section.EDITORS]), self._held())
        if years := [f"year:{word}" for word in self._words if texts.YEAR.fullmatch(word)]:
            held += f" + 5 * ({holds_any(SPACED_TERMS, years, self._parameters)})::integer"
        return f"({held}) / {self._length}"

    def _held(self) -> str:
        """Return the SQL for the length of those of the text's words that are in `words`."""
        cases = []
        for word in self._words:
            length = len(word) + 1
            case = (
                f"WHEN strpos(words, {self._parameters.add(f' {word} ', 'text')}) > 0 THEN {length}"
            )
            if self._allows_slips:
                slipped = slips.holds_variant("words", word, self._parameters)
                case += f" WHEN {slipped} THEN {_SLIPPED * length}"
            cases.append(f"CASE {case} ELSE 0::float8 END")
        return f"({' + '.join(cases)})"

    def _in_order(self, words: Sequence[str]) -> str:
        phrase = self._parameters.add(f" {' '.join(words)} ", "text")
        return f"(strpos(words, {phrase}) > 0)::integer"


def _with(words: str, expression: str) -> str:
    """Return the SQL for an expression that names `words`, which are then worked out only once."""
    return f"(SELECT {expression} FROM (SELECT {words} AS words OFFSET 0) AS field)"
