"""/api/records: searches the registry, and gives one DOI's record."""

from datetime import UTC, date, datetime, timedelta
from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from metadata.dictionary import dictionary
from metadata.finding import declaration_named
from metadata.models import Declaration
from metadata.search import query
from metadata.search.query import Search
from metadata.status import STATUSES, RecordStatus, status_of, statuses_of
from ra.members.models import Member
from ra.members.rate_limits import limit_anonymous
from ra.web.api import PublicView
from schemas import names
from schemas.faults import use_one_of
from schemas.model.description import Description

Serializer = serializers.Serializer[Any]

_LARGEST_ID = 2**63 - 1
_DAY_LENGTH = len("2026-12-31")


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
        help_text="Words, a DOI or another identifier",
    )
    name = serializers.CharField(
        required=False,
        max_length=1_000,
        help_text="A DOI name, or words of a title or a person's name",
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
    year = serializers.IntegerField(required=False, min_value=1, max_value=9999)
    changed_from = serializers.CharField(required=False, help_text="A date or a time, in ISO 8601")
    changed_until = serializers.CharField(
        required=False, help_text="The same; a date takes in its whole day"
    )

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

    def page(self) -> tuple[list[Declaration], int | None]:
        """Run the search, and return one page of it with the cursor of the next."""
        filters = self.validated_data
        search = Search(
            identifier=filters.get("identifier"),
            changed_from=filters.get("changed_from"),
            changed_before=filters.get("changed_until"),
            choices=[filters["type"]] if "type" in filters else [],
            terms=[
                f"{name}:{filters[name]}".lower() for name in ("prefix", "year") if name in filters
            ],
        )
        for text in (filters.get("q", ""), filters.get("name", "")):
            search.add_text(text)
        if member := filters.get("member"):
            search.terms.append(f"member:{_member_id(member)}")
        return search.page(filters.get("cursor"), filters["rows"])

    def warnings(self) -> list[str]:
        """Return a warning for each identifier in the search whose check digit is wrong."""
        texts = filter(None, (self.validated_data.get(name) for name in ("identifier", "q")))
        return list(filter(None, map(query.check_digit_warning, texts)))


class NoticeSerializer(Serializer):
    """A notice from the work's owner that retracts, corrects or otherwise updates it."""

    doi = serializers.CharField(help_text="The notice's DOI, which may be the work's own")
    type = serializers.CharField(help_text="Such as retraction or expression_of_concern")
    date = serializers.CharField()


class ClaimSerializer(NoticeSerializer):
    """Another member's notice about the work. It does not change the work's status."""

    member = serializers.CharField()
    member_id = serializers.IntegerField()


@extend_schema_serializer(component_name="Summary")
class RecordSummarySerializer(Serializer):
    """A record in a list."""

    doi = serializers.CharField(source="name")
    type = serializers.CharField(source="card.type")
    title = serializers.CharField(source="card.title")
    subtitle = serializers.CharField(source="card.subtitle")
    authors = serializers.ListField(
        source="card.authors", child=serializers.CharField(), help_text="The first family names"
    )
    year = serializers.IntegerField(source="card.year", allow_null=True)
    container = serializers.CharField(source="card.container")
    url = serializers.CharField(source="handle.url", allow_null=True)
    member = serializers.CharField(source="handle.owner.name", allow_null=True)
    member_id = serializers.IntegerField(source="handle.owner_id", allow_null=True)
    changed = serializers.DateTimeField(source="changed_at")
    withdrawal = serializers.CharField(
        source="handle.withdrawal", allow_null=True, help_text="The reason, if it is withdrawn"
    )
    mirrored_from = serializers.CharField(source="mirror.url", allow_null=True)
    status = serializers.SerializerMethodField(help_text=f"One of: {', '.join(STATUSES)}")
    alias_of = serializers.SerializerMethodField(help_text="The DOI to use, if this is an alias")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.statuses: dict[int, RecordStatus] = {}

    def get_status(self, declaration: Declaration) -> str:
        return self._status_of(declaration).status

    def get_alias_of(self, declaration: Declaration) -> str | None:
        return self._status_of(declaration).alias_of or None

    def _status_of(self, declaration: Declaration) -> RecordStatus:
        """Return the record's status. A list has read those of all its records beforehand."""
        if declaration.id not in self.statuses:
            self.statuses[declaration.id] = status_of(declaration)
        return self.statuses[declaration.id]


@extend_schema_serializer(component_name="Page")
class RecordListSerializer(Serializer):
    """One page of records, with the address of the next."""

    results = RecordSummarySerializer(many=True)
    next = serializers.CharField(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField(), required=False)

    def to_representation(self, instance: Any) -> Any:
        results: Any = self.fields["results"]
        results.child.statuses = statuses_of(instance["results"])
        return super().to_representation(instance)


@extend_schema_serializer(component_name="Whole")
class RecordSerializer(RecordSummarySerializer):
    """A DOI's whole record."""

    allocated = serializers.DateTimeField(source="handle.allocated_at", allow_null=True)
    issue_number = serializers.IntegerField()
    metadata = serializers.SerializerMethodField(help_text="Its kernel, details and parts")
    work = serializers.SerializerMethodField(help_text="The whole record")
    updated_by = serializers.SerializerMethodField()
    claimed_updates = serializers.SerializerMethodField()

    @extend_schema_field(NoticeSerializer(many=True))
    def get_updated_by(self, declaration: Declaration) -> Any:
        return NoticeSerializer(self._status_of(declaration).updates, many=True).data

    @extend_schema_field(ClaimSerializer(many=True))
    def get_claimed_updates(self, declaration: Declaration) -> Any:
        return ClaimSerializer(self._status_of(declaration).claims, many=True).data

    def get_metadata(self, declaration: Declaration) -> dict[str, Any]:
        description: Description = declaration.description
        return description.in_format_1()

    def get_work(self, declaration: Declaration) -> dict[str, Any]:
        description: Description = declaration.description
        return description.as_record()


class Records(PublicView):
    """Lists the records that match all the filters, newest first."""

    @extend_schema(
        parameters=[RecordQuerySerializer],
        responses=RecordListSerializer,
        summary="Search the registry",
        operation_id="api_records_search",
    )
    def get(self, request: Request) -> Response:
        limit_anonymous(request)
        filters = RecordQuerySerializer(data=request.GET.dict())
        filters.is_valid(raise_exception=True)
        found, cursor = filters.page()
        page = {
            "results": found,
            "next": next_link(request, cursor),
            "warnings": filters.warnings(),
        }
        return Response(RecordListSerializer(page).data)


class Record(PublicView):
    """Gives a DOI's metadata, its status and the notices that update it."""

    @extend_schema(responses=RecordSerializer, summary="One DOI's record")
    def get(self, request: Request, doi: str) -> Response:
        return Response(RecordSerializer(declaration_or_404(doi)).data)


def declaration_or_404(doi: str) -> Declaration:
    """Return the declaration of a DOI as it stands in a path, or raise Http404."""
    declaration = declaration_named(names.without_label(doi))
    if declaration is None:
        raise Http404(f"There is no metadata for {doi} here; check the name.")
    return declaration


def next_link(request: Request, cursor: int | None) -> str | None:
    """Return the request's address with this cursor, or None after the last page."""
    return replace_query_param(request.build_absolute_uri(), "cursor", cursor) if cursor else None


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
