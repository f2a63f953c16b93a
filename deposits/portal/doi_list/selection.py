"""Finds the DOIs that the list is asked for, in order.

It starts from the handle records, so that it also lists DOIs whose metadata is hidden or absent.
What depends on metadata is asked of the search index, which holds only public records.
"""

from datetime import UTC, datetime, time
from typing import NamedTuple

from deposits.models import LinkCheck
from deposits.portal.doi_list.filters import WANTED, ListForm
from metadata.search.conditions import Parameters
from metadata.search.criteria import Attribute, Field, Has, OneOf, Query, Text
from metadata.search.plan import Plan
from ra.db import sql
from ra.handles.models import Handle
from ra.members.models import Member
from schemas import names


class _Order(NamedTuple):
    key: str
    descending: bool


def _of_metadata(expression: str, table: str = "metadata_declaration") -> str:
    return f"(SELECT {expression} FROM {table} WHERE id = h.id)"


# Cutting the title out of the stored summary is several times quicker than parsing that as JSON.
_TITLE = """lower(left(split_part(card, '"title":"', 2), 100))"""
_ANY_TITLE = f"{_of_metadata(_TITLE)}, {_of_metadata(_TITLE, 'metadata_hiddendeclaration')}"
_ORDERS = {
    "": _Order("h.id", True),
    "oldest": _Order("h.id", False),
    "changed": _Order("h.changed_at", True),
    "published": _Order(f"coalesce({_of_metadata('published')}, 0)", True),
    "doi": _Order("h.key", False),
    "title": _Order(f"coalesce({_ANY_TITLE}, '') COLLATE \"C\"", False),
}
_STATES = {
    "hidden": "h.id IN (SELECT id FROM metadata_hiddendeclaration)",
    "withdrawn": "h.withdrawal <> ''",
    "broken": f"""h.withdrawal = '' AND (h.id, h.url) IN (
        SELECT handle_id, url FROM deposits_linkcheck WHERE state = '{LinkCheck.State.BROKEN}')""",
}


class DoiSelection:
    """The member's DOIs that a valid form asks for. Use it inside `search.selection.searching`."""

    def __init__(self, member: Member, form: ListForm) -> None:
        asked = form.cleaned_data
        start = _start_of_name(member, asked["q"])
        self._order = _ORDERS[asked["sort"]]
        self._parameters = Parameters()
        self._owned = f"h.owner_id = {member.pk:d}"
        self._conditions = [self._owned]
        self._ask_the_index(member, form, asked["q"] if start is None else "")
        for beginning in (start, asked["prefix"] and f"{asked['prefix']}/"):
            if beginning:
                self._compare("h.key >=", names.key_of(beginning), "text")
                self._compare("h.key <=", names.key_of(beginning) + "\U0010ffff", "text")
        if asked["state"] in _STATES:
            self._conditions.append(_STATES[asked["state"]])
        if asked["first"]:
            moment = datetime.combine(asked["first"], time.min, UTC)
            self._compare("h.allocated_at >=", moment, "timestamptz")
        if asked["last"]:
            moment = datetime.combine(asked["last"], time.max, UTC)
            self._compare("h.allocated_at <=", moment, "timestamptz")

    def ids(self, cursor: int | None = None, most: int | None = None) -> list[int]:
        """Return the ids in order, from that of the DOI `cursor` on."""
        key, direction = self._order.key, "DESC" if self._order.descending else "ASC"
        where = " AND ".join(self._conditions)
        if cursor is not None:
            sign = "<=" if self._order.descending else ">="
            if key == "h.id":
                where += f" AND h.id {sign} {cursor:d}"
            else:
                place = f"SELECT {key} FROM handles_handle AS h WHERE id = {cursor:d}"
                where += f" AND ({key}, h.id) {sign} (({place} AND {self._owned}), {cursor:d})"
        statement = f"""
            SELECT h.id FROM handles_handle AS h WHERE {where}
            ORDER BY {key} {direction}, h.id {direction} LIMIT {most or "ALL"}"""
        return [found for (found,) in sql.execute(statement, self._parameters)]

    def count(self, up_to: int) -> int:
        """Return the number of the DOIs, or `up_to` if there are more."""
        where = " AND ".join(self._conditions)
        found = f"SELECT FROM handles_handle AS h WHERE {where} LIMIT {up_to:d}"
        return int(sql.execute(f"SELECT count(*) FROM ({found}) AS found", self._parameters)[0][0])

    def _ask_the_index(self, member: Member, form: ListForm, words: str) -> None:
        filters, asked = form.search_filters(), form.cleaned_data
        if asked["lacks"]:
            filters.append(Has(WANTED[asked["lacks"]][0], wanted=False))
        if asked["state"] and asked["state"] not in _STATES:
            filters.append(OneOf(Attribute.STATUS, [asked["state"]]))
        if not (filters or words):
            return
        filters.append(OneOf(Attribute.MEMBER, [str(member.pk)]))
        plan = Plan(Query([Text(Field.ANY, words)], filters, forgiving=False))
        self._parameters = plan.parameters
        # With `IN`, a wrong guess at the matches can make PostgreSQL go through them for each DOI.
        self._conditions.append(f"h.id = ANY(ARRAY(SELECT d.id {plan.selection.source}))")

    def _compare(self, test: str, value: object, sql_type: str) -> None:
        self._conditions.append(f"{test} {self._parameters.add(value, sql_type)}")


def _start_of_name(member: Member, asked: str) -> str | None:
    """Return the start of a DOI name if that was typed, with or without its prefix, or else None."""
    name = names.as_typed(asked)
    if names.looks_like_name(name) or names.PREFIX.fullmatch(name.rstrip("/")):
        return name
    # A plain word is searched for as a word, even if some suffix starts with it.
    if not asked or asked.isalpha():
        return None
    for prefix in member.prefixes.all():
        start = f"{prefix}/{asked}"
        if Handle.objects.starting_with(start).exists():
            return start
    return None
