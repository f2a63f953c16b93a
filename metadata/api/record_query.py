"""The parameters of a search, as /api/records and the home page take them."""

from datetime import UTC, date, datetime, timedelta
from typing import Any

from rest_framework import serializers

from metadata.dictionary import dictionary
from metadata.models import Declaration
from metadata.search import engine, query
from metadata.search.criteria import Attribute, Between, DateKind, Field, Filter, OneOf, Query, Text
from metadata.status import STATUSES
from ra.members.models import Member
from schemas.faults import use_one_of

Serializer = serializers.Serializer[Any]

_LARGEST_ID = 2**63 - 1
_DAY_LENGTH = len("2026-12-31")
NEWEST, RELEVANCE = "newest", "relevance"

_TEXTS = {"q": Field.ANY, "name": Field.ANY, "author": Field.AUTHOR}
_ATTRIBUTES = {
    "identifier": Attribute.IDENTIFIER,
    "prefix": Attribute.PREFIX,
    "publisher": Attribute.PUBLISHER,
    "status": Attribute.STATUS,
    "year": Attribute.YEAR,
}


class PagingSerializer(Serializer):
    """The parameters of any list that comes in pages."""

    cursor = serializers.IntegerField(
        required=False, min_value=1, max_value=_LARGEST_ID, help_text="From `next`"
    )
    rows = serializers.IntegerField(default=20, min_value=1, max_value=200)

    def validate(self, attrs: Any) -> Any:
        """Refuse unknown parameters, as a misspelt filter would seem to match everything."""
        for name in self.initial_data:
            if name not in self.fields and name != "format" and not name.startswith("utm_"):
                raise serializers.ValidationError(
                    {name: f"This parameter is unknown; {use_one_of(name, self.fields)}."}
                )
        return attrs


class RecordQuerySerializer(PagingSerializer):
    """The filters of a search. All that are given must hold."""

    q = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=1_000,
        help_text="Words, a DOI or another identifier; with sort=relevance, also a citation",
    )
    name = serializers.CharField(
        required=False,
        max_length=1_000,
        help_text="A DOI name, or words of a title or a person's name",
    )
    author = serializers.CharField(
        required=False, max_length=1_000, help_text="Words of its authors' names"
    )
    identifier = serializers.CharField(
        required=False, max_length=1_000, help_text="An ISBN, ISSN, ORCID or other, however typed"
    )
    type = serializers.CharField(
        required=False, max_length=100, help_text="A creation type, with those under it, or Party"
    )
    prefix = serializers.CharField(required=False, max_length=64)
    member = serializers.CharField(
        required=False, max_length=255, help_text="The owner's id or name"
    )
    publisher = serializers.CharField(
        required=False, max_length=1_000, help_text="The publisher's whole name"
    )
    status = serializers.CharField(required=False, help_text=f"One of: {', '.join(STATUSES)}")
    year = serializers.IntegerField(required=False, min_value=1, max_value=9999)
    changed_from = serializers.CharField(required=False, help_text="A date or a time, in ISO 8601")
    changed_until = serializers.CharField(
        required=False, help_text="The same; a date takes in its whole day"
    )
    sort = serializers.CharField(
        required=False,
        help_text=f"`{NEWEST}`, which is the default, or `{RELEVANCE}`, which also forgives a slip",
    )

    def validate(self, attrs: Any) -> Any:
        if attrs.get("sort") == RELEVANCE and attrs.get("cursor", 0) >= engine.COUNT_BOUND:
            message = f"Only {engine.COUNT_BOUND:,} matches are ranked; add a word or a filter."
            raise serializers.ValidationError({"cursor": message})
        return super().validate(attrs)

    def validate_sort(self, asked: str) -> str:
        return _choice(asked, "order", (NEWEST, RELEVANCE))

    def validate_status(self, asked: str) -> str:
        return _choice(asked, "status", STATUSES)

    def validate_type(self, asked: str) -> list[str]:
        """Return the search terms for the type and for those under it."""
        terms = dictionary()
        asked = asked.removeprefix("doi:")
        known = {name.lower(): name for name in (*terms.lists["creationType"].terms, "Party")}
        if asked.lower() not in known:
            raise serializers.ValidationError(
                f"This type is unknown; {use_one_of(asked, known.values())}."
            )
        return [
            f"type:{name}"
            for name in terms.with_narrower("creationType", known[asked.lower()]) or ["Party"]
        ]

    def validate_changed_from(self, text: str) -> datetime:
        return _moment(text, timedelta())

    def validate_changed_until(self, text: str) -> datetime:
        return _moment(text, timedelta(days=1))

    @property
    def is_ranked(self) -> bool:
        """Whether the best matches come first, and not the newest."""
        return bool(self.validated_data.get("sort") == RELEVANCE)

    def as_query(self) -> Query:
        """Return the search. Only a ranked one forgives, as it can put the closest match first."""
        given = self.validated_data
        filters: list[Filter] = [
            OneOf(attribute, [str(given[name])])
            for name, attribute in _ATTRIBUTES.items()
            if name in given
        ]
        if "type" in given:
            types = [term.removeprefix("type:") for term in given["type"]]
            filters.append(OneOf(Attribute.TYPE, types))
        if "member" in given:
            filters.append(OneOf(Attribute.MEMBER, [_member_id(given["member"])]))
        start, end = given.get("changed_from"), given.get("changed_until")
        if start or end:
            filters.append(Between(DateKind.CHANGED, start, end))
        texts = [Text(field, given[name]) for name, field in _TEXTS.items() if given.get(name)]
        return Query(texts, filters, forgiving=self.is_ranked)

    def page(self) -> tuple[list[Declaration], int | None]:
        """Return one page of the matches, newest first, with the cursor of the next."""
        given = self.validated_data
        return query.newest(self.as_query(), given.get("cursor"), given["rows"])

    def ranked_page(self, with_facets: bool = False) -> tuple[engine.Results, int | None]:
        """Return one page of the matches, best first, with the cursor of the next."""
        offset, rows = self.validated_data.get("cursor", 0), self.validated_data["rows"]
        results = engine.find(self.as_query(), offset=offset, rows=rows, with_facets=with_facets)
        following = offset + rows
        return results, following if following < min(results.total, engine.COUNT_BOUND) else None

    def warnings(self) -> list[str]:
        """Return a warning for each identifier in the search whose check digit is wrong."""
        texts = filter(None, (self.validated_data.get(name) for name in ("identifier", "q")))
        return list(filter(None, map(query.check_digit_warning, texts)))


def _choice(asked: str, what: str, known: tuple[str, ...]) -> str:
    if asked.lower() not in known:
        raise serializers.ValidationError(f"This {what} is unknown; {use_one_of(asked, known)}.")
    return asked.lower()


def _member_id(name_or_id: str) -> str:
    """Return the id of the member with this name or id. No member has the id 0."""
    if member := Member.objects.filter(name__iexact=name_or_id).first():
        return str(member.pk)
    return name_or_id if name_or_id.isdigit() else "0"


def _moment(text: str, after_midnight: timedelta) -> datetime:
    """Return a time in UTC. For a date with no time, that is `after_midnight` past its start."""
    try:
        if len(text) <= _DAY_LENGTH:
            return (
                datetime.combine(date.fromisoformat(text), datetime.min.time(), UTC)
                + after_midnight
            )
        moment = datetime.fromisoformat(text)
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).astimezone(UTC)
    except (ValueError, OverflowError):
        raise serializers.ValidationError(
            "Write a date or a time, such as 2026-12-31 or 2026-12-31T12:00:00Z."
        ) from None
