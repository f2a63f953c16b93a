"""DataCite's related identifiers, and the related items that describe a work's containers."""

from collections.abc import Iterator
from typing import NamedTuple

from metadata.formats.datacite import content, people
from metadata.formats.datacite.values import uri
from metadata.formats.item import Item
from metadata.formats.status_notes import is_own
from metadata.formats.xml import add, add_if
from schemas.datacite.terms import IDENTIFIER_TYPES, RELATION_TYPES, RESOURCE_TYPES
from schemas.model.bibliographic import authors_of, best_date, is_author, pages_of
from schemas.model.parts import Relation
from schemas.model.work import Work
from schemas.names import as_typed
from schemas.xml.elements import Element

# The relation to a notice that takes the work's place. Any other notice has the type `Other`.
_SUPERSEDING_NOTICES = {"new_version": "IsPreviousVersionOf", "new_edition": "IsPreviousVersionOf"}
_DESIGNATOR_RELATIONS = {
    "supersedes": "Obsoletes",
    "revision-of": "IsNewVersionOf",
    "adopted-from": "IsDerivedFrom",
}


class Link(NamedTuple):
    """One related identifier."""

    target: str
    identifier_type: str
    relation_type: str
    information: str = ""


def add_related_identifiers(root: Element, item: Item) -> None:
    """Add the record's relations, its references that have DOIs, and the notices about it."""
    holder = add(root, "relatedIdentifiers")
    links: dict[Link, Relation | None] = {}
    for relation in item.description.parts.relations or ():
        if identifier_type := _identifier_type(relation):
            target = as_typed(relation.target) if identifier_type == "DOI" else relation.target
            links.setdefault(Link(target, identifier_type, *_type_of(relation, item)), relation)
    for link in _other_links(item):
        links.setdefault(link, None)
    for link, stated in links.items():
        attributes = {
            "relatedIdentifierType": link.identifier_type,
            "relationType": link.relation_type,
            "relationTypeInformation": link.information,
        }
        if stated:
            attributes["resourceTypeGeneral"] = RESOURCE_TYPES.find(stated.target_type)
            attributes["relatedMetadataScheme"] = stated.metadata_scheme
            attributes["schemeURI"] = uri(stated.scheme_uri)
            attributes["schemeType"] = stated.scheme_type
        add(holder, "relatedIdentifier", link.target, **attributes)


def add_related_items(root: Element, item: Item) -> None:
    """Add the container, its series, the conference, and what has no identifier that DataCite knows."""
    facts, holder = item.facts, add(root, "relatedItems")
    if facts.container:
        _add_container(holder, item, facts.container)
    if facts.series and facts.series is not facts.container:
        series = _add_item(holder, item, facts.series, ("IsPartOf", ""))
        add_if(series, "number", facts.series_number, numberType="Other")
        _add_publication(series, facts.series)
    if facts.event and facts.event.name:
        _add_named(holder, "Event", facts.event.name, ("Other", "IsPresentedAt"))
    for designator in facts.work.designators:
        if relation_type := _DESIGNATOR_RELATIONS.get(designator.kind):
            _add_named(holder, "Standard", designator.value, (relation_type, ""))
    for relation in item.description.parts.relations or ():
        if relation.item:
            related = _add_item(holder, item, relation.item, _type_of(relation, item))
            _add_position(related, relation.item, relation.item.volume, relation.item.issue)
            _add_publication(related, relation.item)
        elif not _identifier_type(relation):
            _add_named(holder, "Other", relation.target, _type_of(relation, item))


def _identifier_type(relation: Relation) -> str:
    if relation.scheme == "uri":
        return "URN" if relation.target.lower().startswith("urn:") else "URL"
    return IDENTIFIER_TYPES.find(relation.scheme) if relation.target else ""


def _type_of(relation: Relation, item: Item) -> tuple[str, str]:
    """Return the relation type, and our own word where DataCite has only `Other` for it."""
    if relation.datacite_type:
        return relation.datacite_type, relation.note
    if stated := RELATION_TYPES.find(relation.stated_as):
        return stated, ""
    return _type_of_relator(relation.relator, item)


