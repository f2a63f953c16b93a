"""Writes DOIs and drafts as the resource objects of DataCite's JSON:API."""

import base64
import string
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from django.conf import settings
from django.http import QueryDict

from deposits.api.datacite import errors
from deposits.api.datacite.operations import MDS_CHANNEL, REST_CHANNEL
from deposits.api.datacite.records import Background, Doi, backgrounds_of
from deposits.api.datacite.states import State
from metadata.models import Citation
from ra.members.models import Member
from schemas import datacite, names
from schemas.datacite.json_writer import with_names_only
from schemas.faults import quoted

Json = dict[str, Any]

# The parameters that `Shape.of` reads.
SHAPE_PARAMETERS = frozenset({"publisher", "affiliation", "detail", "include", "fields[dois]"})

_LOWER_CASE_ASCII = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)
_SOURCES = {MDS_CHANNEL: "mds", REST_CHANNEL: "api"}
_INCLUDED = ("client", "media")
_ONLY_IN_DETAIL = ("prefix", "suffix", "alternateIdentifiers")
_MOST_CITATIONS = 1_000
# Each relationship, with its count's attribute and the relation types that make it up.
_RELATIONSHIPS = {
    "references": ("referenceCount", ("References", "Cites", "IsSupplementedBy")),
    "parts": ("partCount", ("HasPart",)),
    "partOf": ("partOfCount", ("IsPartOf",)),
    "versions": ("versionCount", ("HasVersion",)),
    "versionOf": ("versionOfCount", ("IsVersionOf",)),
}


@dataclass(frozen=True)
class Shape:
    """How the query string wants records to be written."""

    publisher_object: bool
    affiliation_objects: bool
    # Whether to give the XML and every relationship, as is always done for a single record.
    detail: bool
    include: frozenset[str]
    # The only attributes to give. All are given if it is empty.
    fields: frozenset[str]

    @classmethod
    def of(cls, query: QueryDict, *, is_list: bool = False) -> "Shape":
        """Return the shape that a request asks for. Raises ProblemError (400)."""
        if not query:
            return _LIST_SHAPE if is_list else _RECORD_SHAPE
        include = _names_in(query.get("include") or "")
        for name in include.difference(_INCLUDED):
            raise errors.bad_parameter("include", f"has {quoted(name)}; use client or media")
        return cls(
            publisher_object=_is_set(query, "publisher"),
            affiliation_objects=_is_set(query, "affiliation"),
            detail=_is_set(query, "detail") or not is_list,
            include=include,
            fields=_names_in(query.get("fields[dois]") or ""),
        )


_LIST_SHAPE = Shape(False, False, detail=False, include=frozenset(), fields=frozenset())
_RECORD_SHAPE = Shape(False, False, detail=True, include=frozenset(), fields=frozenset())


def lower_case(name: str) -> str:
    """Return a DOI as REST spells it. Only A to Z fold, as any other change makes another name."""
    return name.translate(_LOWER_CASE_ASCII)


def timestamp(moment: datetime) -> str:
    """Return a time as `2020-10-15T04:42:18.000Z`."""
    return moment.astimezone(UTC).isoformat(timespec="seconds").replace("+00:00", ".000Z")


def resources(dois: Sequence[Doi], shape: Shape) -> list[Json]:
    """Return the resource object of each DOI or draft."""
    pairs = zip(dois, backgrounds_of(dois), strict=True)
    return [_resource(doi, shape, background) for doi, background in pairs]


def included(dois: Sequence[Doi], shape: Shape) -> list[Json]:
    """Return the related resource objects that the request asks for with `include`."""
    found: list[Json] = []
    if "client" in shape.include:
        for member in Member.objects.filter(pk__in={doi.owner_id for doi in dois if doi.owner_id}):
            attributes = {"name": member.name}
            found.append({"id": str(member.pk), "type": "clients", "attributes": attributes})
    if "media" in shape.include:
        for doi in dois:
            for link, entry in zip(_media_links(doi), doi.media, strict=True):
                found.append({**link, "attributes": {"url": entry.url, "mediaType": entry.type}})
    return found


