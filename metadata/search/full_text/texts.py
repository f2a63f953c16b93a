"""Turns a text that was typed into conditions, more or less strictly."""

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from metadata.index.terms import Section
from metadata.index.words import search_words, spelled_out
from metadata.search.conditions import (
    INDEXED_TERMS,
    NEVER,
    SPACED_TERMS,
    Access,
    Condition,
    Parameters,
    any_term,
    holds_any,
    spaced_sections,
    with_ids,
)
from metadata.search.criteria import Field, Text
from metadata.search.filters import member_terms
from metadata.search.full_text import slips

# How many words must be there, and how many are looked at at all.
MOST_REQUIRED = 30
_MOST_WORDS = 80
# With more words than this, the others find a record well enough without the one that slipped.
_FEW_WORDS = 3
# A text is cut into so many parts, and the index is asked for the records that lack at most one.
_PARTS = 4
# A record overlaps with a text if they share this many words in a row, and this much of its title.
_RUN = 3
_SHARE_OF_TITLE = 0.6

# An author's initial, which is not searched for: the `H.` in `Frank, H.`.
_INITIAL = re.compile(r"\b[A-Z]\.")
# A word that may be a year of publication as well as a word of a title: `1970`.
YEAR = re.compile(r"1[4-9]\d\d|2[01]\d\d")

_TITLES = (Section.TITLE, Section.SUBTITLE, Section.OTHER_TITLES)
_PEOPLE = (Section.AUTHORS, Section.EDITORS, Section.OTHER_CONTRIBUTORS)
SECTIONS: dict[Field, Sequence[Section]] = {
    Field.TITLE: _TITLES,
    Field.AUTHOR: (Section.AUTHORS,),
    Field.EDITOR: (Section.EDITORS,),
    Field.CONTRIBUTOR: _PEOPLE,
    Field.CONTAINER: (Section.CONTAINER,),
    Field.PUBLISHER: (Section.PUBLISHER,),
    Field.AFFILIATION: (Section.AFFILIATIONS,),
}
NAME_FIELDS = (Field.AUTHOR, Field.EDITOR, Field.CONTRIBUTOR)


class Leniency(IntEnum):
    """How a text is taken. The first that any record matches is used."""

    ALL_WORDS = 0
    CITATION = 1
    ONE_SLIP = 2
    ALL_BUT_ONE = 3
    OVERLAP = 4

    @property
    def label(self) -> str:
        """Its name in the API, such as `one-slip`."""
        return self.name.lower().replace("_", "-")


class Reading(NamedTuple):
    """How one text of a search is taken."""

    leniency: Leniency = Leniency.ALL_WORDS
    # For a citation: the works that the matcher found.
    ids: Sequence[int] = ()


def words_of(text: Text) -> list[str]:
    """Return the words to look for, as the index has them. Initials count if there is no more."""
    found = search_words(_INITIAL.sub(" ", text.text)) or search_words(text.text)
    if text.field in NAME_FIELDS:
        # `An` and `To` are family names too.
        found = [word for word in found if len(word) > 1] or found or spelled_out(text.text)
    if text.field is Field.AFFILIATION:
        found = [word.upper() for word in found]
    return found[:_MOST_WORDS]


def ranked_words(text: Text) -> list[str]:
    """Return the words to rank by. What looks like an initial counts in a title: `Vitamin D.`"""
    if text.field in (Field.ANY, Field.TITLE):
        return search_words(text.text)[:_MOST_WORDS]
    return words_of(text)


def leniencies_for(text: Text) -> Iterator[Leniency]:
    """Yield the ways to take a text that no record has all the words of, strictest first."""
    count = len(words_of(text))
    if text.field is Field.ANY and count >= _FEW_WORDS and re.search(r"\d", text.text):
        yield Leniency.CITATION
    if 0 < count <= _FEW_WORDS:
        yield Leniency.ONE_SLIP
    if count > 1:
        yield Leniency.ALL_BUT_ONE
    if text.field in (Field.ANY, Field.TITLE) and count > _RUN:
        yield Leniency.OVERLAP


def conditions_of(text: Text, reading: Reading, parameters: Parameters) -> list[Condition]:
    """Return the conditions for a text that is taken in this way."""
    if reading.leniency is Leniency.CITATION:
        return [with_ids(reading.ids, parameters)]
    words = _Words(text, parameters)
    if not words.required:
        return [NEVER]
    if reading.leniency is Leniency.ONE_SLIP:
        return [words.one_slip()]
    if reading.leniency is Leniency.ALL_BUT_ONE:
        return [words.all_but_one()]
    if reading.leniency is Leniency.OVERLAP:
        return [words.overlap()]
    return [words.publisher() if text.field is Field.PUBLISHER else words.all()]


