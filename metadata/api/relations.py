"""/api/relations/{doi}, /api/references/{doi} and /api/cited-by/{doi}."""

import msgspec
from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from metadata.api.records import (
    PagingSerializer,
    RecordListSerializer,
    Serializer,
    declaration_or_404,
    next_link,
)
from metadata.dictionary import dictionary
from metadata.references import cited_by
from metadata.relations.walk import Walk
from ra.members.rate_limits import limit_anonymous
from ra.web.api import PublicView
from schemas.dictionary.vocabulary import own_name
from schemas.faults import use_one_of


class RelationQuerySerializer(PagingSerializer):
    """Which of a DOI's relations to follow, and how far."""

    rows = serializers.IntegerField(default=200, min_value=1, max_value=1_000)
    relator = serializers.CharField(
        required=False, max_length=100, help_text="Takes in the relators under it"
    )
    direction = serializers.ChoiceField(["out", "in", "both"], default="out")
    transitive = serializers.BooleanField(default=False)

    def validate_relator(self, asked: str) -> str:
        known = dictionary().lists["relator"].terms
        if asked not in known:
            if (name := own_name("relator", asked)) in known:
                return name
            raise serializers.ValidationError(
                f"This relator is unknown; {use_one_of(asked, known)}."
            )
        return asked


class EdgeSerializer(Serializer):
    """A relation, read as "source relator target"."""

    doi = serializers.CharField(allow_null=True, help_text="The far end, if it is a DOI")
    source = serializers.CharField()  # type: ignore[assignment]
    relator = serializers.CharField()
    target = serializers.CharField()
    scheme = serializers.CharField(help_text="Of the target")
    name = serializers.CharField(help_text="Of the far end")
    depth = serializers.IntegerField()


@extend_schema_serializer(component_name="Edges")
class RelationListSerializer(Serializer):
    """One page of relations, nearest first."""

    results = EdgeSerializer(many=True)
    next = serializers.CharField(allow_null=True)
    truncated = serializers.BooleanField(help_text="Whether the walk stopped at its limit")


class ReferenceSerializer(Serializer):
    """One entry of a work's reference list."""

    key = serializers.CharField()
    doi = serializers.CharField(allow_null=True, help_text="What it has been matched to so far")
    reference = serializers.DictField(help_text="As deposited")


@extend_schema_serializer(component_name="Cited")
class ReferenceListSerializer(Serializer):
    """A work's whole reference list."""

    results = ReferenceSerializer(many=True)
    next = serializers.CharField(allow_null=True)


class Relations(PublicView):
    """Lists the typed relations that lead from a DOI, to it, or both."""

    @extend_schema(
        parameters=[RelationQuerySerializer],
        responses=RelationListSerializer,
        summary="A DOI's relations",
    )
    def get(self, request: Request, doi: str) -> Response:
        limit_anonymous(request)
        form = RelationQuerySerializer(data=request.GET.dict())
        form.is_valid(raise_exception=True)
        query = form.validated_data
        name = declaration_or_404(doi).name
        edges = []
        truncated = False
        for direction in ("out", "in"):
            if query["direction"] in (direction, "both"):
                walk = Walk(dictionary(), query.get("relator"), inward=direction == "in")
                edges += walk.edges(name, transitive=query["transitive"])
                truncated = truncated or walk.truncated
        start = query.get("cursor", 0)
        end = start + query["rows"]
        page = {
            "results": edges[start:end],
            "next": next_link(request, end if end < len(edges) else None),
            "truncated": truncated,
        }
        return Response(RelationListSerializer(page).data)


class References(PublicView):
    """Lists a work's references, each with the DOI that it was matched to."""

    @extend_schema(responses=ReferenceListSerializer, summary="What a DOI cites")
    def get(self, request: Request, doi: str) -> Response:
        results = [
            {"key": reference.key, "doi": matched, "reference": msgspec.to_builtins(reference)}
            for reference, matched in cited_by.references_of(declaration_or_404(doi))
        ]
        return Response({"results": results, "next": None})


class CitedBy(PublicView):
    """Lists the records with a reference that was matched to this DOI."""

    @extend_schema(
        parameters=[PagingSerializer], responses=RecordListSerializer, summary="What cites a DOI"
    )
    def get(self, request: Request, doi: str) -> Response:
        form = PagingSerializer(data=request.GET.dict())
        form.is_valid(raise_exception=True)
        rows = form.validated_data["rows"]
        after = form.validated_data.get("cursor", 0)
        found = cited_by.citer_cards(declaration_or_404(doi), rows + 1, after)
        cursor = found[rows - 1].id if len(found) > rows else None
        return Response(
            RecordListSerializer({"results": found[:rows], "next": next_link(request, cursor)}).data
        )
