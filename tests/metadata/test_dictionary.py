"""The data dictionary."""

import pytest
from lxml import html
from rdflib import OWL, RDF, RDFS, SKOS, Graph, URIRef

from metadata.models import AddedTerm
from schemas.dictionary import shipped
from tests.metadata.reading_back import fetch, xml
from tests.support.batches import record


def add(admin_client, **fields):
    term = {
        "value_list": "creationType",
        "name": "AudioBook",
        "definition": "A book read aloud.",
        "parent": "Book",
    }
    return admin_client.post("/admin/metadata/addedterm/add/", term | fields)


def test_the_next_batch_may_use_an_added_term_which_is_declared_as_its_ancestor(
    press, admin_client
):
    assert press.send(record("10.5555/a", kind="Abridged")).codes == ["unknown-term"]
    add(admin_client, mappings="schema:Audiobook")
    add(admin_client, name="Abridged", parent="AudioBook")
    press.register(
        record(
            "10.5555/a",
            kind="Abridged",
            identifiers=[("SICI", "0095-4403(199502/03)21:3<12:WATIIB>2.0.TX;2-J")],
        )
    )

    declared = xml("10.5555/a", "kernel")
    assert declared.findtext("{*}referentCreation/{*}type") == "Book"
    kind = declared.find("{*}referentCreation/{*}identifier/{*}type")
    assert (kind.text, kind.get("userDefinedType")) == ("ProprietaryIdentifier", "SICI")
    assert (
        fetch("10.5555/a", "jsonld").json()["@type"],
        fetch("10.5555/a", "csl").json()["type"],
    ) == ("Audiobook", "book")


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"value_list": "mode", "parent": "Visual"}, "list is closed"),
        ({"name": "book"}, "has this term already"),
        ({"parent": ""}, "needs a parent"),
        ({"parent": "Bok"}, "Book"),
        ({"declared_as": "Software"}, "not a value of kernel 2.3"),
        ({"equivalents": "datacite:Audiobook"}, "is unknown"),
        ({"broader": "wikidata:Q1"}, "Write pairs"),
        ({"name": "Audio book"}, "letters and digits"),
        ({"mappings": "datacite:Audiobook"}, "is unknown"),
    ],
)
def test_an_unusable_term_is_refused(admin_client, fields, words):
    assert words in add(admin_client, **fields).text
    assert not AddedTerm.objects.exists()


def test_every_shipped_term_is_defined_and_has_an_official_ancestor():
    terms = shipped()
    for term in terms.terms():
        assert term.definition.endswith(".")
        assert not terms.lineage(term.value_list, terms.official(term.value_list, term.name))[
            0
        ].agency
        for vocabulary, name in term.mappings:
            assert vocabulary != "relator" or name in terms.lists["relator"].terms

    assert {term.name for term in terms.terms() if term.agency} >= {
        "Software",
        "Preprint",
        "PeerReview",
        "Grant",
        "ROR",
    }


def test_it_is_served_as_json_as_owl_and_as_pages(db, client):
    [software] = [
        term
        for term in client.get("/api/dictionary").json()["results"]
        if term["name"] == "Software"
    ]
    assert (software["parents"], software["added_by_agency"]) == (["InteractiveResource"], True)

    graph = Graph().parse(
        data=client.get("/api/dictionary", headers={"Accept": "text/turtle"}).text, format="turtle"
    )
    relator, book = (
        "http://ra.test/dictionary/relator#",
        URIRef("http://ra.test/dictionary/creationType#Book"),
    )
    assert set(graph.objects(URIRef(relator + "IsUpdatedVersionOf"), RDFS.subPropertyOf)) == {
        URIRef(relator + "IsDerivedFrom"),
        URIRef(relator + "IsReplacementFor"),
    }
    assert {
        (book, RDF.type, OWL.Class),
        (book, SKOS.closeMatch, URIRef("https://schema.org/Book")),
    } <= set(graph)

    pages = html.fromstring(client.get("/dictionary/").text).xpath("//main//li/a/@href")
    assert sum(client.get(page).text.count("<tr id=") for page in pages) == len(shipped().terms())


