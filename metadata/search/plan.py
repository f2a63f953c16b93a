"""Works out what a query means: how each text is taken, which records match, and their order."""

import re
from collections.abc import Sequence
from dataclasses import replace

from metadata.index.entries import identifier_key
from metadata.matching import candidates, dois
from metadata.matching.matcher import match_references
from metadata.models import Lookup
from metadata.search import filters
from metadata.search.conditions import Parameters, among
from metadata.search.criteria import Attribute, Field, OneOf, Query, Sort, Text
from metadata.search.full_text import ranking, texts
from metadata.search.full_text.texts import Leniency, Reading
from metadata.search.selection import Order, Selection
from ra.db.storable import storable
from schemas import names
from schemas.model.parts import Reference

# What any identifier has, and most words lack: two digits in a row, a colon or a slash.
_IDENTIFIER_SIGN = re.compile(r"\d\d|[:/]")
_SHORTEST_IDENTIFIER = 8

_INDEXED_COLUMNS = {
    Sort.CREATED: ("d.id", "bigint"),
    Sort.CHANGED: ("d.changed_at", "timestamptz"),
    Sort.PUBLISHED: ("d.published", "integer"),
    Sort.PUBLISHED_ONLINE: ("d.published_online", "integer"),
    Sort.PUBLISHED_PRINT: ("d.published_print", "integer"),
    Sort.REFERENCES: ("d.reference_count", "integer"),
}
_CITATIONS = "coalesce((SELECT count FROM metadata_citationcount WHERE id = d.id), 0)"
_CITED = (
    "metadata_citationcount AS c JOIN metadata_declaration AS d ON d.id = c.id AND c.count > 0",
    "c.count",
    "c.id",
)
_IS_CITED = replace(
    among("SELECT id FROM metadata_citationcount WHERE count > 0"), test=f"{_CITATIONS} > 0"
)


class Plan:
    """A query as SQL. Make it inside `selection.searching`."""

    def __init__(self, query: Query, readings: Sequence[Reading] | None = None) -> None:
        """`readings` are those of an earlier plan for the query, if it must be taken the same way."""
        self.parameters = Parameters()
        self.texts: list[Text] = []
        all_filters = list(query.filters)
        for given in query.texts:
            text = Text(given.field, storable(given.text, replacement=" ").strip())
            if text.field is Field.ANY and (named := as_identifier(text.text)):
                if query.forgiving and named.attribute is Attribute.DOI:
                    named = OneOf(Attribute.DOI, [_registered_doi(named.values[0])])
                all_filters.append(named)
            elif given.text.strip():
                self.texts.append(text)
        if readings is None or len(readings) != len(self.texts):
            readings = [_read(text) if query.forgiving else Reading() for text in self.texts]
        self.readings = readings

        conditions = [] if query.mirrored else filters.not_mirrored()
        conditions += [filters.condition_of(one, self.parameters) for one in all_filters]
        for text, reading in zip(self.texts, readings, strict=True):
            conditions += texts.conditions_of(text, reading, self.parameters)
        self.selection = Selection(conditions, self.parameters)

    @property
    def leniency(self) -> Leniency:
        """The loosest way in which a text is taken."""
        return max((reading.leniency for reading in self.readings), default=Leniency.ALL_WORDS)

    def sort_for(self, sort: Sort) -> Sort:
        """Return the sort that is used for the one that was asked for."""
        return Sort.CREATED if sort is Sort.RELEVANCE and not self.texts else sort

    def order(self, sort: Sort, descending: bool) -> Order:
        """Return the order for one of the sorts that `sort_for` gives."""
        if sort in _INDEXED_COLUMNS:
            return Order.by_column(*_INDEXED_COLUMNS[sort], descending)
        if sort is Sort.CITATIONS:
            return Order(_CITATIONS, "integer", descending, _CITED, _IS_CITED)
        read = list(zip(self.texts, self.readings, strict=True))
        return Order(ranking.score(read, self.parameters), "integer", descending)


def as_identifier(text: str) -> OneOf | None:
    """Return the filter for a text that is a DOI, or an identifier that some record holds."""
    if names.looks_like_name(doi := names.as_typed(text)):
        return OneOf(Attribute.DOI, [doi])
    if len(text) < _SHORTEST_IDENTIFIER or not _IDENTIFIER_SIGN.search(text):
        return None
    is_held = Lookup.objects.filter(key=identifier_key(text)).exists()
    return OneOf(Attribute.IDENTIFIER, [text]) if is_held else None


def _registered_doi(typed: str) -> str:
    """Return the DOI that was meant, if it was pasted with a full stop or a link's `/full`."""
    spellings = (names.key_of(typed), *dois.spelled_in(typed))
    registered = candidates.named(spellings)
    return next((key for key in spellings if key in registered), typed)


def _read(text: Text) -> Reading:
    """Return the strictest reading that any record matches.

    The filters play no part, so that to add one can only narrow the results.
    """
    if _is_matched(text, Reading()):
        return Reading()
    for leniency in texts.leniencies_for(text):
        if leniency is Leniency.CITATION:
            (match,) = match_references([Reference("1", text=text.text)])
            if match.candidates:
                return Reading(leniency, [candidate.id for candidate in match.candidates])
        elif _is_matched(text, Reading(leniency)):
            return Reading(leniency)
    return Reading()


def _is_matched(text: Text, reading: Reading) -> bool:
    parameters = Parameters()
    return Selection(texts.conditions_of(text, reading, parameters), parameters).count(1) > 0
