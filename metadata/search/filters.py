"""Turns the filters of a query into conditions."""

from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, time, timedelta

from metadata import status
from metadata.index import facts
from metadata.index.entries import identifier_key
from metadata.index.sort_keys import day_number
from metadata.index.terms import Section, name_words
from metadata.matching import candidates
from metadata.search.conditions import (
    INDEXED_TERMS,
    NEVER,
    SPACED_TERMS,
    Access,
    Condition,
    Parameters,
    among,
    any_term,
    holds_any,
    section,
    with_ids,
)
from metadata.search.criteria import Attribute, Between, DateKind, Filter, Has, OneOf
from ra.db import sql
from ra.db.storable import storable
from ra.members.models import Member
from schemas import names

_TERM_OF: dict[Attribute, Callable[[str], str]] = {
    Attribute.PREFIX: lambda prefix: f"prefix:{prefix.lower()}",
    Attribute.MEMBER: "member:{}".format,
    Attribute.TYPE: "type:{}".format,
    Attribute.CROSSREF_TYPE: "genre:{}".format,
    Attribute.YEAR: "year:{}".format,
    Attribute.FUNDER: facts.funder_term,
    Attribute.AWARD: facts.award_term,
    Attribute.CONTAINER_TITLE: facts.container_term,
    Attribute.LICENCE_URL: facts.licence_term,
    Attribute.RELATION_TYPE: facts.relation_term,
}
_DAY_COLUMNS = {
    DateKind.PUBLISHED: "d.published",
    DateKind.PUBLISHED_ONLINE: "d.published_online",
    DateKind.PUBLISHED_PRINT: "d.published_print",
    DateKind.POSTED: "d.posted",
}

_WITHDRAWN = "SELECT id FROM handles_handle WHERE withdrawal <> ''"
_ALIASES = f"SELECT id FROM metadata_declaration AS d WHERE {INDEXED_TERMS} && '{{{facts.ALIAS}}}'"
# The rule of `metadata.status`: the notice is the owner's, and is not itself withdrawn.
_RETRACTED = f"""
    SELECT work.id FROM metadata_updatenotice AS u,
    LATERAL (SELECT owner_id, withdrawal FROM handles_handle WHERE id = u.notice_id OFFSET 0) AS notice,
    LATERAL (SELECT id, owner_id FROM handles_handle WHERE key = u.target_key OFFSET 0) AS work
    WHERE u.type = ANY('{{{",".join(status.RETRACTING_TYPES)}}}')
      AND notice.owner_id = work.owner_id AND notice.withdrawal = ''
"""
_WITH_STATUS = {
    status.WITHDRAWN: _WITHDRAWN,
    status.ALIAS: f"{_ALIASES} EXCEPT {_WITHDRAWN}",
    status.RETRACTED: f"{_RETRACTED} EXCEPT {_WITHDRAWN} EXCEPT {_ALIASES}",
}


def condition_of(one: Filter, parameters: Parameters) -> Condition:
    """Return the condition for a filter."""
    if isinstance(one, OneOf):
        return _one_of(one.attribute, list(filter(_can_be_stored, one.values)), parameters)
    if isinstance(one, Has):
        has = any_term([one.flag.term], parameters, Access.FACTS)
        return has if one.wanted else Condition(f"NOT {has.test}")
    if one.kind in _DAY_COLUMNS:
        return _published_between(one, parameters)
    return _happened_between(one, parameters)


def not_mirrored() -> list[Condition]:
    """Return the condition that a record is our own; none if all are, as a count is then quicker."""
    if sql.execute("SELECT FROM metadata_declaration WHERE mirrored_key IS NOT NULL LIMIT 1"):
        return [Condition("d.mirrored_key IS NULL")]
    return []


def member_terms(is_wanted: Callable[[str], bool]) -> list[str]:
    """Return the terms of the members whose names, as `name_words`, pass a test."""
    members = Member.objects.values_list("pk", "name")
    return [f"member:{pk}" for pk, name in members if is_wanted(name_words(name))]


def _can_be_stored(value: str) -> bool:
    return storable(value) == value


