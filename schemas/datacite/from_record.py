"""Gives back DataCite's properties from a record that was deposited in DataCite's form.

It may since have been edited in a form, and its relations, funding and licences may have been
replaced by a file of another format. What is written is the record as it stands.
"""

from collections.abc import Iterator
from typing import Any

from schemas.datacite import descriptions, people, vocabulary
from schemas.datacite.containers import with_edited_container
from schemas.datacite.schema import Properties
from schemas.datacite.terms import (
    DATE_TYPES,
    FUNDER_IDENTIFIER_TYPES,
    IDENTIFIER_TYPES,
    RELATION_TYPES,
    TITLE_KINDS,
)
from schemas.datacite.to_record import PUBLISHED
from schemas.datacite.values import is_uri
from schemas.dictionary import shipped
from schemas.model.description import Description
from schemas.model.parts import Funding, Licence, Relation
from schemas.model.work import Place, Point, Polygon, Subject, Work
from schemas.names import as_typed, to_path
from schemas.text.rich import to_plain

# DataCite's own mark for a required value that is not available.
UNAVAILABLE = "(:unav)"

_TITLE_TYPES = {kind: title_type for title_type, kind in TITLE_KINDS.items()}
# The schema repeats the funder for each award, so its length multiplies theirs.
_LONGEST_REPEATED_FUNDER = 1_000


def properties_of(description: Description) -> Properties:
    """Return the record's properties, without its DOI."""
    work, parts = description.work, description.parts
    relations = with_edited_container(work, parts.relations or ())
    properties = {
        **people.people_properties(work.contributors),
        "titles": _titles(work),
        "publicationYear": _year(work),
        "types": _types(work),
        "subjects": [_subject(subject) for subject in work.subjects],
        "dates": [
            {
                "date": date.value,
                "dateType": DATE_TYPES.find(date.kind) or "Other",
                "dateInformation": date.note,
            }
            for date in work.dates
            if date.kind != PUBLISHED
        ],
        "language": work.language,
        "identifiers": [
            {"identifier": identifier.value, "identifierType": people.scheme_of(identifier)}
            for identifier in work.identifiers
        ],
        "relatedIdentifiers": [_related_identifier(one) for one in relations if not _is_item(one)],
        "sizes": [{"size": size} for size in work.sizes],
        "formats": [{"format": form.media_type or form.text} for form in work.formats],
        "version": work.version,
        "rightsList": [_rights(licence) for licence in parts.licences or ()],
        "descriptions": [descriptions.description_properties(text) for text in work.descriptions],
        "geoLocations": [_location(place) for place in work.places],
        "fundingReferences": [entry for one in parts.funding or () for entry in _funding(one)],
        "relatedItems": [_related_item(one) for one in relations if _is_item(one)],
    }
    if work.publishers:
        publisher = people.organization_properties(work.publishers[0], "publisherIdentifier")
        properties["publisher"] = publisher
    return _without_empty_values(properties)


def _without_empty_values(properties: Properties) -> Properties:
    kept: Properties = {}
    for key, value in properties.items():
        pruned: Any = value
        if isinstance(value, dict):
            pruned = _without_empty_values(value)
        elif isinstance(value, list):
            pruned = [_without_empty_values(entry) for entry in value]
        if pruned:
            kept[key] = pruned
    return kept


def _types(work: Work) -> Properties:
    """Return the type as it was deposited, unless it has been changed since."""
    if vocabulary.creation_type(work.general_type, work.type_in_words) == work.type:
        return {"resourceTypeGeneral": work.general_type, "resourceType": work.type_in_words}
    return {"resourceTypeGeneral": shipped().mapped("creationType", work.type, "datacite")}


def _titles(work: Work) -> list[Properties]:
    entries = []
    for title in work.titles:
        title_type = _TITLE_TYPES.get(title.kind, "AlternativeTitle")
        language = {"lang": title.language}
        entries.append({"title": to_plain(title.text), "titleType": title_type, **language})
        if title.subtitle:
            entries.append({"title": to_plain(title.subtitle), "titleType": "Subtitle", **language})
    return entries


def _year(work: Work) -> str:
    return next((date.value[:4] for date in work.dates if date.kind == PUBLISHED), "")


def _subject(subject: Subject) -> Properties:
    return {
        "subject": subject.text,
        "subjectScheme": subject.scheme,
        "schemeUri": subject.scheme_uri,
        "valueUri": subject.uri,
        "classificationCode": subject.code,
        "lang": subject.language,
    }


