"""/api/records: searches the registry, and gives one DOI's record."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from metadata.api.record_query import PagingSerializer as PagingSerializer
from metadata.api.record_query import RecordQuerySerializer as RecordQuerySerializer
from metadata.api.record_query import Serializer as Serializer
from metadata.finding import declaration_named
from metadata.models import Declaration
from metadata.search.full_text.texts import Leniency
from metadata.search.query import summaries_of
from metadata.status import STATUSES, status_of, with_statuses
from ra.members.rate_limits import limit_anonymous
from ra.web.api import PublicView
from schemas import names
from schemas.model.description import Description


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
        source="card.authors",
        child=serializers.CharField(),
        help_text="The first family names of those by whom it is cited",
    )
    author_roles = serializers.ListField(
        source="card.author_roles",
        child=serializers.CharField(),
        help_text="The role of each of them, such as author, editor or director",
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

    def to_representation(self, instance: Declaration) -> Any:
        instance.known_status = status_of(instance)  # Several fields need it.
        return super().to_representation(instance)

    def get_status(self, declaration: Declaration) -> str:
        return status_of(declaration).status

    def get_alias_of(self, declaration: Declaration) -> str | None:
        return status_of(declaration).alias_of or None


@extend_schema_serializer(component_name="Page")
class RecordListSerializer(Serializer):
    """One page of records, with the address of the next."""

    results = RecordSummarySerializer(many=True)
    next = serializers.CharField(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField(), required=False)
    total = serializers.IntegerField(required=False, help_text="Only with sort=relevance")
    total_is_exact = serializers.BooleanField(required=False, help_text="If not, more match")
    matched = serializers.CharField(
        required=False, help_text=f"One of: {', '.join(one.label for one in Leniency)}"
    )

    def to_representation(self, instance: Any) -> Any:
        for declaration, status in with_statuses(instance["results"]):
            declaration.known_status = status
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
        return list(map(_NOTICE.to_representation, status_of(declaration).updates))

    @extend_schema_field(ClaimSerializer(many=True))
    def get_claimed_updates(self, declaration: Declaration) -> Any:
        return list(map(_CLAIM.to_representation, status_of(declaration).claims))

    def get_metadata(self, declaration: Declaration) -> dict[str, Any]:
        description: Description = declaration.description
        return description.in_format_1()

    def get_work(self, declaration: Declaration) -> dict[str, Any]:
        description: Description = declaration.description
        return description.as_record()


# Making a serializer's fields takes longer than using them. These hold nothing of any request.
_NOTICE, _CLAIM, _RECORD = NoticeSerializer(), ClaimSerializer(), RecordSerializer()


class Records(PublicView):
    """Lists the records that match all the filters: the newest first, or the best."""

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
        page: dict[str, object] = {"warnings": filters.warnings()}
        if filters.is_ranked:
            results, cursor = filters.ranked_page()
            found = summaries_of(results.ids)
            page |= {
                "total": results.total,
                "total_is_exact": results.total_is_exact,
                "matched": results.leniency.label,
            }
        else:
            found, cursor = filters.page()
        page |= {"results": found, "next": next_link(request, cursor)}
        return Response(RecordListSerializer(page).data)


class Record(PublicView):
    """Gives a DOI's metadata, its status and the notices that update it."""

    @extend_schema(responses=RecordSerializer, summary="One DOI's record")
    def get(self, request: Request, doi: str) -> Response:
        return Response(_RECORD.to_representation(declaration_or_404(doi)))


def declaration_or_404(doi: str) -> Declaration:
    """Return the declaration of a DOI as it stands in a path, or raise Http404."""
    declaration = declaration_named(names.without_label(doi))
    if declaration is None:
        raise Http404(f"There is no metadata for {doi} here; check the name.")
    return declaration


def next_link(request: Request, cursor: int | None) -> str | None:
    """Return the request's address with this cursor, or None after the last page."""
    return replace_query_param(request.build_absolute_uri(), "cursor", cursor) if cursor else None
