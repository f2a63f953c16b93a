"""Reads an ONIX record's references, relations, licences and further URLs."""

from collections.abc import Iterator
from typing import Any

from schemas.faults import quoted
from schemas.model.parts import Collection, Licence, Parts, Reference, Relation, Resource
from schemas.model.people import Identifier
from schemas.onix import codes, dates
from schemas.onix.composites import Composite
from schemas.onix.identifiers import identifiers_in
from schemas.onix.markup import read_rich
from schemas.text.rich import to_plain
from schemas.text.rich.markup import has_markup
from schemas.xml.elements import collapse, local_name, text_of

# The identifiers that name a relation's target anywhere, best first.
_TARGET_SCHEMES = ("DOI", "ISBN", "ISSN")


def parts_of(record: Composite, item: Composite) -> Parts:
    """Return the parts of a record, whose work is described in `item`. An absent one is None."""
    holders = [record] if item is record else [item, record]
    lists = [found for holder in holders for found in holder.each("CitationList")]
    relations = [
        relation
        for name in ("RelatedWork", "RelatedProduct")
        for holder in holders
        for relation in _relations(holder, name)
    ]
    indicators = record.each("AccessIndicators")
    return Parts(
        references=tuple(_references(lists)) if lists else None,
        relations=tuple(relations) or None,
        licences=tuple(_licences(indicators)) if indicators else None,
        collections=tuple(_collections(record)) or None,
    )


def _references(lists: list[Composite]) -> Iterator[Reference]:
    citations = (citation for found in lists for citation in found.each("ArticleCitation"))
    for number, citation in enumerate(citations, 1):
        fields: dict[str, Any] = {
            field: citation.text(name)
            for name, field in codes.REFERENCE_FIELDS.items()
            if name in citation
        }
        text = read_rich(citation.first("UnstructuredCitation"))
        if has_markup(text):
            fields["markup"] = text
        if "AuthorList" in citation:
            fields["author"] = "; ".join(citation.within("AuthorList").texts("Author"))
        issue_date = citation.within("JournalIssueDate")
        issue_date.ignore("DateFormat")
        date = citation.text("PublicationDate") or issue_date.text("Date")
        key = collapse(citation.attribute("key")) or f"ref{number}"
        yield Reference(key, text=to_plain(text), year=dates.year_in(date) or date, **fields)


def _relations(holder: Composite, name: str) -> Iterator[Relation]:
    """Yield one relation for each such child, however many identifiers it gives its target."""
    for composite in holder.each(name):
        code = composite.code("RelationCode")
        found = sorted(identifiers_in(composite), key=_rank)
        if not (code and found):
            composite.skip("it needs both a <RelationCode> and an identifier")
            continue
        target = found[0]
        # A proprietary identifier is unique only on its own site, so it is linked to nothing.
        is_global = target.scheme in _TARGET_SCHEMES
        is_plain = is_global or target == Identifier("local", target.value)
        yield Relation(
            relator=codes.RELATORS.get(code, "IsRelatedTo"),
            target=target.value,
            scheme=target.scheme.lower() if is_global else "other",
            onix_code=code,
            to_product=name == "RelatedProduct",
            identifiers=() if is_plain and len(found) == 1 else tuple(found),
        )


def _rank(identifier: Identifier) -> int:
    if identifier.scheme in _TARGET_SCHEMES:
        return _TARGET_SCHEMES.index(identifier.scheme)
    return len(_TARGET_SCHEMES)


def _licences(indicators: list[Composite]) -> Iterator[Licence]:
    for composite in indicators:
        composite.ignore("FreeToRead", "License")
        for element in composite.element:
            name, url = local_name(element), text_of(element)
            start, end = element.get("start_date", ""), element.get("end_date", "")
            if name == "FreeToRead":
                yield Licence(start=start, end=end)
            elif name == "License" and url:
                yield Licence(url, element.get("applies_to", ""), start, end)


def _collections(record: Composite) -> Iterator[Collection]:
    for composite in record.each("Collection"):
        purpose = composite.attribute("property") or "unspecified"
        if purpose not in codes.COLLECTION_PURPOSES:
            composite.skip(f"we do not know the property {quoted(purpose)}")
            continue
        resources = [
            Resource(
                url=record.checks.url(element),
                label=item.attribute("label"),
                country=item.attribute("country"),
                crawler=item.attribute("crawler"),
                media_type=element.get("mime_type", ""),
                version=element.get("content_version", ""),
            )
            for item in composite.each("Item")
            if (element := item.first("Resource")) is not None
        ]
        yield Collection(purpose, tuple(resources))
