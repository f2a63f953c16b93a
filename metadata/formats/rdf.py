"""RDF in Dublin Core, FOAF, BIBO and schema.org terms, as Turtle or XML."""

from collections.abc import Iterable

from rdflib import DCTERMS, Namespace

from metadata.formats.facts import Facts
from metadata.formats.identifiers import addresses_of, web_addresses
from metadata.formats.item import Item, link_to, orcid_link
from metadata.formats.rdf_syntax import NAMESPACES, Iri, Literal, Node, as_turtle, as_xml, term
from metadata.formats.status_notes import notes_about, status_word
from schemas.model.bibliographic import full_title
from schemas.model.people import Contributor
from schemas.text.rich import to_plain

BIBO = Namespace(NAMESPACES["bibo"])
SCHEMA = Namespace(NAMESPACES["schema"])
DC = Namespace(str(DCTERMS))

# The datatype of a date, by how many parts it has.
_DATE_TYPES = {1: "gYear", 2: "gYearMonth", 3: "date"}


def turtle(item: Item) -> str:
    """Return the record as Turtle."""
    return as_turtle(Iri(item.link), _statements(item))


def xml(item: Item) -> str:
    """Return the record as RDF/XML."""
    return as_xml(Iri(item.link), _statements(item))


def _statements(item: Item) -> Node:
    node, facts = Node(), item.facts
    node.add("rdf:type", term("schema", item.type_in("schema")))
    node.add("rdf:type", term("foaf", item.type_in("foaf")))
    if not item.is_party:
        node.add("dcterms:type", term("dcmitype", item.type_in("dcmitype")))
    title_predicate = "foaf:name" if item.is_party else "dcterms:title"
    node.add_text(title_predicate, facts.plain_title, facts.title_language)
    node.add_text("dcterms:identifier", item.doi)
    node.add_text("bibo:doi", item.doi)
    _add_texts(node, facts)
    _add_publication(node, facts)
    _add_people(node, "dcterms:creator", facts.authors)
    _add_people(node, "bibo:editor", facts.editors)
    _add_people(node, "bibo:translator", facts.translators)
    _add_people(node, "dcterms:contributor", facts.other_contributors)
    _add_container(node, facts)
    _add_event_and_funders(node, facts)
    for link in item.linked_dois:
        name = item.dictionary.mapped("relator", link.relator, "dc") or "relation"
        node.add(f"dcterms:{name}", Iri(link_to(link.target)))
    _add_status(node, item)
    return node


def _add_texts(node: Node, facts: Facts) -> None:
    for title in facts.other_titles:
        node.add_text("dcterms:alternative", to_plain(full_title(title)), title.language)
    for text in facts.descriptions:
        is_abstract = text is facts.abstract or (text.kind == "abstract" and not text.subtype)
        predicate = "dcterms:abstract" if is_abstract else "dcterms:description"
        node.add_text(predicate, to_plain(text.text), text.language)
    for subject in facts.subjects:
        node.add_text("dcterms:subject", subject.text, subject.language)
    for place in facts.work.places:
        node.add_text("dcterms:spatial", place.name)
    for form in facts.work.formats:
        node.add_text("dcterms:format", form.media_type or form.text)
    for size in facts.work.sizes:
        node.add_text("dcterms:extent", size)
    for licence in facts.licences:
        node.add_text("dcterms:license", licence.url or licence.name)


def _add_publication(node: Node, facts: Facts) -> None:
    texts = {
        "dcterms:publisher": facts.server or facts.publisher.name,
        "dcterms:language": facts.language,
        "bibo:volume": facts.volume,
        "bibo:issue": facts.issue,
        "bibo:pageStart": facts.work.first_page,
        "bibo:pageEnd": facts.work.last_page,
        "bibo:number": facts.number or facts.article_number,
        "bibo:chapter": facts.chapter,
        "bibo:edition": facts.edition,
        "schema:version": facts.work.version,
        "schema:inSupportOf": facts.degree,
    }
    for predicate, text in texts.items():
        node.add_text(predicate, text)
    if facts.date_parts:
        datatype = term("xsd", _DATE_TYPES[len(facts.date_parts)])
        node.add("dcterms:issued", Literal(facts.iso_date, datatype))


def _add_container(node: Node, facts: Facts) -> None:
    """Add the container. The ISSNs and ISBNs are its, or the work's own if there is none."""
    whole = node
    if facts.container_title:
        whole = Node()
        whole.add_text("dcterms:title", to_plain(facts.container_title))
        whole.add_text("bibo:shortTitle", facts.container_abbreviation)
        _add_people(whole, "dcterms:creator", facts.container_authors)
        _add_people(whole, "bibo:editor", facts.container_editors)
        node.add("dcterms:isPartOf", whole)
    if facts.series_title:
        series = Node()
        series.add_text("dcterms:title", to_plain(facts.series_title))
        whole.add("dcterms:isPartOf", series)
    for predicate, numbers in (("bibo:issn", facts.issns), ("bibo:isbn", facts.isbns)):
        for number in numbers:
            whole.add_text(predicate, number)


def _add_event_and_funders(node: Node, facts: Facts) -> None:
    if facts.event:
        event = Node()
        event.add("rdf:type", term("bibo", "Conference"))
        event.add_text("dcterms:title", facts.event.name)
        event.add_text("schema:location", facts.event.location)
        event.add_text("schema:startDate", facts.event.start)
        event.add_text("schema:endDate", facts.event.end)
        node.add("bibo:presentedAt", event)
    for funding in facts.funding:
        grant = Node()
        grant.add("rdf:type", term("schema", "Grant"))
        if funding.funder or funding.identifiers:
            funder = _organization(funding.funder, web_addresses(funding.identifiers))
            grant.add("schema:funder", funder)
        for award in (*funding.awards, *funding.grant_dois):
            grant.add_text("schema:identifier", award)
        node.add("schema:funding", grant)


def _add_status(node: Node, item: Item) -> None:
    node.add_text("schema:creativeWorkStatus", status_word(item).capitalize())
    for note in notes_about(item):
        node.add_text("rdfs:comment", note, "en")
    for notice in item.status.updates:
        correction = Node()
        correction.add("rdf:type", term("schema", "CorrectionComment"))
        correction.add_text("schema:name", notice.label)
        correction.add_text("schema:datePublished", notice.date)
        correction.add("schema:url", Iri(link_to(notice.doi)))
        node.add("schema:correction", correction)
    if item.status.alias_of:
        node.add("owl:sameAs", Iri(link_to(item.status.alias_of)))


def _add_people(node: Node, predicate: str, people: Iterable[Contributor]) -> None:
    for person in people:
        node.add(predicate, _agent(person))


def _agent(person: Contributor) -> Node:
    """Return a blank node, and not the ORCID iD: deposits sometimes give one iD to several people."""
    if person.organization:
        identifiers = (identifier.value for identifier in person.identifiers)
        return _organization(person.natural_name, web_addresses(identifiers))
    node = Node()
    node.add("rdf:type", term("foaf", "Person"))
    if link := orcid_link(person):
        node.add("owl:sameAs", Iri(link))
    node.add_text("foaf:name", person.natural_name)
    node.add_text("foaf:familyName", person.family)
    node.add_text("foaf:givenName", person.given)
    for body in person.affiliations:
        node.add("schema:affiliation", _organization(body.name, addresses_of(body)))
    return node


def _organization(name: str, addresses: list[str]) -> Node:
    node = Node()
    node.add("rdf:type", term("foaf", "Organization"))
    node.add_text("foaf:name", name)
    for address in addresses:
        node.add("owl:sameAs", Iri(address))
    return node