def _type_of_relator(relator: str, item: Item) -> tuple[str, str]:
    mapped = RELATION_TYPES.find(item.dictionary.mapped("relator", relator, "datacite"))
    return (mapped, "") if mapped else ("Other", relator)


def _other_links(item: Item) -> Iterator[Link]:
    """Yield the links to DOIs that are not among the record's typed relations."""
    parts = item.description.parts
    typed = {(relation.relator, as_typed(relation.target)) for relation in parts.relations or ()}
    for link in item.linked_dois:
        if (link.relator, link.target) not in typed:
            yield Link(link.target, "DOI", *_type_of_relator(link.relator, item))
    yield from later_links(item)


def later_links(item: Item) -> Iterator[Link]:
    """Yield the links to the work's references, to the notices about it, and from an alias."""
    for reference in item.description.parts.references or ():
        if reference.doi:
            yield Link(reference.doi, "DOI", "References")
    for notice in item.status.updates:
        if not is_own(notice, item):
            relation_type = _SUPERSEDING_NOTICES.get(notice.type, "Other")
            yield Link(notice.doi, "DOI", relation_type, notice.label)
    if item.status.alias_of:
        yield Link(item.status.alias_of, "DOI", "IsIdenticalTo")


def _add_container(holder: Element, item: Item, container: Work) -> None:
    facts = item.facts
    relation_type = "IsPartOf" if facts.work.genre == "component" else "IsPublishedIn"
    related = _add_item(holder, item, container, (relation_type, ""))
    _add_position(related, facts.work, facts.volume, facts.issue)
    _add_publication(related, container)


def _add_item(holder: Element, item: Item, work: Work, relation: tuple[str, str]) -> Element:
    """Add a <relatedItem> as far as its year, and return it."""
    mapped = item.dictionary.mapped("creationType", work.type, "datacite")
    related = _add_empty_item(holder, RESOURCE_TYPES.find(mapped) or "Other", relation)
    identifiers = [(IDENTIFIER_TYPES.find(found.scheme), found.value) for found in work.identifiers]
    for identifier_type, value in (*identifiers, ("DOI", work.doi)):
        if identifier_type and value:
            add(related, "relatedItemIdentifier", value, relatedItemIdentifierType=identifier_type)
            break
    if authors := authors_of(work):
        people.add_creators(related, authors, brief=True)
    content.add_titles(related, work)
    date = best_date(work.dates)
    if date and date.parts:
        add(related, "publicationYear", f"{date.parts[0]:04}")
    return related


def _add_position(related: Element, work: Work, volume: str, issue: str) -> None:
    add_if(related, "volume", volume)
    add_if(related, "issue", issue)
    if work.article_number:
        add(related, "number", work.article_number, numberType="Article")
    elif work.chapter:
        add(related, "number", work.chapter, numberType="Chapter")
    else:
        add_if(related, "number", work.series_number, numberType="Other")
    for tag, page in zip(("firstPage", "lastPage"), pages_of(work), strict=False):
        add(related, tag, page)


def _add_publication(related: Element, work: Work) -> None:
    for publisher in work.publishers[:1]:
        add_if(related, "publisher", publisher.name)
    add_if(related, "edition", work.edition)
    others = [person for person in work.contributors if not is_author(person, work.type)]
    if others:
        holder = add(related, "contributors")
        for person in others:
            people.add_contributor(holder, person, people.type_of(person))


def _add_named(holder: Element, item_type: str, name: str, relation: tuple[str, str]) -> None:
    add(add(_add_empty_item(holder, item_type, relation), "titles"), "title", name)


def _add_empty_item(holder: Element, item_type: str, relation: tuple[str, str]) -> Element:
    relation_type, information = relation
    return add(
        holder,
        "relatedItem",
        relatedItemType=item_type,
        relationType=relation_type,
        relationTypeInformation=information,
    )