class _Words:
    """The words of one text, with a method for each way of asking for them."""

    def __init__(self, text: Text, parameters: Parameters) -> None:
        self._field = text.field
        self._parameters = parameters
        self._words = words_of(text)
        self.required = self._words[:MOST_REQUIRED]
        sections = SECTIONS.get(text.field)
        self._searched = spaced_sections(sections) if sections else SPACED_TERMS

    def all(self) -> Condition:
        test = " AND ".join(map(self._holds, self.required))
        indexed = self._indexed(self.required)
        if self._field is not Field.ANY:
            indexed += f" AND {test}"
        return Condition(test, Access.WORDS, indexed)

    def publisher(self) -> Condition:
        stated = self.all()
        members = member_terms(lambda name: set(self.required) <= set(name.split()))
        if not members:
            return stated
        owned = any_term(members, self._parameters, Access.FACTS)
        return Condition(
            f"({stated.test} OR {owned.test})",
            Access.ALTERNATIVES,
            f"({stated.indexed} OR {owned.indexed})",
        )

    def one_slip(self) -> Condition:
        tests, scans = [], []
        for word in self.required:
            others = [other for other in self.required if other != word]
            slipped = slips.holds_variant(self._searched, word, self._parameters)
            tests.append(" AND ".join([*map(self._holds, others), slipped]))
            variants = f"{INDEXED_TERMS} && {self._parameters.texts(slips.variants(word))}"
            scans.append(f"{self._indexed(others)} AND {variants}" if others else variants)
        # The index does not know a word's field.
        return _alternatives(scans, "true" if self._field is Field.ANY else " OR ".join(tests))

    def all_but_one(self) -> Condition:
        parts = min(_PARTS, len(self.required))
        scans = [
            self._indexed([word for n, word in enumerate(self.required) if n % parts != left_out])
            for left_out in range(parts)
        ]
        held = " + ".join(f"({self._holds(word)})::integer" for word in self.required)
        return _alternatives(scans, f"{held} >= {len(self.required) - 1}")

    def overlap(self) -> Condition:
        """For a citation that the matcher is not sure of, or a title with several slips."""
        words = [word for word in self._words if len(word) > 2 and not word.isdigit()]
        # In a long text every second run will do, as a title of four words holds one of them.
        step = 1 if len(words) <= MOST_REQUIRED // 2 else 2
        runs = [words[start : start + _RUN] for start in range(0, len(words) - _RUN + 1, step)]
        if not runs:
            return NEVER
        shared = f"count(*) FILTER (WHERE word = ANY({self._parameters.texts(self._words)}))"
        test = f"""(
            SELECT {shared} >= greatest({_RUN}, {_SHARE_OF_TITLE} * least(count(*), {len(words)}))
            FROM unnest(string_to_array(trim({spaced_sections(_TITLES[:2])}), ' ')) AS word)"""
        return _alternatives(list(map(self._indexed, runs)), test)

    def _terms_for(self, word: str) -> list[str]:
        is_year = self._field is Field.ANY and YEAR.fullmatch(word)
        return [word, f"year:{word}"] if is_year else [word]

    def _holds(self, word: str) -> str:
        return holds_any(self._searched, self._terms_for(word), self._parameters)

    def _indexed(self, words: Sequence[str]) -> str:
        """Return the SQL by which the index finds the records with all these words, in any field."""
        choices = list(map(self._terms_for, words))
        clauses = [f"&& {self._parameters.texts(terms)}" for terms in choices if len(terms) > 1]
        if plain := [terms[0] for terms in choices if len(terms) == 1]:
            clauses.append(f"@> {self._parameters.texts(plain)}")
        return " AND ".join(f"{INDEXED_TERMS} {clause}" for clause in clauses)


def _alternatives(scans: list[str], test: str) -> Condition:
    """Return the condition that one of the scans finds a record, and that it passes the test."""
    # `IS TRUE` keeps PostgreSQL from taking the test apart, in search of what its parts share.
    both = f"({' OR '.join(scans)}) AND ({test}) IS TRUE"
    return Condition(both, Access.ALTERNATIVES, both)
