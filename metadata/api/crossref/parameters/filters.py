"""Reads the `filter` parameter into the conditions of a search."""

import calendar
import re
from collections.abc import Callable, Collection
from datetime import UTC, date, datetime, timedelta

from django.http import HttpRequest

from metadata.api.crossref.parameters import common
from metadata.api.crossref.responses import InvalidError
from metadata.index.facts import Flag
from metadata.search.criteria import Attribute, Between, DateKind, Filter, Has, OneOf
from schemas import names
from schemas.crossref.rest_terms import TYPES, issn_of

MAX_PAIRS = 500

# What starts a pair. After a comma, anything else is more of the value before it.
_NAME = re.compile(r"[A-Za-z][\w.-]*(?::|\Z)|\s+[a-z][a-z.-]*:\S")
_DATE = re.compile(
    r"(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:T(\d\d)(?::(\d\d)(?::(\d\d))?)?Z?)?)?)?", re.ASCII
)
_ISBN = re.compile(r"(?:97[89])?\d{9}[\dX]", re.ASCII | re.IGNORECASE)
_ORCID = re.compile(
    r"(?:(?:https?://)?(?:www\.)?orcid\.org/)?((?:\d{4}-?){3}\d{3}[\dX])", re.ASCII | re.IGNORECASE
)
_BOOLEANS = {"true": True, "t": True, "1": True, "false": False, "f": False, "0": False}


def _doi(value: str) -> str:
    doi = names.as_typed(value)
    if not names.looks_like_name(doi):
        raise InvalidError("doi-not-valid", value, "{} is no DOI; write one like 10.5555/abc.")
    return doi


def _prefix(value: str) -> str:
    if not names.PREFIX.fullmatch(value):
        raise InvalidError("prefix-not-valid", value, "{} is no prefix; write one like 10.5555.")
    return value.lower()


def _member(value: str) -> str:
    member_id = common.number(value)
    if member_id is None:
        raise InvalidError("integer-not-valid", value, "{} is no member's id; /members lists them.")
    return str(member_id)


def _issn(value: str) -> str:
    if issn := issn_of(value):
        return issn
    raise InvalidError("issn-not-valid", value, "{} is no ISSN; write one like 2049-3630.")


def _isbn(value: str) -> str:
    if found := _ISBN.fullmatch(value.replace("-", "").replace(" ", "")):
        return found[0]
    raise InvalidError("isbn-not-valid", value, "{} is no ISBN; write its 10 or 13 digits.")


def _orcid(value: str) -> str:
    if found := _ORCID.fullmatch(value):
        return found[1]
    advice = "{} is no ORCID iD; write one like 0000-0002-1825-0097."
    raise InvalidError("orcid-not-valid", value, advice)


def _type(value: str) -> str:
    if value not in TYPES:
        advice = f"{{}} is no type; use one of {common.listed(TYPES)}."
        raise InvalidError("type-not-valid", value, advice)
    return value


# Each filter by value: what it looks at, and what checks the value and gives its usual form.
_VALUES: dict[str, tuple[Attribute, Callable[[str], str]]] = {
    "doi": (Attribute.DOI, _doi),
    "prefix": (Attribute.PREFIX, _prefix),
    "member": (Attribute.MEMBER, _member),
    "issn": (Attribute.IDENTIFIER, _issn),
    "isbn": (Attribute.IDENTIFIER, _isbn),
    "orcid": (Attribute.IDENTIFIER, _orcid),
    "type": (Attribute.CROSSREF_TYPE, _type),
    "funder": (Attribute.FUNDER, str),
    "container-title": (Attribute.CONTAINER_TITLE, str),
    "updates": (Attribute.UPDATES, _doi),
    "license.url": (Attribute.LICENCE_URL, str),
    "award.number": (Attribute.AWARD, str),
    "relation.type": (Attribute.RELATION_TYPE, str),
    "relation.object": (Attribute.RELATION_OBJECT, str),
}
_FLAGS = {
    "has-abstract": Flag.ABSTRACT,
    "has-affiliation": Flag.AFFILIATION,
    "has-full-text": Flag.FULL_TEXT,
    "has-funder": Flag.FUNDER,
    "has-license": Flag.LICENCE,
    "has-orcid": Flag.ORCID,
    "has-references": Flag.REFERENCES,
    "has-relation": Flag.RELATION,
    "is-update": Flag.UPDATE,
}
_DATE_KINDS = {
    "pub": DateKind.PUBLISHED,
    "online-pub": DateKind.PUBLISHED_ONLINE,
    "print-pub": DateKind.PUBLISHED_PRINT,
    "posted": DateKind.POSTED,
    "created": DateKind.CREATED,
    **dict.fromkeys(("deposit", "update", "index"), DateKind.CHANGED),
}
_DATES = {
    f"{end}-{name}-date": kind for name, kind in _DATE_KINDS.items() for end in ("from", "until")
}
NAMES = frozenset({*_VALUES, *_FLAGS, *_DATES})