def _resource(doi: Doi, shape: Shape, background: Background) -> Json:
    name = lower_case(doi.name)
    stated, xml = doi.attributes_and_xml() if shape.detail else (doi.attributes(), "")
    metadata = with_names_only(
        stated,
        publisher=not shape.publisher_object,
        affiliations=not shape.affiliation_objects,
    )
    related = _related_dois(metadata)
    handle_id = doi.handle.pk if doi.handle else 0
    prefix, _, suffix = name.partition("/")
    attributes = {
        **metadata,
        "doi": name,
        "prefix": prefix,
        "suffix": suffix,
        **_registration(doi, metadata),
        "source": _source(doi, background.channel),
        # The agency takes no usage reports.
        "viewCount": 0,
        "downloadCount": 0,
        "citationCount": background.citation_count,
        **{_RELATIONSHIPS[kind][0]: len(targets) for kind, targets in related.items()},
    }
    client = {"id": str(doi.owner_id), "type": "clients"} if doi.owner_id else None
    relationships: Json = {"client": {"data": client}}
    if shape.detail:
        attributes["xml"] = base64.b64encode(xml.encode()).decode()
        related["citations"] = _citing_dois(handle_id) if attributes["citationCount"] else []
        agency = doi.item.agency if doi.item else settings.RA_DOI
        relationships["provider"] = {"data": {"id": agency, "type": "providers"}}
        relationships["media"] = {"data": _media_links(doi)}
        for kind, targets in related.items():
            relationships[kind] = {"data": [{"id": target, "type": "dois"} for target in targets]}
    else:
        for key in _ONLY_IN_DETAIL:
            del attributes[key]
    if shape.fields:
        attributes = {key: value for key, value in attributes.items() if key in shape.fields}
    return {"id": name, "type": "dois", "attributes": attributes, "relationships": relationships}


def _registration(doi: Doi, metadata: Json) -> Json:
    """Return the attributes that are about the DOI, and not about the work."""
    year = metadata["publicationYear"]
    withdrawal = doi.handle.withdrawal if doi.handle else ""
    return {
        "url": doi.url or None,
        "contentUrl": list(dict.fromkeys(entry.url for entry in doi.media)) or None,
        "state": doi.state,
        "isActive": doi.state == State.FINDABLE,
        "reason": withdrawal or None,
        "schemaVersion": datacite.KERNEL_4 if doi.description else None,
        # DataCite counts from 0.
        "metadataVersion": doi.item.issue_number - 1 if doi.item else 0,
        "created": timestamp(doi.created),
        "registered": None if doi.draft else timestamp(doi.created),
        "updated": timestamp(doi.updated),
        "published": str(year) if year else None,
    }


def _source(doi: Doi, channel: str | None) -> str | None:
    """Return how the DOI or the draft was created."""
    if doi.draft:
        channel = doi.draft.changes.values_list("channel", flat=True).first()
    return _SOURCES.get(channel or "", channel)


def _related_dois(metadata: Json) -> dict[str, list[str]]:
    """Return the DOIs of each relationship, as the record itself states them."""
    to_dois = [
        entry
        for entry in metadata["relatedIdentifiers"]
        if entry.get("relatedIdentifierType") == "DOI" and entry.get("relatedIdentifier")
    ]
    related = {}
    for kind, (_, relation_types) in _RELATIONSHIPS.items():
        targets = (
            lower_case(names.as_typed(entry["relatedIdentifier"]))
            for entry in to_dois
            if entry["relationType"] in relation_types
        )
        related[kind] = list(dict.fromkeys(targets))
    return related


def _citing_dois(handle_id: int) -> list[str]:
    citations = Citation.objects.filter(cited_id=handle_id).order_by("citing_id")
    citing = citations.values_list("citing__name", flat=True).distinct()[:_MOST_CITATIONS]
    return [lower_case(name) for name in citing]


def _media_links(doi: Doi) -> list[Json]:
    name = lower_case(doi.name)
    return [{"id": f"{name}#{number}", "type": "media"} for number in range(1, len(doi.media) + 1)]


def _is_set(query: QueryDict, name: str) -> bool:
    return (query.get(name) or "").lower() in ("true", "1")


def _names_in(text: str) -> frozenset[str]:
    return frozenset(name.strip() for name in text.split(",") if name.strip())
