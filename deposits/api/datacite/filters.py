"""Reads the filters of `GET /dois`. One that we lack is refused, as it would seem to match all."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import MAXYEAR, UTC, datetime, timedelta

from django.http import QueryDict

from deposits.api.datacite import errors
from deposits.api.datacite.documents import SHAPE_PARAMETERS
from deposits.api.datacite.paging import PAGE_PARAMETERS
from deposits.api.datacite.states import State
from metadata.index.words import search_words
from ra.members.authentication import Caller
from schemas import names
from schemas.datacite.terms import RESOURCE_TYPES
from schemas.faults import quoted, use_one_of

# No facets are ever given, so a request for none is met.
_NOT_FILTERS = SHAPE_PARAMETERS | PAGE_PARAMETERS | {"sort", "disable-facets"}
_LONGEST_QUERY = 1_000
_YEAR = re.compile(r"[1-9][0-9]{3}")
_NUMBER = re.compile(r"[0-9]{1,18}")
# A word, or a field with its value: `ozone`, `doi:"10.5555/a"`, `updated:[2026-01-01 TO *]`.
_CLAUSE = re.compile(r'(?:([A-Za-z][\w.]*):)?("[^"]*"|\[[^\]]*\]|\S+)')
_RANGE = re.compile(r"\[(\S+) +TO +(\S+)\]")
# What makes more than a plain word in Elasticsearch's syntax.
_OPERATOR = re.compile(r'\A(?:OR|NOT|\|\|)\Z|\A[-!]|["*?~^()\[\]{}<>:]')
_DAY_LENGTH = len("2026-12-31")


@dataclass(frozen=True)
class Period:
    """A span of time in which a DOI must have been `created` or `updated`. The end is outside it."""

    event: str
    start: datetime | None
    end: datetime | None


@dataclass
class Filters:
    """The conditions of one list. A record must meet them all, and one choice in each inner list."""

    states: set[State] = field(default_factory=lambda: set(State))
    keys: list[list[str]] = field(default_factory=list)
    key_starts: list[str] = field(default_factory=list)
    prefixes: list[list[str]] = field(default_factory=list)
    member_ids: list[list[int]] = field(default_factory=list)
    periods: list[Period] = field(default_factory=list)
    # Of those that search finds a record by, such as `ozone` and `year:2020`.
    terms: list[list[str]] = field(default_factory=list)
    resource_types: list[list[str]] = field(default_factory=list)
    fewest_citations: int = 0


class _UnusableError(Exception):
    """A filter's value cannot be used. The message ends a sentence about the parameter."""


def read(query: QueryDict, caller: Caller | None) -> Filters:
    """Return the filters in a query string. Raises ProblemError (400), which names the parameter."""
    reader = _Reader(caller)
    for written, values in query.lists():
        name = written.replace("_", "-")
        if name in _NOT_FILTERS:
            continue
        if name not in reader.parameters:
            advice = use_one_of(name, reader.parameters)
            raise errors.bad_parameter(quoted(written), f"is not supported; {advice}")
        for value in filter(None, map(str.strip, values)):
            try:
                reader.parameters[name](value)
            except _UnusableError as error:
                raise errors.bad_parameter(written, str(error)) from None
    return reader.filters


def parameter_names() -> list[str]:
    """Return the names of the filters."""
    return list(_Reader(None).parameters)


