"""`double-escaped`: markup or an entity has arrived as text, so readers will see it as it is."""

import re
from collections.abc import Iterator
from html.entities import html5

from msgspec.structs import astuple

from metadata.writer.plan import Step
from schemas.faults import quoted
from schemas.model.parts import Parts
from schemas.model.records import Record
from schemas.model.work import Work
from schemas.text.rich import RichText
from schemas.text.rich.markup import unescaped

# An opening tag alone may be meant, as in `List<T>` or `a<b and c>d`. These forms are not.
_MARKUP = re.compile(
    r"""</[a-z][\w:.-]{0,30}>              # a closing tag
      | <(?:br|hr|p|jats:[\w-]{1,30})\ ?/?>
      | <[a-z][\w:.-]{0,30}\ [\w:-]{1,30}=["']   # a tag with an attribute
      | <!\[CDATA\[""",
    re.IGNORECASE | re.VERBOSE,
)
_ENTITY = re.compile(r"&(?:#\d{1,7};|#[xX][\da-fA-F]{1,6};|(?P<name>[A-Za-z][A-Za-z\d]{1,31};))")
_ENTITY_IN_URL = re.compile(r"&(?:amp|lt|gt|quot|apos|nbsp|#\d{1,7}|#x[\da-f]{1,6})(?:;|%3B)", re.I)
_TAG_OF_RICH_TEXT = re.compile(r"<(/?)([\w-]+)[^<>]*>")
# The content of these elements is code, in which markup may be meant.
_CODE_ELEMENTS = frozenset({"code", "monospace", "tt", "preformat", "tex-math", "annotation"})
_MOST_WARNINGS = 5

# What a member calls a field, and the field's text. The texts of many like fields may be joined.
Field = tuple[str, str]


def warn_of_escaping(step: Step, stored_json: bytes) -> None:
    """Warn of escaped markup and entities in the URLs and texts that a change brings."""
    found: dict[str, str] = {}
    for value in step.standing.values:
        if "&" not in value.data or value.type != "URL":
            continue
        if (entity := _ENTITY_IN_URL.search(value.data)) and _brings_url(step, value.data):
            found.setdefault("URL", entity[0])

    description = step.standing.description
    if description and (b"&" in stored_json or b"<" in stored_json):
        parts = _parts_brought(step, description.parts)
        if entity := _ENTITY_IN_URL.search("\n".join(_urls_in(parts))):
            found.setdefault("URL of a licence or a resource", entity[0])
        fields = list(_fields_of_work(description.work)) if step.describes else []
        for label, text in (*fields, *_fields_of_parts(parts)):
            if escaped := _first_escaped(text):
                found.setdefault(label, escaped)

    if found:
        for label, escaped in list(found.items())[:_MOST_WARNINGS]:
            step.outcome.warn("double-escaped", _message(label, escaped))


def _message(label: str, escaped: str) -> str:
    start = f"The {label} holds {quoted(escaped)}"
    if escaped.startswith("<"):
        return (
            f"{start} as text, and readers will see it so. "
            "Remove the tags, or send them as markup without escaping them."
        )
    return (
        f"{start}, which was escaped once too often and is stored as it came. "
        "Write the character that it stands for; in XML, escape that character only once."
    )


def _first_escaped(text: str) -> str:
    """Return the first tag or entity in a plain text, or an empty string."""
    if "<" in text and (tag := _MARKUP.search(text)):
        return tag[0]
    if "&" in text:
        for entity in _ENTITY.finditer(text):
            if entity["name"] is None or entity["name"] in html5:
                return entity[0]
    return ""


def _brings_url(step: Step, url: str) -> bool:
    """Return whether the change states the URL, rather than leaving it as it was."""
    if step.describes or step.before is None:
        return True
    return all(value.data != url for value in step.before.values)


def _parts_brought(step: Step, after: Parts) -> Parts:
    """Return the parts that a record sends, or that an edit changes."""
    if isinstance(step.change, Record):
        return step.change.description.parts
    if step.before is None or step.before.description is None:
        return after
    pairs = zip(astuple(step.before.description.parts), astuple(after), strict=True)
    return Parts(*(None if old == new else new for old, new in pairs))


def _urls_in(parts: Parts) -> Iterator[str]:
    for licence in parts.licences or ():
        yield licence.url
    for collection in parts.collections or ():
        for resource in collection.resources:
            yield resource.url


def _fields_of_work(work: Work) -> Iterator[Field]:
    yield "title", _titles_of(work)
    for passage in work.descriptions:
        yield "abstract" if passage.kind == "abstract" else "description", _prose(passage.text)
    for container in work.containers:
        yield "title of its journal, book or series", _titles_of(container)
    for project in work.projects:
        for title in project.titles:
            yield "title of a project", _prose(title.text)
        for passage in project.descriptions:
            yield "description of a project", _prose(passage.text)
    for holder in (work, *work.containers):
        if people := holder.contributors:
            names = [f"{person.given}\n{person.family}\n{person.name}" for person in people]
            yield "name of a contributor", "\n".join(names)
            affiliations = [body.name for person in people for body in person.affiliations]
            yield "affiliation of a contributor", "\n".join(affiliations)
        for body in holder.publishers:
            yield "name of the publisher", body.name
        for body in holder.institutions:
            yield "name of an institution", body.name
        if holder.event:
            yield "name of the conference", holder.event.name
    for subject in work.subjects:
        yield "list of subjects", subject.text


def _fields_of_parts(parts: Parts) -> Iterator[Field]:
    for funding in parts.funding or ():
        yield "name of a funder", funding.funder
    for relation in parts.relations or ():
        yield "description of a relation", relation.description
    if parts.references:
        texts = [
            f"{cited.text}\n{cited.title}\n{cited.author}\n{cited.journal}\n{cited.book}"
            for cited in parts.references
        ]
        yield "reference list", "\n".join(texts)


def _titles_of(work: Work) -> str:
    return "\n".join([f"{_prose(title.text)}\n{_prose(title.subtitle)}" for title in work.titles])


def _prose(text: RichText) -> str:
    """Return the characters of a rich text outside code, or nothing if none of them is escaped."""
    if "&" not in text:
        return ""
    pieces = []
    start = code_depth = 0
    for tag in _TAG_OF_RICH_TEXT.finditer(text):
        if code_depth == 0:
            pieces.append(text[start : tag.start()])
        start = tag.end()
        is_closing, name = tag.groups()
        if name in _CODE_ELEMENTS:
            code_depth += -1 if is_closing else 1
    pieces.append(text[start:])
    return unescaped(RichText("\n".join(pieces)))
