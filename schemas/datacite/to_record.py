"""Makes the stored record from DataCite's properties. `from_record` gives them back."""

import datetime
from contextlib import suppress
from itertools import zip_longest

from schemas.datacite import descriptions, people, vocabulary
from schemas.datacite.containers import with_container
from schemas.datacite.schema import Properties
from schemas.datacite.terms import DATE_TYPES, TITLE_KINDS
from schemas.model.description import Description
from schemas.model.parts import Funding, Licence, Parts, Relation
from schemas.model.people import Organization
from schemas.model.work import Box, Date, Format, Place, Point, Polygon, Subject, Title, Work
from schemas.text.rich import NO_TEXT, from_plain

SOURCE = "datacite"
# The kind of the date that stands for `publicationYear`. No `dateType` has this name.
PUBLISHED = "published"

# A format is free text. Only these are passed on as media types, since Crossref has a closed list.
_MEDIA_TYPES = frozenset(
    """application/json application/pdf application/xml application/zip audio/mpeg image/gif
    image/jpeg image/png image/tiff text/csv text/html text/plain text/xml video/mp4""".split()
)


def description_of(doi: str, properties: Properties) -> Description:
    """Return the record for some checked properties.

    DataCite's record is a whole statement, so it clears the relations, funding and licences that
    it does not have.
    """
    get = properties.get
    types = get("types", {})
    general, words = types.get("resourceTypeGeneral", ""), types.get("resourceType", "")
    publishers: tuple[Organization, ...] = ()
    if get("publisher"):
        publishers = (people.organization_of(properties["publisher"], "publisherIdentifier"),)
    work = Work(
        type=vocabulary.creation_type(general, words),
        source=SOURCE,
        general_type=general,
        type_in_words=words,
        titles=_titles(get("titles", [])),
        contributors=people.contributors_of(properties),
        descriptions=tuple(
            descriptions.text_of(entry) for entry in get("descriptions", ()) if entry
        ),
        dates=_dates(properties),
        language=get("language", ""),
        identifiers=tuple(
            people.identifier_of(entry["identifierType"], entry["identifier"])
            for entry in get("identifiers", ())
            if "identifier" in entry
        ),
        subjects=tuple(_subject(entry) for entry in get("subjects", ()) if entry),
        publishers=publishers,
        version=get("version", ""),
        sizes=tuple(entry["size"] for entry in get("sizes", ()) if entry),
        formats=tuple(_format(entry["format"]) for entry in get("formats", ()) if entry),
        places=tuple(place for entry in get("geoLocations", ()) for place in _places(entry)),
    )
    relations = _relations(properties)
    parts = Parts(
        relations=relations,
        funding=tuple(_funding(entry) for entry in get("fundingReferences", ()) if entry),
        licences=tuple(filter(None, map(_licence, get("rightsList", ())))),
    )
    is_named = bool(work.titles and work.titles[0].text)
    return Description(
        parts=parts,
        stored_work=with_container(work, relations),
        fallback_name="" if is_named else doi,
    )


def _titles(entries: list[Properties]) -> tuple[Title, ...]:
    """Return the titles. A subtitle that follows a main title in its language is joined to it."""
    titles: list[Title] = []
    for entry in entries:
        if "title" not in entry:
            continue
        text, language = from_plain(entry["title"]), entry.get("lang", "")
        kind = TITLE_KINDS[entry.get("titleType", "")]
        last = titles[-1] if titles else None
        if last and kind == "subtitle" and last == Title(last.text, language=language):
            titles[-1] = Title(last.text, text, language=language)
        else:
            titles.append(Title(text, kind=kind, language=language))
    if entries and not titles:
        # An empty title is valid, and a missing one is not, so the record tells them apart.
        return (Title(NO_TEXT),)
    return tuple(titles)


def _dates(properties: Properties) -> tuple[Date, ...]:
    """Return the date to cite, and then those that were deposited."""
    dates = [
        Date(
            DATE_TYPES.stored[entry["dateType"]],
            entry["date"],
            note=entry.get("dateInformation", ""),
        )
        for entry in properties.get("dates", ())
        if "date" in entry
    ]
    if year := properties.get("publicationYear"):
        dates.insert(0, Date(PUBLISHED, _day_of_issue(dates, year)))
    return tuple(dates)


def _day_of_issue(dates: list[Date], year: str) -> str:
    """Return the year of publication, with the month and day of an `Issued` date in that year."""
    for date in dates:
        if date.kind == "issued" and date.iso.startswith(year) and "/" not in date.value:
            with suppress(ValueError):
                datetime.date(*[*date.parts, 1, 1][:3])
                return date.iso
    return year


def _subject(entry: Properties) -> Subject:
    return Subject(
        entry.get("subject", ""),
        scheme=entry.get("subjectScheme", ""),
        scheme_uri=entry.get("schemeUri", ""),
        uri=entry.get("valueUri", ""),
        code=entry.get("classificationCode", ""),
        language=entry.get("lang", ""),
    )


