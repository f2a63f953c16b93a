"""Reads each output format with a parser that is not ours."""

import json

import bibtexparser
import rispy
from bibtexparser.middlewares import SeparateCoAuthors
from django.test import Client
from lxml import etree
from rdflib import DCTERMS, FOAF, Graph, URIRef

from schemas.names import to_path

_LATEX = {r"\textbackslash{}": "\0", r"\textasciitilde{}": "~", r"\textasciicircum{}": "^"}
_LATEX |= {r"\textbraceleft{}": "{", r"\textbraceright{}": "}", "\\": "", "\0": "\\"}


def fetch(doi, name):
    response = Client().get(f"/metadata/{to_path(doi)}?format={name}")
    assert response.status_code == 200, response.text
    return response


def unescaped(text):
    for code, char in _LATEX.items():
        text = text.replace(code, char)
    return text


def bibtex(doi):
    library = bibtexparser.parse_string(
        fetch(doi, "bibtex").text, append_middleware=[SeparateCoAuthors()]
    )
    [entry] = library.entries
    assert not library.failed_blocks
    fields = {field.key: field.value for field in entry.fields}
    return unescaped(fields["title"]), len(fields.get("author", ())), fields.get("year", "")


def ris(doi):
    [entry] = rispy.loads(fetch(doi, "ris").text)
    return entry["title"], len(entry.get("authors", ())), entry.get("year", "")


def _rdf(doi, name, syntax):
    graph = Graph().parse(data=fetch(doi, name).text, format=syntax)
    subject = URIRef(f"https://doi.org/{to_path(doi)}")
    authors = [
        name
        for creator in graph.objects(subject, DCTERMS.creator)
        for name in graph.objects(creator, FOAF.name)
    ]
    return (
        str(graph.value(subject, DCTERMS.title)),
        len(authors),
        str(graph.value(subject, DCTERMS.issued) or "")[:4],
    )


def turtle(doi):
    return _rdf(doi, "turtle", "turtle")


def rdf_xml(doi):
    return _rdf(doi, "rdf", "xml")


def csl(doi):
    fields = fetch(doi, "csl").json()
    year = fields["issued"]["date-parts"][0][0] if "issued" in fields else ""
    return fields["title"], len(fields.get("author", ())), str(year)


def json_ld(doi):
    fields = json.loads(fetch(doi, "jsonld").text)
    return fields["name"], len(fields.get("author", ())), fields.get("datePublished", "")[:4]


def xml(doi, name):
    return etree.fromstring(fetch(doi, name).content)


# Each gives the title, the number of authors and the year.
READERS = (bibtex, ris, turtle, rdf_xml, csl, json_ld)
