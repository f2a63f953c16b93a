"""DataCite's titles, subjects, dates, rights, descriptions and places."""

import re
from collections.abc import Iterator

from metadata.formats.datacite.values import lang, uri
from metadata.formats.facts import SEASONS, Facts, unique
from metadata.formats.item import Item
from metadata.formats.status_notes import notes_about
from metadata.formats.xml import add, add_if
from schemas.datacite.terms import DATE_TYPES, DESCRIPTION_TYPES
from schemas.model.work import Date, Point, Polygon, Work
from schemas.text.rich import to_plain
from schemas.xml.elements import Element

_TITLE_TYPES = {
    "translated": "TranslatedTitle",
    "subtitle": "Subtitle",
    "other": "Other",
}
_DATE_TYPES_BY_KIND = {"posted": "Available", "approved": "Accepted"}
_DEGREES = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?")
_FEWEST_POLYGON_POINTS = 4


def add_titles(parent: Element, work: Work, stand_in: str = "") -> None:
    """Add the main title, and then the others. A work that has none gets the stand-in."""
    holder, main = add(parent, "titles"), work.main_title
    if not (main and main.text):
        add_if(holder, "title", stand_in)
    for title in sorted(work.titles, key=lambda title: title is not main):
        title_type = "" if title is main else _TITLE_TYPES.get(title.kind, "AlternativeTitle")
        language = lang(title.language)
        add_if(holder, "title", to_plain(title.text), titleType=title_type, **language)
        add_if(holder, "title", to_plain(title.subtitle), titleType="Subtitle", **language)


def add_subjects(root: Element, facts: Facts) -> None:
    """Add the keywords and the terms of classifications."""
    holder = add(root, "subjects")
    for subject in facts.subjects:
        add(
            holder,
            "subject",
            subject.text,
            subjectScheme=subject.scheme,
            schemeURI=uri(subject.scheme_uri),
            valueURI=uri(subject.uri),
            classificationCode=uri(subject.code),
            **lang(subject.language),
        )


def add_dates(root: Element, item: Item) -> None:
    """Add the date to cite, the work's other dates, and those of its retraction and updates."""
    holder = add(root, "dates")
    for value, date_type, information in dict.fromkeys(_dates(item)):
        add_if(holder, "date", value, dateType=date_type, dateInformation=information)


def add_sizes_and_formats(root: Element, work: Work) -> None:
    """Add <sizes> and <formats>."""
    sizes, formats = add(root, "sizes"), add(root, "formats")
    for size in work.sizes:
        add_if(sizes, "size", size)
    for text in unique(text for form in work.formats for text in (form.media_type, form.text)):
        add(formats, "format", text)


def add_rights(root: Element, facts: Facts) -> None:
    """Add each licence once, though it may be stated for several versions of the work."""
    holder, seen = add(root, "rightsList"), set()
    for licence in facts.licences:
        text = licence.name or licence.url or licence.identifier or "Free to read"
        if (text, licence.url) in seen:
            continue
        seen.add((text, licence.url))
        add(
            holder,
            "rights",
            text,
            rightsURI=uri(licence.url),
            rightsIdentifier=licence.identifier,
            rightsIdentifierScheme=licence.identifier_scheme,
            schemeURI=uri(licence.scheme_uri),
            **lang(licence.language),
        )


def add_descriptions(root: Element, item: Item) -> None:
    """Add the abstracts and other passages, and in words what the schema has no element for."""
    facts, holder = item.facts, add(root, "descriptions")
    project_texts = [text for project in facts.work.projects for text in project.descriptions]
    for text in (*facts.descriptions, *project_texts):
        if text is facts.abstract:
            description_type = "Abstract"
        elif text.subtype:
            description_type = "Other"
        else:
            description_type = DESCRIPTION_TYPES.find(text.kind) or "Other"
        plain = to_plain(text.text)
        add_if(
            holder, "description", plain, descriptionType=description_type, **lang(text.language)
        )
    for note in (*notes_about(item), *(f"Degree: {degree}" for degree in facts.work.degrees)):
        add(holder, "description", note, descriptionType="Other")


def add_places(root: Element, work: Work) -> None:
    """Add the places, without any shape whose coordinates the schema would refuse."""
    holder = add(root, "geoLocations")
    for place in work.places:
        location = add(holder, "geoLocation")
        add_if(location, "geoLocationPlace", place.name or place.country)
        if place.point and _is_on_earth(place.point):
            _add_point(location, "geoLocationPoint", place.point)
        if place.box and _is_on_earth(place.box.south_west, place.box.north_east):
            box = add(location, "geoLocationBox")
            add(box, "westBoundLongitude", place.box.south_west.longitude)
            add(box, "eastBoundLongitude", place.box.north_east.longitude)
            add(box, "southBoundLatitude", place.box.south_west.latitude)
            add(box, "northBoundLatitude", place.box.north_east.latitude)
        for polygon in place.polygons:
            _add_polygon(location, polygon)


def _dates(item: Item) -> Iterator[tuple[str, str, str]]:
    """Yield each date's value, its type, and what else there is to say of it."""
    facts = item.facts
    if facts.issued:
        yield facts.issued.iso, "Issued", facts.issued.note or SEASONS.get(facts.issued.season, "")
    project_dates = [date for project in facts.work.projects for date in project.dates]
    for date in (*facts.work.dates, *project_dates):
        if date is not facts.issued or date.kind not in ("published", "posted"):
            yield _typed(date)
    if facts.event:
        yield "/".join(unique((facts.event.start, facts.event.end))), "Other", "Conference"
    yield from notice_dates(item)


def notice_dates(item: Item) -> Iterator[tuple[str, str, str]]:
    """Yield the date, the date type and the label of each notice about the work."""
    for notice in item.status.updates:
        yield notice.date, "Withdrawn" if notice.retracts else "Updated", notice.label


def _typed(date: Date) -> tuple[str, str, str]:
    if date.kind in ("born", "died", "formed", "dissolved"):
        return date.value, "Other", f"{date.kind.capitalize()} {date.note}".strip()
    if date.kind == "published":
        date_type = "Available" if date.medium == "online" else "Other"
        return date.value, date_type, date.note or f"Published {date.medium}".strip()
    if date_type := DATE_TYPES.find(_DATE_TYPES_BY_KIND.get(date.kind, date.kind)):
        return date.value, date_type, date.note
    return date.value, "Other", date.note or date.kind.capitalize()


def _add_polygon(location: Element, polygon: Polygon) -> None:
    if len(polygon.points) < _FEWEST_POLYGON_POINTS or not _is_on_earth(*polygon.points):
        return
    holder = add(location, "geoLocationPolygon")
    for point in polygon.points:
        _add_point(holder, "polygonPoint", point)
    if polygon.inside and _is_on_earth(polygon.inside):
        _add_point(holder, "inPolygonPoint", polygon.inside)


def _add_point(parent: Element, tag: str, point: Point) -> None:
    holder = add(parent, tag)
    add(holder, "pointLongitude", point.longitude)
    add(holder, "pointLatitude", point.latitude)


def _is_on_earth(*points: Point) -> bool:
    return all(_is_within(p.latitude, 90) and _is_within(p.longitude, 180) for p in points)


def _is_within(degrees: str, limit: int) -> bool:
    return bool(_DEGREES.fullmatch(degrees)) and abs(float(degrees)) <= limit