def _format(text: str) -> Format:
    return Format(media_type=text) if text in _MEDIA_TYPES else Format(text)


def _places(location: Properties) -> list[Place]:
    """Return a location as one place, or as several if it has several names, points or boxes."""
    names = [entry for entry in location.get("geoLocationPlace", ()) if "geoLocationPlace" in entry]
    points = [_point(entry) for entry in location.get("geoLocationPoint", ()) if entry]
    boxes = [_box(entry) for entry in location.get("geoLocationBox", ()) if entry]
    polygons = tuple(_polygon(entry) for entry in location.get("geoLocationPolygon", ()) if entry)
    places = []
    for name, point, box, shapes in zip_longest(
        names, points, boxes, [polygons] if polygons else []
    ):
        text, language = (name["geoLocationPlace"], name.get("lang", "")) if name else ("", "")
        places.append(Place(text, point=point, box=box, polygons=shapes or (), language=language))
    return places


def _point(entry: Properties) -> Point:
    return Point(entry["pointLatitude"], entry["pointLongitude"])


def _box(entry: Properties) -> Box:
    return Box(
        Point(entry["southBoundLatitude"], entry["westBoundLongitude"]),
        Point(entry["northBoundLatitude"], entry["eastBoundLongitude"]),
    )


def _polygon(entry: Properties) -> Polygon:
    inside = entry.get("inPolygonPoint")
    return Polygon(tuple(map(_point, entry["polygonPoints"])), _point(inside) if inside else None)


def _funding(entry: Properties) -> Funding:
    return Funding(
        funder=entry["funderName"],
        identifiers=(entry["funderIdentifier"],) if "funderIdentifier" in entry else (),
        awards=(entry["awardNumber"],) if "awardNumber" in entry else (),
        identifier_scheme=entry.get("funderIdentifierType", ""),
        scheme_uri=entry.get("schemeUri", ""),
        award_uri=entry.get("awardUri", ""),
        award_title=entry.get("awardTitle", ""),
        award_language=entry.get("lang", "") if "awardTitle" in entry else "",
    )


def _licence(entry: Properties) -> Licence | None:
    """Return a statement of rights, or None for one that names none."""
    licence = Licence(
        url=entry.get("rightsUri", ""),
        name=entry.get("rights", ""),
        identifier=entry.get("rightsIdentifier", ""),
        identifier_scheme=entry.get("rightsIdentifierScheme", ""),
        scheme_uri=entry.get("schemeUri", ""),
        language=entry.get("lang", ""),
    )
    return licence if licence.url or licence.name or licence.identifier else None


def _relations(properties: Properties) -> tuple[Relation, ...]:
    """Return the related identifiers, and then the related items."""
    relations = [
        _relation(entry, entry, "relatedIdentifier", None)
        for entry in properties.get("relatedIdentifiers", ())
        if "relatedIdentifier" in entry
    ]
    for entry in filter(None, properties.get("relatedItems", ())):
        identifier = entry.get("relatedItemIdentifier", {})
        relations.append(_relation(entry, identifier, "relatedItemIdentifier", _item(entry)))
    return tuple(relations)


def _relation(entry: Properties, identifier: Properties, key: str, item: Work | None) -> Relation:
    """Return a relation. `key` names the target in `identifier`."""
    target = identifier.get(key, "")
    scheme = identifier.get(f"{key}Type", "").lower() if target else ""
    title = next((one["title"] for one in entry.get("titles", ()) if "title" in one), "")
    return Relation(
        relator=vocabulary.relator(entry["relationType"]),
        target=target,
        scheme="uri" if scheme == "url" else scheme,
        description=title,
        datacite_type=entry["relationType"],
        target_type=entry.get("resourceTypeGeneral", ""),
        metadata_scheme=identifier.get("relatedMetadataScheme", ""),
        scheme_uri=identifier.get("schemeUri", ""),
        scheme_type=identifier.get("schemeType", ""),
        item=item,
        note=entry.get("relationTypeInformation", ""),
    )


def _item(entry: Properties) -> Work:
    number, number_type = entry.get("number", ""), entry.get("numberType", "")
    return Work(
        type=vocabulary.creation_type(entry["relatedItemType"]),
        general_type=entry["relatedItemType"],
        titles=_titles([title for title in entry.get("titles", ()) if "title" in title]),
        contributors=people.contributors_of(entry),
        dates=_dates(entry),
        publishers=(Organization(entry["publisher"]),) if "publisher" in entry else (),
        volume=entry.get("volume", ""),
        issue=entry.get("issue", ""),
        first_page=entry.get("firstPage", ""),
        last_page=entry.get("lastPage", ""),
        article_number=number if number_type == "Article" else "",
        chapter=number if number_type == "Chapter" else "",
        series_number="" if number_type in ("Article", "Chapter") else number,
        number_type=number_type,
        edition=entry.get("edition", ""),
    )