@pytest.mark.parametrize("parent", ["SoundRecording", ""])
def test_a_terms_place_may_differ_from_what_it_is_declared_as(press, admin_client, client, parent):
    add(admin_client, name="Podcast", parent=parent, declared_as="WebResource")
    add(admin_client, name="Trailer", parent="Podcast")
    press.register(record("10.5555/a", kind="Trailer"))

    assert xml("10.5555/a", "kernel").findtext("{*}referentCreation/{*}type") == "WebResource"
    assert fetch("10.5555/a", "csl").json()["type"] == ("song" if parent else "document")
    assert client.get("/api/records?type=WebResource").json()["results"] == []
    assert len(client.get("/api/records?type=Podcast").json()["results"]) == 1


def terms_of(client, value_list):
    results = client.get(f"/api/dictionary?list={value_list}").json()["results"]
    return {term["name"]: term for term in results}


def matches_of(term):
    return {f"{found['vocabulary']}:{found['term']}": found["match"] for found in term["matches"]}


def test_a_mapping_says_how_well_it_fits(admin_client, client):
    singer = {"value_list": "agentRole", "name": "Singer", "parent": "Performer"}
    add(admin_client, **singer, equivalents="marc:sng", mappings="onix:17.E05", broader="marc:prf")
    roles = terms_of(client, "agentRole")

    assert matches_of(roles["Singer"]) == {
        "marc:sng": "equivalent",
        "onix:17.E05": "close",
        "marc:prf": "broader",
    }
    assert roles["Singer"]["declared_as"] == "Creator"
    assert matches_of(roles["Composer"]) == {
        "dc:creator": "broader",
        "csl:composer": "close",
        **dict.fromkeys(
            ["schema:composer", "marc:cmp", "onix:17.A06", "ddex:Composer"], "equivalent"
        ),
    }
    assert "marc:cmp&nbsp;(equivalent)" in client.get("/dictionary/agentRole").text


def test_the_ontology_tells_equivalent_from_broader_and_close(db, client):
    graph = Graph().parse(data=client.get("/api/dictionary?format=turtle").text, format="turtle")

    def stated(ours, theirs):
        node = URIRef(f"http://ra.test/dictionary/{ours}")
        return set(graph.predicates(node, URIRef(theirs)))

    frbr, exact = "http://purl.org/vocab/frbr/core#", {SKOS.exactMatch, SKOS.closeMatch}
    assert stated("partyStructuralType#Individual", frbr + "Person") == {
        OWL.equivalentClass,
        *exact,
    }
    assert stated("relator#IsPartOf", frbr + "partOf") == {OWL.equivalentProperty, *exact}
    assert stated("creationType#Score", frbr + "Expression") == {RDFS.subClassOf, SKOS.broadMatch}
    assert stated("creationStructuralType#Abstraction", frbr + "Work") == {SKOS.closeMatch}
    # Our role is a class and MARC's is a property, so OWL cannot equate them.
    assert stated("agentRole#Composer", "http://id.loc.gov/vocabulary/relators/cmp") == exact
    composer = URIRef("http://ra.test/dictionary/agentRole#Composer")
    same = graph.objects(composer, SKOS.exactMatch / SKOS.notation)
    assert set(map(str, same)) == {"onix:17.A06", "ddex:Composer"}


@pytest.mark.parametrize(
    ("written", "relator"),
    [
        ("doi:IsDerivedFrom", "IsDerivedFrom"),
        ("IsReplacementOf", "IsReplacementFor"),
        ("doi:IsReplacementOf", "IsReplacementFor"),
    ],
)
def test_a_relator_may_be_written_as_the_handbook_writes_it(press, client, written, relator):
    relation = f'<relation relator="{written}">10.5555/old</relation>'
    press.register(record("10.5555/new", extra=relation))
    found = client.get("/api/relations/10.5555/new", {"relator": written}).json()["results"]
    assert [(edge["relator"], edge["target"]) for edge in found] == [(relator, "10.5555/old")]


@pytest.mark.parametrize(
    ("isbn", "declared"), [("0-306-40615-2", "ISBN10"), ("978-0-306-40615-7", "ISBN13")]
)
def test_an_isbn_is_declared_by_its_length(press, client, isbn, declared):
    press.register(record("10.5555/a", kind="Book", identifiers=[("ISBN", isbn)]))
    identifier = xml("10.5555/a", "kernel").find("{*}referentCreation/{*}identifier")
    assert [child.text for child in identifier] == [isbn, declared]
    assert len(client.get("/api/records?identifier=9780306406157").json()["results"]) == 1
