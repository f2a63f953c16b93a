"""Writes Crossref resource-only files, for the parts that a record's own file could not carry."""

from collections.abc import Iterable
from typing import Any

from lxml import etree

from schemas.crossref import versions
from schemas.crossref.writer import BatchHead, parts
from schemas.crossref.writer.builder import add
from schemas.model.parts import Parts
from schemas.xml.elements import Element, local_name

_NAMESPACE = versions.RESOURCES + "5.4.0"
_PREFIXES = {
    None: _NAMESPACE,
    "fr": parts.FUNDING,
    "ai": parts.LICENCES,
    "rel": parts.RELATIONS,
    "ct": parts.TRIALS,
}
# The entry that carries each part, in the order that Crossref's schema requires.
_ENTRY_TAGS = {
    "references": "doi_citations",
    "collections": "doi_resources",
    "crossmark": "crossmark_data",
    "funding": "fundref_data",
    "licences": "lic_ref_data",
    "relations": "doi_relations",
    "trials": "clinicaltrial_data",
}


def can_carry(name: str) -> bool:
    """Return whether a resource-only file has an entry for this field of `Parts`."""
    return name in _ENTRY_TAGS


def entries_for(doi: str, name: str, value: Any) -> list[Element]:
    """Return the entries that give a DOI one part. `name` is that part's field in `Parts`."""
    if name == "collections":
        entries = []
        for collection in value:
            entries.append(_new_entry(doi, name))
            parts.add_collections(entries[-1], [collection])
        return entries
    entry = _new_entry(doi, name)
    if name == "references":
        parts.add_references(entry, value)
    elif name == "relations":
        parts.add_relations(entry, value)
    elif name == "crossmark":
        parts.add_crossmark(entry, value, Parts(), doi)
    else:
        parts.add_programs(entry, Parts(**{name: value}), with_trials=True)
    return [entry]


def resource_file(head: BatchHead, entries: Iterable[Element]) -> bytes:
    """Return a file that holds these entries, which it takes from their parents."""
    root = etree.Element(f"{{{_NAMESPACE}}}doi_batch", nsmap=_PREFIXES)
    holder = add(root, "head")
    add(holder, "doi_batch_id", head.batch_id)
    depositor = add(holder, "depositor")
    add(depositor, "depositor_name", head.depositor)
    add(depositor, "email_address", head.email)
    order = list(_ENTRY_TAGS.values())
    add(root, "body").extend(sorted(entries, key=lambda entry: order.index(local_name(entry))))
    etree.cleanup_namespaces(root)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _new_entry(doi: str, name: str) -> Element:
    entry = etree.Element(f"{{{_NAMESPACE}}}{_ENTRY_TAGS[name]}", nsmap=_PREFIXES)
    add(entry, "doi", doi)
    return entry
