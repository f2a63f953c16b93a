"""RDF in Dublin Core, FOAF and BIBO terms, as Turtle or XML."""

from rdflib import DCMITYPE, DCTERMS, FOAF, OWL, RDF, XSD, BNode, Graph, Literal, Namespace, URIRef

from metadata.formats.item import Item, link_to, natural, orcid_link
from metadata.formats.xml import safe
from schemas.details import Contributor

BIBO = Namespace("http://purl.org/ontology/bibo/")
SCHEMA = Namespace("https://schema.org/")
DC = Namespace(str(DCTERMS))

_DATE_TYPES = {1: XSD.gYear, 2: XSD.gYearMonth, 3: XSD.date}


def turtle(item: Item) -> str:
    return _graph(item).serialize(format="turtle")


def xml(item: Item) -> str:
    return _graph(item).serialize(format="xml")


def _graph(item: Item) -> Graph:
    graph, work, subject = Graph(), item.work, URIRef(item.link)
    graph.bind("bibo", BIBO)
    graph.add((subject, RDF.type, SCHEMA[item.type_in("schema")]))
    graph.add((subject, RDF.type, Namespace(str(FOAF))[item.type_in("foaf")]))
    if not item.is_party:
        graph.add((subject, DC.type, Namespace(str(DCMITYPE))[item.type_in("dcmitype")]))
    texts = {
        FOAF.name if item.is_party else DC["title"]: work.full_title,
        DC.identifier: item.doi,
        BIBO.doi: item.doi,
        DC.publisher: work.publisher,
        DC.language: item.language,
        DC.abstract: item.abstract,
        BIBO.volume: work.volume,
        BIBO.issue: work.issue,
        BIBO.pageStart: work.first_page,
        BIBO.pageEnd: work.last_page,
    }
    _add_texts(graph, subject, [*texts.items(), *((DC.license, url) for url in item.licences)])
    if item.date_parts:
        graph.add(
            (
                subject,
                DC.issued,
                Literal(item.iso_date, datatype=_DATE_TYPES[len(item.date_parts)], normalize=False),
            )
        )
    for predicate, people in ((DC.creator, item.authors), (BIBO.editor, item.editors)):
        for person in people:
            graph.add((subject, predicate, _agent(graph, person)))
    whole = BNode() if work.container else subject
    if work.container:
        graph.add((subject, DC.isPartOf, whole))
    numbers = [
        *((BIBO.issn, issn) for issn in work.issns),
        *((BIBO.isbn, isbn) for isbn in work.isbns),
    ]
    _add_texts(graph, whole, [(DC["title"], work.container), *numbers])
    for link in item.linked_dois:
        graph.add(
            (
                subject,
                DC[item.dictionary.mapped("relator", link.relator, "dc")],
                URIRef(link_to(link.target)),
            )
        )
    return graph


def _agent(graph: Graph, person: Contributor) -> BNode:
    # Not the ORCID itself: deposits sometimes give one iD to several people.
    node = BNode()
    if link := orcid_link(person):
        graph.add((node, OWL.sameAs, URIRef(link)))
    graph.add((node, RDF.type, FOAF.Organization if person.organization else FOAF.Person))
    parts = (
        []
        if person.organization
        else [(FOAF.familyName, person.family), (FOAF.givenName, person.given)]
    )
    _add_texts(graph, node, [(FOAF.name, natural(person)), *parts])
    return node


def _add_texts(graph: Graph, subject: URIRef | BNode, texts: list[tuple[URIRef, str]]) -> None:
    for predicate, text in texts:
        if text:
            graph.add((subject, predicate, Literal(safe(text))))
