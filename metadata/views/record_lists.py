"""Groups a record's funders, identifiers and relations, so that its page names each once."""

from collections.abc import Iterable
from typing import NamedTuple

from metadata.formats.facts import Facts, unique
from metadata.formats.item import Item
from metadata.relations.stated import StatedRelation
from metadata.relations.walk import Edge
from ra.web.templatetags import resolver_link, spaced
from schemas.names import as_typed, key_of, to_path


class Related(NamedTuple):
    """The other end of a relation: a DOI, with a path that leads to it, or any other identifier."""

    name: str
    path: str = ""
    identifier: str = ""


def funders(facts: Facts) -> list[tuple[str, list[str]]]:
    """Return each funder once, with all its awards."""
    awards: dict[str, list[str]] = {}
    for funding in facts.funding:
        name = funding.funder or next(iter(funding.identifiers), "Unnamed funder")
        awards.setdefault(name, []).extend(funding.awards)
    for project in facts.work.projects:
        for award in project.awards:
            names = unique([award.funder.name, *(one.value for one in award.funder.identifiers)])
            if names:
                awards.setdefault(names[0], [])
    return [(name, unique(numbers)) for name, numbers in awards.items()]


def identifiers(item: Item) -> list[tuple[str, list[str]]]:
    """Return the work's identifiers under their labels, without its own DOI."""
    facts = item.facts
    found = {"ISSN": list(facts.issns), "ISBN": list(facts.isbns)}
    for identifier in facts.work.identifiers:
        label = identifier.scheme
        if label in ("ISSN", "ISBN") or key_of(as_typed(identifier.value)) == key_of(item.doi):
            continue
        if label == "local":
            label = identifier.label or "Identifier"
        elif label.upper() == "DOI":
            label = "Other DOI"
        found.setdefault(label, []).append(identifier.value)
    return [(label, unique(values)) for label, values in found.items() if values]


def relations(
    item: Item, outward: Iterable[StatedRelation], inward: Iterable[Edge]
) -> list[tuple[str, list[Related]]]:
    """Return the record's own relations by kind, and then those that only other records state.

    A relation that both ends state is listed once, under the other record's title.
    """
    inverse = item.dictionary.inverse
    unpaired = {(edge.relator, key_of(edge.doi or "")): edge for edge in inward}
    groups: dict[str, list[Related]] = {}
    for link in outward:
        if not link.doi:
            related = Related(link.name, identifier=link.target)
        elif edge := unpaired.pop((inverse(link.relator), key_of(link.doi)), None):
            related = _record_at(edge)
        else:
            related = Related(link.name or link.doi, resolver_link(link.doi))
        groups.setdefault(spaced(link.relator), []).append(related)
    for edge in unpaired.values():
        groups.setdefault(f"What {spaced(edge.relator).lower()} this", []).append(_record_at(edge))
    return list(groups.items())


def _record_at(edge: Edge) -> Related:
    doi = edge.doi or ""
    return Related(edge.name or doi, f"/metadata/{to_path(doi)}")