def _location(place: Place) -> Properties:
    location: Properties = {}
    if place.name:
        location["geoLocationPlace"] = [{"geoLocationPlace": place.name, "lang": place.language}]
    if place.point:
        location["geoLocationPoint"] = [_point(place.point)]
    if place.box:
        box = {
            "westBoundLongitude": place.box.south_west.longitude,
            "eastBoundLongitude": place.box.north_east.longitude,
            "southBoundLatitude": place.box.south_west.latitude,
            "northBoundLatitude": place.box.north_east.latitude,
        }
        location["geoLocationBox"] = [box]
    location["geoLocationPolygon"] = [_polygon(polygon) for polygon in place.polygons]
    return location


def _point(point: Point) -> Properties:
    return {"pointLongitude": point.longitude, "pointLatitude": point.latitude}


def _polygon(polygon: Polygon) -> Properties:
    return {
        "polygonPoints": [_point(point) for point in polygon.points],
        "inPolygonPoint": _point(polygon.inside) if polygon.inside else {},
    }


def _rights(licence: Licence) -> Properties:
    address = licence.url if is_uri(licence.url) else ""
    name = licence.name
    if not (name or address or licence.identifier):
        name = licence.url or "Free to read"
    return {
        "rights": name,
        "rightsUri": address,
        "rightsIdentifier": licence.identifier,
        "rightsIdentifierScheme": licence.identifier_scheme,
        "schemeUri": licence.scheme_uri,
        "lang": licence.language,
    }


def _funding(funding: Funding) -> Iterator[Properties]:
    """Yield a funding reference for each award, or one for a funder that has none."""
    awards = [(number, funding.award_uri) for number in funding.awards]
    awards += [(doi, f"https://doi.org/{to_path(as_typed(doi))}") for doi in funding.grant_dois]
    longest = _LONGEST_REPEATED_FUNDER if len(awards) > 1 else None
    identifier = funding.identifiers[0][:longest] if funding.identifiers else ""
    for number, address in awards or [("", funding.award_uri)]:
        yield {
            "funderName": funding.funder[:longest] or identifier or UNAVAILABLE,
            "funderIdentifier": identifier,
            "funderIdentifierType": _funder_scheme(funding, identifier),
            "schemeUri": funding.scheme_uri,
            "awardNumber": number,
            "awardUri": address,
            "awardTitle": funding.award_title,
            "lang": funding.award_language,
        }


def _funder_scheme(funding: Funding, identifier: str) -> str:
    stated = FUNDER_IDENTIFIER_TYPES.find(funding.identifier_scheme)
    if stated or not identifier:
        return stated
    if "ror.org/" in identifier:
        return "ROR"
    return "Crossref Funder ID" if "10.13039/" in identifier or identifier.isdecimal() else "Other"


def identifier_type(relation: Relation) -> str:
    """Return DataCite's name for the scheme of a relation's target, or an empty string."""
    return "URL" if relation.scheme == "uri" else IDENTIFIER_TYPES.find(relation.scheme)


def _is_item(relation: Relation) -> bool:
    """Return whether only a related item can state the relation."""
    return relation.item is not None or not (relation.target and identifier_type(relation))


def _relation_type(relation: Relation) -> Properties:
    known = relation.datacite_type or RELATION_TYPES.find(relation.stated_as)
    if known := known or shipped().mapped("relator", relation.relator, "datacite"):
        return {"relationType": known, "relationTypeInformation": relation.note}
    return {"relationType": "Other", "relationTypeInformation": relation.relator}


def _target(relation: Relation, key: str) -> Properties:
    return {
        key: relation.target,
        f"{key}Type": identifier_type(relation),
        "relatedMetadataScheme": relation.metadata_scheme,
        "schemeUri": relation.scheme_uri,
        "schemeType": relation.scheme_type,
    }


def _related_identifier(relation: Relation) -> Properties:
    return {
        **_target(relation, "relatedIdentifier"),
        **_relation_type(relation),
        "resourceTypeGeneral": relation.target_type,
    }


def _related_item(relation: Relation) -> Properties:
    item = relation.item or Work("")
    return {
        "relatedItemType": _types(item)["resourceTypeGeneral"] or "Other",
        **_relation_type(relation),
        "relatedItemIdentifier": _target(relation, "relatedItemIdentifier"),
        **people.people_properties(item.contributors),
        "titles": _titles(item),
        "publicationYear": _year(item),
        "volume": item.volume,
        "issue": item.issue,
        "number": item.article_number or item.chapter or item.series_number,
        "numberType": item.number_type,
        "firstPage": item.first_page,
        "lastPage": item.last_page,
        "publisher": item.publishers[0].name if item.publishers else "",
        "edition": item.edition,
    }
