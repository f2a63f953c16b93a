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
    press.register(record("10.5555/a", kind="Abridged", identifiers=[("SICI", "x")]))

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