def _one_of(attribute: Attribute, values: list[str], parameters: Parameters) -> Condition:
    if not values:
        return NEVER
    if attribute is Attribute.RELATION_OBJECT:
        targets = filter(_can_be_stored, {*values, *map(names.as_typed, values)})
        return any_term(list(map(facts.related_term, targets)), parameters, Access.FACTS)
    if attribute in _TERM_OF:
        terms = [term for term in map(_TERM_OF[attribute], values) if " " not in term]
        return any_term(terms, parameters, Access.FACTS)
    if attribute is Attribute.IDENTIFIER:
        keys = parameters.add(sql.integers(map(identifier_key, values)), "bigint[]")
        filed = among(f"SELECT declaration_id FROM metadata_lookup WHERE key = ANY({keys})")
        return Condition(f"d.keys && {keys}", filed.access, filed.indexed)
    if attribute is Attribute.PUBLISHER:
        return _published_by(values, parameters)
    if attribute is Attribute.STATUS:
        return _with_status(values)
    doi_keys = {names.key_of(names.as_typed(value)) for value in values}
    if attribute is Attribute.DOI:
        return with_ids(list(candidates.named(doi_keys).values()), parameters)
    updated = parameters.texts(filter(_can_be_stored, doi_keys))
    return among(f"SELECT notice_id FROM metadata_updatenotice WHERE target_key = ANY({updated})")


def _published_by(publishers: list[str], parameters: Parameters) -> Condition:
    """A record that names no publisher counts as its member's."""
    wanted = set(filter(None, map(name_words, publishers)))
    members = member_terms(wanted.__contains__)
    stated = section(Section.PUBLISHER)
    test = (
        f"({stated} = ANY({parameters.texts(wanted)})"
        f" OR ({stated} = '' AND {holds_any(SPACED_TERMS, members, parameters)}))"
    )
    longest_words = [max(name.split(), key=len) for name in wanted]
    narrowed = any_term([*longest_words, *members], parameters, Access.FACTS)
    return Condition(test, narrowed.access, f"{narrowed.indexed} AND {test}")


def _with_status(wanted: Iterable[str]) -> Condition:
    wanted = set(wanted)
    if status.ACTIVE in wanted:
        others = [query for name, query in _WITH_STATUS.items() if name not in wanted]
        return Condition(" AND ".join(f"d.id NOT IN ({query})" for query in others) or "true")
    queries = [f"({query})" for name, query in _WITH_STATUS.items() if name in wanted]
    return among(" UNION ".join(queries)) if queries else NEVER


def _published_between(period: Between, parameters: Parameters) -> Condition:
    column = _DAY_COLUMNS[period.kind]
    first, last = (
        parameters.add(day_number((day.year, day.month, day.day)), "integer")
        for day in (period.first or date.min, period.last or date.max)
    )
    test = f"{column} BETWEEN {first} AND {last}"
    if period.kind is not DateKind.POSTED:
        return Condition(test, Access.RANGE, test, column)
    # This has no index, but it is never before the earliest publication, which has.
    if period.last:
        return Condition(test, Access.RANGE, f"d.published BETWEEN 1 AND {last} AND {test}")
    return Condition(test)


def _happened_between(period: Between, parameters: Parameters) -> Condition:
    start, end = _moment(period.first, timedelta()), _moment(period.last, timedelta(days=1))
    since = parameters.add(start.isoformat() if start else "-infinity", "timestamptz")
    before = parameters.add(end.isoformat() if end else "infinity", "timestamptz")
    if period.kind is DateKind.CHANGED:
        test = f"d.changed_at >= {since} AND d.changed_at < {before}"
        return Condition(test, Access.RANGE, test, "d.changed_at")
    registered = f"allocated_at >= {since} AND allocated_at < {before}"
    test = f"(SELECT {registered} FROM handles_handle WHERE id = d.id)"
    if start:  # No record changes before it is registered.
        return Condition(test, Access.RANGE, f"d.changed_at >= {since} AND {test}")
    return Condition(
        test, Access.IDS, among(f"SELECT id FROM handles_handle WHERE {registered}").indexed
    )


def _moment(day: date | None, after_midnight: timedelta) -> datetime | None:
    """Return a moment as it is, and for a day the moment that is so long after its start."""
    if day is None or isinstance(day, datetime):
        return day
    if after_midnight and day == date.max:
        return None
    return datetime.combine(day, time.min, UTC) + after_midnight
