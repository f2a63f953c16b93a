"""Writes a record's further URLs, licences, relations and references."""

from lxml import etree

from schemas.dictionary import shipped
from schemas.model.parts import Parts, Reference, Relation
from schemas.model.people import Identifier
from schemas.onix import codes, messages
from schemas.onix.writer.builder import add, add_identifiers, add_if, add_rich
from schemas.xml.elements import Element

# The codes that are true of a relation from another format, by its relator or a wider one.
_RELATION_CODES = {
    "HasPart": "80",
    "IsPartOf": "81",
    "IsUpdatedVersionOf": "82",
    "IsReplacementFor": "82",
    "IsReplacedBy": "83",
    "IsVariantFormOf": "84",
    "IsTranslatedFrom": "85",
    "HasTranslation": "85",
    "HasManifestation": "89",
    "IsManifestationOf": "90",
}
_TARGET_SCHEMES = {"doi": "DOI", "isbn": "ISBN", "issn": "ISSN"}


def add_collections(record: Element, parts: Parts) -> None:
    for collection in parts.collections or ():
        composite = add(record, "Collection", property=collection.purpose)
        for resource in collection.resources:
            if resource.url.startswith("doi:"):
                continue
            item = add(
                composite,
                "Item",
                crawler=resource.crawler,
                label=resource.label,
                country=resource.country,
            )
            add(
                item,
                "Resource",
                resource.url,
                mime_type=resource.media_type,
                content_version=resource.version,
            )
        # An empty collection clears what the DOI has, which a mere lock must not do.
        if not len(composite) and (collection.resources or collection.unlocked is not None):
            record.remove(composite)


def add_licences(record: Element, parts: Parts) -> None:
    """Add the licences that have a URL, and any statement that the work is free to read."""
    if parts.licences is None:
        return
    composite = add(record, "AccessIndicators")
    for licence in parts.licences:
        period = {"start_date": licence.start, "end_date": licence.end}
        if licence.url:
            add(composite, "License", licence.url, applies_to=licence.applies_to, **period)
        elif not (licence.name or licence.identifier):
            add(composite, "FreeToRead", **period)


def add_relations(parent: Element, parts: Parts) -> None:
    """Add the relations for which ONIX has a code: those to works, and then those to products."""
    for relation in sorted(parts.relations or (), key=lambda relation: relation.to_product):
        code = _relation_code(relation)
        if code is None:
            continue
        kind = "Product" if relation.to_product else "Work"
        composite = add(parent, f"Related{kind}")
        add(composite, "RelationCode", code)
        target = Identifier(_TARGET_SCHEMES.get(relation.scheme, "local"), relation.target)
        add_identifiers(composite, kind, relation.identifiers or (target,))


def add_references(parent: Element, parts: Parts) -> None:
    if parts.references is None:
        return
    namespace = messages.CITATIONS
    citations = etree.SubElement(parent, f"{{{namespace}}}CitationList", nsmap={"cl": namespace})
    for reference in parts.references:
        _add_reference(add(citations, "ArticleCitation", key=reference.key), reference)


def _relation_code(relation: Relation) -> str | None:
    if relation.onix_code:
        return relation.onix_code
    for term in shipped().lineage("relator", relation.relator):
        if term.name in _RELATION_CODES:
            return _RELATION_CODES[term.name]
    return None


def _add_reference(citation: Element, reference: Reference) -> None:
    for name, field in codes.REFERENCE_FIELDS.items():
        add_if(citation, name, getattr(reference, field))
    if reference.author:
        add(add(citation, "AuthorList"), "Author", reference.author)
    add_if(citation, "PublicationDate", reference.year)
    if reference.markup:
        add_rich(citation, "UnstructuredCitation", reference.markup)
    else:
        add_if(citation, "UnstructuredCitation", reference.text)
