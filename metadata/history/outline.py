"""A whole record as labelled lines of plain words, for comparing two versions.

A fact has the same label and words wherever it is stored: a volume is `Volume` on a work that came
as a kernel, and on the issue of one that came from Crossref.
"""

from collections.abc import Iterator
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict, replace

from ra.web.templatetags import spaced
from schemas.model.bibliographic import bibliographic, full_title
from schemas.model.conversions.kernel_to_work import PART_ROLES
from schemas.model.description import Description
from schemas.model.kernel import Creation, Kernel
from schemas.model.parts import Licence, Parts, Reference, Relation
from schemas.model.people import Contributor, Identifier
from schemas.model.work import Date, Text, Title, Work
from schemas.text.rich import to_plain

# A label, and one line that stands under it.
Line = tuple[str, str]

_SEPARATOR = " · "
# These say how a work is stored, or are given under another label.
_UNLISTED_FIELDS = frozenset(
    {"source", "genre", "type", "titles", "contributors", "descriptions", "containers"}
    | {"volume", "issue", "chapter", "deposited_with"}
)
# The kernel's own facts. Its others are in the work.
_KERNEL_FIELDS = {
    "structural_type": "Structural type",
    "modes": "Modes",
    "characters": "Characters",
    "content_language": "Language of the content",
    "roles": "Roles",
    "began": "Began",
    "ended": "Ended",
    "territories": "Territories",
}
_LABELS = {
    "doi": "DOI",
    "url": "URL",
    "url_media_type": "Media type",
    "url_version": "Version at URL",
}
# What a true value says, where the field's name does not.
_FLAGS = {"unlocked": "open to others' URLs", "exclusive": "only on these domains"}


def outline(description: Description) -> Iterator[Line]:
    """Yield each fact of a record with its label. Some lines are empty."""
    work = description.work
    cited = bibliographic(work)
    yield "Type", spaced(work.type)
    yield from _work_lines(work)
    yield from (("Volume", cited.volume), ("Issue", cited.issue), ("Chapter", cited.chapter))
    for container in work.containers:
        whole = "Series" if container is cited.series else "Part of"
        if container.genre in ("journal-issue", "journal-volume"):
            whole = container.genre.replace("-", " ").capitalize()
        for label, line in _work_lines(container):
            yield f"{whole}: {label if label.isupper() else label.lower()}", line
    yield from _kernel_lines(description.kernel)
    yield from _part_lines(description.parts)


def by_label(description: Description) -> dict[str, list[str]]:
    """Return the lines of a record's outline under their labels, without the empty ones."""
    found: dict[str, list[str]] = {}
    for label, line in outline(description):
        if line:
            found.setdefault(label, []).append(line)
    return found


def _work_lines(work: Work) -> Iterator[Line]:
    for title in work.titles:
        yield f"{title.kind} title".strip().capitalize(), _words(title)
    for contributor in work.contributors:
        role = contributor.roles[0] if contributor.roles else "contributor"
        yield _label(role), _words(contributor)
    for text in work.descriptions:
        yield _label(text.kind), _words(text)
    for name, value in asdict(work).items():
        if value and name not in _UNLISTED_FIELDS:
            yield from _entries(_label(name), value)


def _kernel_lines(kernel: Kernel) -> Iterator[Line]:
    for name, label in _KERNEL_FIELDS.items():
        yield from _entries(label, getattr(kernel, name, ""))
    is_creation = isinstance(kernel, Creation)
    if isinstance(kernel, Creation):
        yield from (("Type", spaced(further)) for further in kernel.types[1:])
    for link in kernel.links:
        if not (is_creation and link.role in PART_ROLES):
            label = f"Linked as {spaced(link.role or link.linked_role).lower()}"
            yield from ((label, name.value) for name in link.names)
            for one in (*link.identifiers, *link.sequence, *link.linked_sequence):
                yield label, f"{one.user_type or one.type} {one.text}"


def _part_lines(parts: Parts) -> Iterator[Line]:
    for name, value in asdict(parts).items():
        if name == "collections":
            for collection in parts.collections or ():
                label = f"Further URLs ({collection.purpose})"
                yield from _entries(label, collection.resources)
                yield label, _flag("unlocked", bool(collection.unlocked))
        elif name == "crossmark" and parts.crossmark:
            for field, content in asdict(parts.crossmark).items():
                yield from _entries(f"Crossmark {field}", content)
        else:
            yield from _entries(_label(name), value)


def _entries(label: str, value: Any) -> Iterator[Line]:
    for entry in value if isinstance(value, tuple) else (value,):
        yield label, _words(entry)


def _label(name: str) -> str:
    return _LABELS.get(name) or name.replace("_", " ").replace("-", " ").capitalize()


def _words(value: Any) -> str:
    """Return any stored value as one line."""
    if isinstance(value, Struct):
        return _struct_words(value)
    if isinstance(value, dict):
        return _joined(*value.values())
    if isinstance(value, tuple):
        return _joined(*map(_words, value))
    if value is True:
        return "yes"
    return str(value or "")


def _struct_words(value: Struct) -> str:
    match value:
        case Title():
            return _joined(to_plain(full_title(value)), value.language)
        case Text():
            return _joined(to_plain(value.text), value.subtype, value.language)
        case Date():
            period = {"season": value.season, "quarter": value.quarter}
            periods = [f"{name} {number}" for name, number in period.items() if number]
            return _joined(f"{value.kind} {value.value}", value.medium, *periods, value.note)
        case Identifier():
            name = f"{value.label or value.scheme} {value.value}"
            return _joined(name, value.medium, _flag("authenticated", value.authenticated))
        case Contributor():
            # Its name and first role are given already, and its place in the list shows if it is first.
            further = replace(value, family="", given="", suffix="", name="", roles=value.roles[1:])
            further = replace(further, first=False, organization=False, anonymous=False)
            return _joined(value.inverted_name, _fields(further))
        case Reference():
            return _fields(replace(value, markup=""))
        case Relation():
            return _fields(replace(value, relator=spaced(value.relator), stated_as=""))
        case Licence() if not (value.url or value.name or value.identifier):
            return _joined("Free to read", _fields(value))
    return _fields(value)


def _fields(value: Struct) -> str:
    words = [
        _flag(name, content) if isinstance(content, bool) else _words(content)
        for name, content in asdict(value).items()
        if content
    ]
    return _joined(*words)


def _flag(name: str, is_set: bool) -> str:
    return _FLAGS.get(name, name) if is_set else ""


def _joined(*texts: str) -> str:
    return _SEPARATOR.join(filter(None, texts))
