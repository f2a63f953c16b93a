"""Lists the records that have all of some terms, newest first. It pages by id, and never counts."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from metadata import costs
from metadata.models import Declaration
from metadata.search.conditions import Access, any_term
from metadata.search.criteria import (
    Attribute,
    Between,
    DateKind,
    Field,
    Filter,
    OneOf,
    Query,
    Sort,
    Text,
)
from metadata.search.full_text import texts
from metadata.search.plan import Plan, as_identifier
from metadata.search.selection import SCANNED_FIRST, Row, searching
from schemas.validation import identifiers

_SCANNED_FIRST = SCANNED_FIRST
# No record has this term, so a text without any word finds nothing.
_NO_WORD = "-"


@dataclass
class Search:
    """The conditions of one search. A record must meet all that are set."""

    terms: list[str] = field(default_factory=list)
    # Each list is a choice, of which one term must hold.
    choices: list[list[str]] = field(default_factory=list)
    doi: str | None = None
    identifier: str | None = None
    changed_from: datetime | None = None
    changed_before: datetime | None = None

    def add_text(self, text: str) -> None:
        """Add what was typed in the search box: a DOI, another identifier, or words."""
        named = as_identifier(text)
        if named and named.attribute is Attribute.DOI:
            self.doi = named.values[0]
        elif named:
            self.identifier = text
        elif text.strip():
            for word in texts.words_of(Text(Field.ANY, text))[: texts.MOST_REQUIRED] or [_NO_WORD]:
                if texts.YEAR.fullmatch(word):
                    self.choices.append([word, f"year:{word}"])
                else:
                    self.terms.append(word)

    def page(self, before: int | None, size: int) -> tuple[list[Declaration], int | None]:
        """Return the matches with ids below `before`, and the `before` of the next page, if any."""
        filters: list[Filter] = []
        if self.doi is not None:
            filters.append(OneOf(Attribute.DOI, [self.doi]))
        if self.identifier is not None:
            filters.append(OneOf(Attribute.IDENTIFIER, [self.identifier]))
        if self.changed_from or self.changed_before:
            filters.append(Between(DateKind.CHANGED, self.changed_from, self.changed_before))
        choices = [*([term] for term in self.terms), *self.choices]
        return newest(Query(filters=filters), before, size, choices)


def newest(
    query: Query, before: int | None, size: int, choices: Sequence[list[str]] = ()
) -> tuple[list[Declaration], int | None]:
    """Return the matches with ids below `before`, and the `before` of the next page, if any.

    A match also has one term of each of the `choices`.
    """
    with searching():
        plan = Plan(query)
        selection = plan.selection.narrowed(
            *(any_term(choice, plan.parameters, Access.FACTS) for choice in choices)
        )
        order = plan.order(Sort.CREATED, descending=True)
        after = Row(before, before) if before else None
        ids = [row.id for row in selection.page(order, size + 1, 0, after, _SCANNED_FIRST)]
    return summaries_of(ids[:size]), ids[size - 1] if len(ids) > size else None


def summaries_of(ids: Sequence[int]) -> list[Declaration]:
    """Return these declarations in this order, with what a list shows of them."""
    costs.charge_cards(ids)
    listed = Declaration.objects.select_related("handle__owner", "mirror")
    found = listed.defer("description", "keys", "terms").in_bulk(ids)
    return [found[id_] for id_ in ids if id_ in found]


def cards_of(ids: Sequence[int]) -> list[Declaration]:
    """Return these declarations in this order, with only their names, summaries and mirrors' ids."""
    costs.charge_cards(ids)
    found = Declaration.objects.only("name", "card", "mirror_id").in_bulk(ids)
    return [found[id_] for id_ in ids if id_ in found]


def check_digit_warning(identifier: str) -> str | None:
    """Return a warning if the identifier's check digit is wrong, and otherwise None."""
    scheme = identifiers.likely_scheme(identifier)
    if identifiers.fails_check(scheme, identifier):
        return f"Read as {scheme}, its check digit is wrong; look for a typing slip."
    return None
