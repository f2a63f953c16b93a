"""Reads and writes <work>, which states a work field by field, beside the kernel that follows from it.

A work from a form or a table has no deposited file, and a kernel cannot hold its version, degree,
conference or dates. With <work>, an export gives it back whole.
"""

import datetime
from collections.abc import Mapping
from typing import Any, NamedTuple

from msgspec.structs import replace

from schemas.faults import quoted
from schemas.kernel.declaration_writer import add, add_rich_text
from schemas.model.conversions.work_to_kernel import kernel_of
from schemas.model.description import Description
from schemas.model.people import Contributor, Identifier, Organization
from schemas.model.work import Date, Event, Format, Place, Title, Work
from schemas.text.rich import read_markup
from schemas.text.rich.markup import has_markup
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, collapse, local_name

# The formats that a work can come in without a file that could be given back.
SOURCES = ("form", "table")


class _Shape(NamedTuple):
    """How an element stands for a stored value. An attribute is its field's name in camel case."""

    stored_class: type
    # The fields that are attributes, with spaces between them.
    attributes: str
    # The field that each child fills, by the child's tag.
    children: Mapping[str, str] = {}
    # The field that is the element's text.
    text: str = ""


_WORK_ATTRIBUTES = """type language registrant volume issue first_page last_page
    other_pages article_number chapter edition series_number version"""
_WORK_CHILDREN = {
    "titles": "titles",
    "contributor": "contributors",
    "date": "dates",
    "identifier": "identifiers",
    "publisher": "publishers",
    "institution": "institutions",
    "degree": "degrees",
    "event": "event",
    "size": "sizes",
    "format": "formats",
    "area": "places",
}
_ORGANIZATION = _Shape(
    Organization,
    "name country",
    {"identifier": "identifiers", "department": "departments", "place": "places"},
)
_SHAPES = {
    "work": _Shape(
        Work, f"{_WORK_ATTRIBUTES} source", _WORK_CHILDREN | {"container": "containers"}
    ),
    "container": _Shape(
        Work, f"{_WORK_ATTRIBUTES} genre", {"doi": "doi", "url": "url"} | _WORK_CHILDREN
    ),
    "titles": _Shape(Title, "kind language", {"title": "text", "subtitle": "subtitle"}),
    "contributor": _Shape(
        Contributor,
        "family given suffix name organization first",
        {"role": "roles", "identifier": "identifiers", "institution": "affiliations"},
    ),
    "date": _Shape(Date, "kind medium note", text="value"),
    "identifier": _Shape(Identifier, "scheme label medium", text="value"),
    "publisher": _ORGANIZATION,
    "institution": _ORGANIZATION,
    "event": _Shape(Event, "name acronym location start end"),
    "format": _Shape(Format, "media_type", text="text"),
    "area": _Shape(Place, "", text="name"),
}
_RICH_TAGS = ("title", "subtitle")
# A field for any other child is a list.
_SINGLE_TAGS = (*_RICH_TAGS, "doi", "url", "event")
_DATE_FIELDS = {"date": ("value",), "event": ("start", "end")}
_FLAGS = ("organization", "first")


def add_work(details: Element, work: Work) -> None:
    """Add <work> to <details>. The work's abstracts and subjects are left to their own elements."""
    _add(details, "work", work)


def with_whole_work(
    element: Element, description: Description, checks: RecordChecks
) -> Description:
    """Return a description of what <work> states, unless the rest of the record says otherwise.

    `description` is what the record gives without <work>. It is returned, with a warning, if the
    two disagree, since whoever corrects a kernel expects the correction to count.
    """
    detailed = description.work
    work: Work = _read(element, checks)
    work = replace(work, descriptions=detailed.descriptions, subjects=detailed.subjects)
    if checks.faults:
        return description
    stand_in = description.kernel.names[0].value
    if kernel_of(work, stand_in) != description.kernel or _beyond(work) != _beyond(detailed):
        message = (
            "<work> is ignored, as it disagrees with the kernel or with a <title> or an "
            "<affiliation> beside it; make each change in both places."
        )
        checks.warn("ignored-work", element, message)
        return description
    return Description.of_work(stand_in, work, description.parts)


def _beyond(work: Work) -> tuple[object, ...]:
    """Return what both <work> and the other details say beyond the kernel."""
    texts = (text for title in work.titles for text in (title.text, title.subtitle))
    bodies = (body for person in work.contributors for body in person.affiliations)
    return [*filter(has_markup, texts)], [(body.name, body.identifiers) for body in bodies]


def _attribute_for(field: str) -> str:
    first, *others = field.split("_")
    return first + "".join(map(str.title, others))


def _add(parent: Element, tag: str, value: Any) -> None:
    if tag in _RICH_TAGS:
        add_rich_text(parent, tag, value)
        return
    if tag not in _SHAPES:
        add(parent, tag, value)
        return
    shape, attributes = _SHAPES[tag], {}
    for field in shape.attributes.split():
        if stated := getattr(value, field):
            attributes[_attribute_for(field)] = "true" if field in _FLAGS else stated
    element = add(parent, tag, getattr(value, shape.text, None), **attributes)
    for child_tag, field in shape.children.items():
        stated = getattr(value, field)
        for item in filter(None, [stated] if child_tag in _SINGLE_TAGS else stated):
            _add(element, child_tag, item)


def _read(element: Element, checks: RecordChecks) -> Any:
    match tag := local_name(element):
        case "doi":
            return checks.doi(element)
        case "url":
            return checks.url(element)
    if tag in _RICH_TAGS:
        return read_markup(element)
    if tag not in _SHAPES:
        return checks.filled(element)
    shape = _SHAPES[tag]
    fields: dict[str, Any] = {}
    for field in shape.attributes.split():
        text = collapse(element.get(_attribute_for(field)))
        fields[field] = text in ("true", "1") if field in _FLAGS else text
    if shape.text:
        fields[shape.text] = collapse(element.text)
    for child_tag, field in shape.children.items():
        items = tuple(_read(child, checks) for child in element.iterchildren(f"{{*}}{child_tag}"))
        if items:
            fields[field] = items[0] if child_tag in _SINGLE_TAGS else items
    if shape.stored_class is Work:
        fields["type"] = checks.term(element, "creationType", "type")
    value = shape.stored_class(**fields)
    _check(value, element, checks)
    return value


def _check(value: Any, element: Element, checks: RecordChecks) -> None:
    """Fail the record for what the schema cannot forbid: a missing name, or an impossible date."""
    tag = local_name(element)
    if not _is_named(value):
        message = f"<{tag}> has no name; give it one, or leave it out."
        checks.fail("empty-value", element, message)
    for text in (getattr(value, name) for name in _DATE_FIELDS.get(tag, ())):
        if text and not all(map(_is_real_date, text.split("/"))):
            message = f"<{tag}> has the date {quoted(text)}, which does not exist; correct it."
            checks.fail("bad-details", element, message)


def _is_real_date(text: str) -> bool:
    """Return whether a year, a month or a day, in the form that the schema asks for, exists."""
    year, month, day = [*text.split("-"), "1", "1"][:3]
    try:
        datetime.date(int(year), int(month), int(day))
    except ValueError:
        return False
    return True


def _is_named(value: Any) -> bool:
    if isinstance(value, Contributor):
        return bool(value.sort_name)
    if isinstance(value, Organization):
        return bool(value.name or value.identifiers)
    return True