def of_works(request: HttpRequest) -> list[Filter]:
    """Return the conditions, which must all hold. A repeated filter holds if any of its values does."""
    conditions: list[Filter] = []
    for name, values in pairs(request, NAMES).items():
        if name in _VALUES:
            attribute, checked = _VALUES[name]
            conditions.append(OneOf(attribute, [checked(value) for value in values]))
        elif name in _DATES:
            conditions.append(_between(name, values))
        elif len(wanted := {_boolean(value) for value in values}) == 1:
            conditions.append(Has(_FLAGS[name], wanted.pop()))
    return conditions


def pairs(request: HttpRequest, available: Collection[str]) -> dict[str, list[str]]:
    """Return the values of each filter. One that is not available is refused by name."""
    pieces = [piece for value in request.GET.getlist("filter") for piece in value.split(",")]
    if len(pieces) > MAX_PAIRS:
        raise InvalidError("too-many-filters", "filter", f"Give at most {MAX_PAIRS} pairs in {{}}.")
    stated: list[str] = []
    for piece in filter(str.strip, pieces):
        is_pair = _NAME.match(piece) or piece.partition(":")[0].strip() in available
        if stated and not is_pair:
            stated[-1] += f",{piece}"
        else:
            stated.append(piece)

    found: dict[str, list[str]] = {}
    for pair in stated:
        name, _, value = (part.strip() for part in pair.partition(":"))
        if name not in available:
            advice = f"The filter {{}} is not available here; use {common.listed(available)}."
            raise InvalidError("filter-not-available", name, advice)
        if not value:
            raise InvalidError("pair-list-form-invalid", name, "Give {} a value, after a colon.")
        found.setdefault(name, []).append(value)
    return found


def _boolean(value: str) -> bool:
    if value.lower() not in _BOOLEANS:
        raise InvalidError("boolean-not-valid", value, "Write true or false in place of {}.")
    return _BOOLEANS[value.lower()]


def _between(name: str, values: list[str]) -> Between:
    kind = _DATES[name]
    periods = [_period(value, kind in (DateKind.CREATED, DateKind.CHANGED)) for value in values]
    if name.startswith("from-"):
        return Between(kind, first=min((first for first, _ in periods), key=_start))
    return Between(kind, last=max((last for _, last in periods), key=_end))


def _period(value: str, has_times: bool) -> tuple[date, date]:
    """Return the first and last day of a year, month or day, or the start and end of a time."""
    found = _DATE.fullmatch(value)
    parts = [int(part) for part in found.groups() if part] if found else []
    try:
        if len(parts) == 1:
            return date(parts[0], 1, 1), date(parts[0], 12, 31)
        if len(parts) == 2:
            first = date(parts[0], parts[1], 1)
            return first, first.replace(day=calendar.monthrange(first.year, first.month)[1])
        if len(parts) == 3:
            return date(*parts), date(*parts)
        if parts and has_times:
            year, month, day, hour, minute, second = [*parts, 0, 0][:6]
            start = datetime(year, month, day, hour, minute, second, tzinfo=UTC)
            return start, start + timedelta(seconds=60 ** (6 - len(parts)))
    except (ValueError, OverflowError):
        pass
    raise InvalidError("date-not-valid", value, "{} is no date; write 2026, 2026-05 or 2026-05-31.")


def _start(first: date) -> str:
    """Return a key by which days and moments sort by their starts."""
    return first.isoformat()


def _end(last: date) -> str:
    """Return a key by which days and moments sort by their ends."""
    return last.isoformat() if isinstance(last, datetime) else f"{last}T24"
