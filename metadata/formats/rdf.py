"""RDF in Dublin Core, FOAF and BIBO terms, as Turtle or XML."""

from rdflib import DCTERMS, Namespace

from metadata.formats.item import Item, link_to, natural, orcid_link
from metadata.formats.rdf_syntax import NAMESPACES, Iri, Literal, Node, as_turtle, as_xml, term
from schemas.model.details import Contributor

BIBO = Namespace(NAMESPACES["bibo"])
SCHEMA = Namespace(NAMESPACES["schema"])
DC = Namespace(str(DCTERMS))

_DATE_TYPES = {1: "gYear", 2: "gYearMonth", 3: "date"}


def turtle(item: Item) -> str:
    return as_turtle(Iri(item.link), _described(item))


def xml(item: Item) -> str:
    return as_xml(Iri(item.link), _described(item))


def _described(item: Item) -> Node:
    node, work = Node(), item.work
    node.add("rdf:type", term("schema", item.type_in("schema")))
    node.add("rdf:type", term("foaf", item.type_in("foaf")))
    if not item.is_party:
        node.add("dcterms:type", term("dcmitype", item.type_in("dcmitype")))
    texts = {
        "foaf:name" if item.is_party else "dcterms:title": work.full_title,
        "dcterms:identifier": item.doi,
        "bibo:doi": item.doi,
        "dcterms:publisher": work.publisher,
        "dcterms:language": item.language,
        "dcterms:abstract": item.abstract,
        "bibo:volume": work.volume,
        "bibo:issue": work.issue,
        "bibo:pageStart": work.first_page,
        "bibo:pageEnd": work.last_page,
    }
    for predicate, text in [*texts.items(), *(("dcterms:license", url) for url in item.licences)]:
        node.add_text(predicate, text)
    if item.date_parts:
        datatype = term("xsd", _DATE_TYPES[len(item.date_parts)])
        node.add("dcterms:issued", Literal(item.iso_date, datatype))
    for predicate, people in (("dcterms:creator", item.authors), ("bibo:editor", item.editors)):
        for person in people:
            node.add(predicate, _agent(person))
    _add_container(node, item)
    for link in item.linked_dois:
        name = item.dictionary.mapped("relator", link.relator, "dc") or "relation"
        node.add(f"dcterms:{name}", Iri(link_to(link.target)))
    return node


def _add_container(node: Node, item: Item) -> None:
    """The ISSNs and ISBNs are the container's, or the work's own if it has none."""
    work, whole = item.work, node
    if work.container:
        whole = Node()
        whole.add_text("dcterms:title", work.container)
        node.add("dcterms:isPartOf", whole)
    for predicate, numbers in (("bibo:issn", work.issns), ("bibo:isbn", work.isbns)):
        for number in numbers:
            whole.add_text(predicate, number)


def _agent(person: Contributor) -> Node:
    # Not the ORCID itself: deposits sometimes give one iD to several people.
    node = Node()
    node.add("rdf:type", term("foaf", "Organization" if person.organization else "Person"))
    if link := orcid_link(person):
        node.add("owl:sameAs", Iri(link))
    node.add_text("foaf:name", natural(person))
    if not person.organization:
        node.add_text("foaf:familyName", person.family)
        node.add_text("foaf:givenName", person.given)
    return node