class _Reader:
    """Has a method for each filter, which adds its condition or raises _UnusableError."""

    def __init__(self, caller: Caller | None) -> None:
        self._caller = caller
        self.filters = Filters()
        self.parameters: dict[str, Callable[[str], None]] = {
            "query": self._query,
            "ids": self._ids,
            "prefix": self._prefix,
            "client-id": self._client,
            "state": self._state,
            "resource-type-id": self._resource_type,
            "created": self._created,
            "registered": self._registered,
            "published": self._published,
            "has-citations": self._citations,
        }
        self._fields: dict[str, Callable[[str], None]] = {
            "doi": self._doi,
            "id": self._doi,
            "prefix": self._prefix,
            "publicationYear": self._published,
            "types.resourceTypeGeneral": self._resource_type,
            "created": self._created,
            "registered": self._registered,
            "updated": self._updated,
        }

    def _query(self, text: str) -> None:
        if len(text) > _LONGEST_QUERY:
            raise _UnusableError(f"is too long; shorten it to {_LONGEST_QUERY:,} characters")
        if names.looks_like_name(doi := names.as_typed(text)) and " " not in doi:
            self._doi(doi)
            return
        for name, value in _CLAUSE.findall(text):
            if name and name not in self._fields:
                advice = use_one_of(name, self._fields)
                raise _UnusableError(f"has the unsupported field {quoted(name)}; {advice}")
            if name:
                self._fields[name](value.strip('"').replace("\\", ""))
            elif value not in ("*", "AND", "&&"):
                self._word(value)

    def _word(self, word: str) -> None:
        if _OPERATOR.search(word):
            raise _UnusableError(
                f"has {quoted(word)}, which is not supported; write plain words and field:value, "
                "all of which must match"
            )
        self.filters.terms += [[term] for term in search_words(word)]

    def _doi(self, text: str) -> None:
        key = names.key_of(names.as_typed(text))
        if "*" in key[:-1]:
            raise _UnusableError("may have a * only at the end of a DOI")
        if key.endswith("*"):
            self.filters.key_starts.append(key[:-1])
        else:
            self.filters.keys.append([key])

    def _ids(self, text: str) -> None:
        self.filters.keys.append([names.key_of(names.as_typed(doi)) for doi in _choices(text)])

    def _prefix(self, text: str) -> None:
        prefixes = _choices(text.lower())
        if not all(map(names.PREFIX.fullmatch, prefixes)):
            raise _UnusableError("must give prefixes such as 10.5555")
        self.filters.prefixes.append(prefixes)

    def _client(self, text: str) -> None:
        account = self._caller.account if self._caller else None
        member_ids = []
        for client in _choices(text):
            if account and account.member_id and client.lower() == account.username.lower():
                member_ids.append(account.member_id)
            elif _NUMBER.fullmatch(client):
                member_ids.append(int(client))
            else:
                raise _UnusableError("must be a member's number, or the login that you send")
        self.filters.member_ids.append(member_ids)

    def _state(self, text: str) -> None:
        states = _choices(text.lower())
        if not set(states) <= set(State):
            raise _UnusableError("must be draft, registered or findable")
        self.filters.states &= set(map(State, states))

    def _resource_type(self, text: str) -> None:
        types = []
        for word in _choices(text):
            if not RESOURCE_TYPES.find(word):
                advice = use_one_of(word, RESOURCE_TYPES.stored.values())
                raise _UnusableError(f"has the unknown type {quoted(word)}; {advice}")
            types.append(RESOURCE_TYPES.find(word))
        self.filters.resource_types.append(types)

    def _created(self, text: str) -> None:
        self.filters.periods.append(_period("created", text))

    def _registered(self, text: str) -> None:
        self._created(text)
        self.filters.states.discard(State.DRAFT)

    def _updated(self, text: str) -> None:
        self.filters.periods.append(_period("updated", text))

    def _published(self, text: str) -> None:
        first, last = _years(text)
        self.filters.terms.append([f"year:{year}" for year in range(first, last + 1)])

    def _citations(self, text: str) -> None:
        if not _NUMBER.fullmatch(text):
            raise _UnusableError("must be the least number of citations, such as 1")
        self.filters.fewest_citations = max(self.filters.fewest_citations, int(text))


def _choices(text: str) -> list[str]:
    return [choice.strip() for choice in text.split(",") if choice.strip()]


def _years(text: str) -> tuple[int, int]:
    """Return the first and the last year of `2020`, `2018,2020` or `[2018 TO 2020]`."""
    span = _RANGE.fullmatch(text)
    years = list(span.groups()) if span else _choices(text)
    if not years or not all(map(_YEAR.fullmatch, years)):
        raise _UnusableError("must give a year, or a first and a last one: 2018,2020")
    return int(min(years)), int(max(years))


def _period(event: str, text: str) -> Period:
    """Return the period of some years, or of a range such as `[2026-01-01 TO *]`."""
    try:
        if span := _RANGE.fullmatch(text):
            return Period(event, _moment(span[1], is_end=False), _moment(span[2], is_end=True))
        first, last = _years(text)
        return Period(event, _new_year(first), _new_year(last + 1))
    except (ValueError, OverflowError):
        raise _UnusableError("must give its times as in [2026-01-31 TO *]") from None


def _moment(text: str, *, is_end: bool) -> datetime | None:
    """Return one end of a range. The last year, day or second is in the range, as a whole."""
    # Clients write the calendar's last day for "no end", and nothing can be added to that day.
    if text == "*" or (is_end and text.startswith(str(MAXYEAR))):
        return None
    if _YEAR.fullmatch(text):
        return _new_year(int(text) + 1 if is_end else int(text))
    moment = datetime.fromisoformat(text)
    moment = moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    if not is_end:
        return moment
    return moment + (timedelta(days=1) if len(text) <= _DAY_LENGTH else timedelta(seconds=1))


def _new_year(year: int) -> datetime:
    return datetime(year, 1, 1, tzinfo=UTC)
