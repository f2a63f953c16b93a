"""Reads what one Crossref element says of its own work. `containers` adds what it stands in."""

from collections.abc import Callable
from functools import cache
from itertools import islice
from typing import Any

from schemas.crossref import people
from schemas.crossref.children import Children, name_of
from schemas.crossref.dates import dates_of, iso_date, number
from schemas.crossref.genres import genre_of
from schemas.crossref.identifiers import designators_in
from schemas.crossref.texts import TEXT_KINDS, language_of, read_text, titles_of
from schemas.dictionary import shipped
from schemas.model.work import Event, Format, Removal, Review, SharingPolicy, Subject, Text
from schemas.xml.elements import Element, text_of

# Some of a work's fields, by name.
Fields = dict[str, Any]

# The elements whose text is one field of the work.
TEXT_FIELDS = {
    "volume": "volume",
    "issue": "issue",
    "special_numbering": "special_numbering",
    "component_number": "chapter",
    "edition_number": "edition",
    "series_number": "series_number",
    "part_number": "part_number",
    "contract_number": "contract_number",
    "group_title": "group_title",
}
# The attributes whose value is one field of the work.
_ATTRIBUTE_FIELDS = {
    **dict.fromkeys(("type", "component_type", "dataset_type", "book_type"), "subtype"),
    "publication_type": "coverage",
    "publication_status": "publication_status",
    "parent_relation": "parent_relation",
    "level_sequence_number": "level",
    "reg-agency": "agency",
}
# The genres whose outer element, such as <book>, has attributes that are about them.
_WITH_OUTER_ATTRIBUTES = ("book", "report", "standard")


def own_fields(element: Element, children: Children) -> Fields:
    """Return an element's fields, but for its identifiers and contributors, which are checked."""
    genre, language = genre_of(element), language_of(element)
    fields: Fields = {
        "type": _creation_type(genre),
        "genre": genre,
        "language": language,
        "titles": titles_of(children, language),
        "dates": dates_of(children),
    }
    attributes, outer = element.items(), element.getparent()
    if genre in _WITH_OUTER_ATTRIBUTES and outer is not None:
        attributes += outer.items()
    for name, value in attributes:
        if name in _ATTRIBUTE_FIELDS:
            fields[_ATTRIBUTE_FIELDS[name]] = value.strip()
    for name, elements in children.items():
        if name in TEXT_FIELDS:
            fields[TEXT_FIELDS[name]] = text_of(elements[0])
        elif name in _READERS:
            fields |= _READERS[name](elements)
    if descriptions := _descriptions(children):
        fields["descriptions"] = descriptions
    if genre == "peer-review":
        fields["review"] = _review(element, children)
    if genre == "proceedings":
        fields["event"] = _event(conference_of(element).within("event_metadata"))
    return fields


def conference_of(proceedings: Element) -> Children:
    """Return the elements that stand before some proceedings: the editors and the event."""
    before = Children(None)
    for sibling in islice(proceedings.itersiblings(preceding=True), 2):
        before[name_of(sibling.tag)] = [sibling]
    return before


@cache
def _creation_type(genre: str) -> str:
    return shipped().from_mapping("creationType", "crossref", genre) or "Serial"


def _descriptions(children: Children) -> tuple[Text, ...]:
    texts = [
        read_text(element, kind)
        for name, kind in TEXT_KINDS.items()
        if name in children
        for element in children[name]
    ]
    if "version_info" in children:
        notes = children.within("version_info").all("description")
        texts += [read_text(element, "version") for element in notes]
    return tuple([text for text in texts if text.text])


def _pages(elements: list[Element]) -> Fields:
    pages = Children(elements[0])
    return {name: pages.text(name) for name in ("first_page", "last_page", "other_pages")}


def _url_facts(elements: list[Element]) -> Fields:
    resource = Children(elements[0]).first("resource")
    if resource is None or not resource.keys():
        return {}
    return {
        "url_media_type": resource.get("mime_type", ""),
        "url_version": resource.get("content_version", ""),
    }


def _formats(elements: list[Element]) -> Fields:
    return {"formats": tuple(Format(text_of(one), one.get("mime_type", "")) for one in elements)}


def _archives(elements: list[Element]) -> Fields:
    return {"archives": tuple(filter(None, (archive.get("name") for archive in elements[0])))}


def _removals(elements: list[Element]) -> Fields:
    removals = []
    for status in elements:
        reasons = tuple(read_text(reason, "description") for reason in status)
        removals.append(Removal(status.get("type", ""), status.get("date", ""), reasons))
    return {"removals": tuple(removals)}


def _sharing_policies(elements: list[Element]) -> Fields:
    policies = (
        SharingPolicy(tuple(map(text_of, policy)), policy.get("start_date", ""))
        for policy in elements[0]
    )
    return {"sharing_policies": tuple(policies)}


def _review(element: Element, children: Children) -> Review:
    return Review(
        stage=element.get("stage", ""),
        recommendation=element.get("recommendation", ""),
        revision_round=element.get("revision-round", ""),
        running_number=children.text("running_number"),
    )


def _event(children: Children) -> Event | None:
    if not children:
        return None
    dates = children.first("conference_date")
    return Event(
        name=children.text("conference_name"),
        theme=children.text("conference_theme"),
        acronym=children.text("conference_acronym"),
        sponsors=tuple(children.texts("conference_sponsor")),
        number=children.text("conference_number"),
        location=children.text("conference_location"),
        dates=text_of(dates),
        start="" if dates is None else _event_day(dates, "start"),
        end="" if dates is None else _event_day(dates, "end"),
    )


def _event_day(dates: Element, which: str) -> str:
    """Return the first or the last day of an event. An end with no year or month has the start's."""
    year, month, day = (
        number(dates.get(f"{which}_{part}", "")) for part in ("year", "month", "day")
    )
    if day:
        month = month or number(dates.get("start_month", ""))
    if month:
        year = year or number(dates.get("start_year", ""))
    return iso_date(year, month, day)


# For each further element, what reads all the children of that name into some fields.
_READERS: dict[str, Callable[[list[Element]], Fields]] = {
    "pages": _pages,
    "doi_data": _url_facts,
    "format": _formats,
    "archive_locations": _archives,
    "status": _removals,
    "scn_policies": _sharing_policies,
    "journal_volume": lambda found: {"volume": Children(found[0]).text("volume")},
    "version_info": lambda found: {"version": Children(found[0]).text("version")},
    "noisbn": lambda found: {"no_isbn_reason": found[0].get("reason", "")},
    "degree": lambda found: {"degrees": tuple(filter(None, map(text_of, found)))},
    "proceedings_subject": lambda found: {"subjects": (Subject(text_of(found[0])),)},
    "publisher": lambda found: {"publishers": tuple(map(people.publisher_of, found))},
    "institution": lambda found: {"institutions": tuple(map(people.institution_of, found))},
    "standards_body": lambda found: {"standards_body": people.standards_body_of(found[0])},
    "designators": lambda found: {"designators": designators_in(found[0])},
}
