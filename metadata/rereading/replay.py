"""Works out what each version of a DOI would hold if today's readers had read it. Pure functions.

The history is gone through from its start, so each fact comes from the last version that set it.
"""

import re
from collections.abc import Sequence

from lxml import etree
from msgspec import Struct
from msgspec.structs import replace

from metadata import editing
from metadata.editing.merging import carry_over
from metadata.editing.storing import with_work
from metadata.writer.changes import DEPOSITED, DEPOSITED_UNTIMED
from schemas.crossref.children import Children
from schemas.crossref.parts import read_parts
from schemas.datacite.to_record import SOURCE as DATACITE
from schemas.model.description import Description
from schemas.model.parts import Collection, Parts
from schemas.onix import messages as onix_messages
from schemas.onix import reader as onix
from schemas.options import Options
from schemas.validation.record_checks import RecordChecks
from schemas.xml.document import Document
from schemas.xml.elements import local_name

# A version's action is the only record of which version it restored.
_RESTORED = re.compile(r"restored version (\d+)")
# Collections are not replaced whole: guests add to them, and the handle values follow from them.
_REPLACED_PARTS = tuple(name for name in Parts.__struct_fields__ if name != "collections")
_NO_PARTS = Parts()


class PastVersion(Struct, frozen=True):
    """One version of a DOI, as far as replaying needs it."""

    number: int
    action: str
    description: Description | None
    # The XML of the record or of the resource-only entry that made it.
    source: str = ""
    # What today's reader makes of that, if its batch was read again.
    reading: Description | None = None


def replay(history: Sequence[PastVersion]) -> dict[int, Description | None]:
    """Return the description of each version, by its number. `history` is whole and in order."""
    replayed: dict[int, Description | None] = {}
    old = new = None
    for version in history:
        restored = _RESTORED.fullmatch(version.action)
        if version.description is None:
            new = None
        elif restored:
            new = replayed.get(int(restored[1])) or new
        elif version.reading is None and old == new:
            new = version.description
        else:
            new = _next_description(version, version.description, old, new)
        replayed[version.number], old = new, version.description
    return replayed


def _next_description(
    version: PastVersion, stored: Description, old: Description | None, new: Description | None
) -> Description:
    """Return a version's description. `old` and `new` are its predecessor's, before and after."""
    old_parts = old.parts if old else _NO_PARTS
    new_parts = new.parts if new else _NO_PARTS
    parts = _next_parts(version, stored.parts, old_parts, new_parts)
    if version.action in (DEPOSITED, DEPOSITED_UNTIMED):
        return replace(version.reading or stored, parts=parts)
    if old is None or new is None:
        return replace(stored, parts=parts)
    return replace(_with_edits(_without_parts(old), _without_parts(stored), new), parts=parts)


def _without_parts(description: Description) -> Description:
    return replace(description, parts=_NO_PARTS)


def _with_edits(before: Description, after: Description, onto: Description) -> Description:
    """Return `onto` with the edit that changed the work of `before` into that of `after`."""
    if before == after:
        return onto
    if before == _without_parts(onto):
        return after
    if before.stored_kernel is None and after.stored_kernel is None:
        return with_work(onto, carry_over(before.work, after.work, onto.work))
    # A work that is derived from a kernel has another shape, but the form shows both alike.
    shown, typed = editing.fields_of(before), editing.fields_of(after)
    changes = {name: text for name, text in typed.items() if text != shown.get(name)}
    return editing.with_changes(onto, changes)


def _next_parts(version: PastVersion, stored: Parts, old: Parts, new: Parts) -> Parts:
    """Return a version's parts: those that it stated, and its predecessor's with any edits."""
    read = version.reading.parts if version.reading else _NO_PARTS
    # Comparing two versions cannot tell what the later one stated: it may be just what was kept.
    stated = _parts_stated_by(version, stored)
    parts = {}
    for name in _REPLACED_PARTS:
        own, earlier = getattr(stored, name), getattr(old, name)
        if getattr(read, name) is not None:
            parts[name] = getattr(read, name)
        elif getattr(stated, name) is not None or (version.source and own != earlier):
            parts[name] = own
        else:
            parts[name] = carry_over(earlier, own, getattr(new, name))
    collections = _with_link_relations(stored.collections, version, new)
    return Parts(collections=collections, **parts)


def _parts_stated_by(version: PastVersion, stored: Parts) -> Parts:
    """Return the parts that a version's own deposit stated, if its batch was not read again."""
    if version.reading:
        return _NO_PARTS
    work = version.description.stored_work if version.description else None
    if work and work.source == DATACITE and version.action in (DEPOSITED, DEPOSITED_UNTIMED):
        # DataCite's record always states these three, even by leaving them out.
        return Parts(
            relations=stored.relations or (),
            funding=stored.funding or (),
            licences=stored.licences or (),
        )
    return parts_in(version.source)


def parts_in(source: str) -> Parts:
    """Return the parts that a Crossref or ONIX record's XML states, apart from Crossref's collections."""
    if not source.startswith("<"):
        return _NO_PARTS
    options, content = Options(), source.encode()
    element = etree.fromstring(content, etree.XMLParser(resolve_entities=False, huge_tree=True))
    if local_name(element) in onix_messages.KINDS:
        return onix.parts_in(content)
    checks = RecordChecks(Document([content], options.limits), options)
    return read_parts(Children(element), [], checks)


def _with_link_relations(
    stored: tuple[Collection, ...] | None, version: PastVersion, earlier: Parts
) -> tuple[Collection, ...] | None:
    """Return a version's collections with the link relations, which are all that was dropped."""
    if not stored:
        return stored
    accounts = list(earlier.collections or ())
    if version.reading:
        accounts += version.reading.parts.collections or ()
    elif "collection" in version.source:
        return stored
    relations = {
        (collection.purpose, resource.url): resource.link_relation
        for collection in accounts
        for resource in collection.resources
    }
    collections = []
    for collection in stored:
        resources = [
            replace(
                one, link_relation=relations.get((collection.purpose, one.url), one.link_relation)
            )
            for one in collection.resources
        ]
        collections.append(replace(collection, resources=tuple(resources)))
    return tuple(collections)
