"""Reads each output format with a parser that is not ours."""

import html
import json
import re

import bibtexparser
import rispy
from bibtexparser.middlewares import SeparateCoAuthors
from django.test import Client
from lxml import etree
from rdflib import DCTERMS, FOAF, Graph, URIRef

from schemas.names import to_path

_COMMANDS = {
    "textbackslash": "\\",
    "textasciitilde": "~",
    "textasciicircum": "^",
    "textbraceleft": "{",
    "textbraceright": "}",
    "textless": "<",
    "textgreater": ">",
    "textbar": "|",
    "fbox": "□",
}
_LATEX = re.compile(r"\\([a-zA-Z]+)|\\(.)|[{}$]")
_CSL_TAG = re.compile(r"</?(?:i|b|sub|sup|span)\b[^>]*>")


def fetch(doi, name):
    response = Client().get(f"/metadata/{to_path(doi)}?format={name}")
    assert response.status_code == 200, response.text
    return response


def cite(doi, style="apa", locale="en-US"):
    return fetch(doi, f"citation&style={style}&locale={locale}").text.removesuffix("\n")


def unescaped(text):
    """LaTeX as plain text, without its braces and the commands that only style it."""

    def plain(found):
        if found[1] in _COMMANDS:
            return _COMMANDS[found[1]]
        if found[1] and not found[1].startswith("text"):
            return html.unescape(f"&{found[1].removeprefix('var')};")  # HTML has the same names.
        return found[2] or ""

    return _LATEX.sub(plain, text)


def bibtex_entry(doi):
    """The entry's fields as they are written, with its `type` and `key` under `@` and `@key`."""
    library = bibtexparser.parse_string(
        fetch(doi, "bibtex").text, append_middleware=[SeparateCoAuthors()]
    )
    [entry] = library.entries
    assert not library.failed_blocks
    fields = {field.key: field.value for field in entry.fields}
    return fields | {"@": entry.entry_type, "@key": entry.key}


def bibtex(doi):
    fields = bibtex_entry(doi)
    return unescaped(fields["title"]), len(fields.get("author", ())), fields.get("year", "")


def ris_tags(doi):
    """The values of each tag."""
    tags = {}
    for line in fetch(doi, "ris").text.splitlines():
        tags.setdefault(line[:2], []).append(line[6:])
    return tags


def ris(doi):
    [entry] = rispy.loads(fetch(doi, "ris").text)
    return entry["title"], len(entry.get("authors", ())), entry.get("year", "")


def graph_of(doi, name="turtle", syntax="turtle"):
    """The RDF graph, and the work in it."""
    graph = Graph().parse(data=fetch(doi, name).text, format=syntax)
    return graph, URIRef(f"https://doi.org/{to_path(doi)}")


def _rdf(doi, name, syntax):
    graph, subject = graph_of(doi, name, syntax)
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
    title = _CSL_TAG.sub("", fields["title"]).replace("<\N{WORD JOINER}", "<")
    return title, len(fields.get("author", ())), str(year)


def json_ld(doi):
    fields = json.loads(fetch(doi, "jsonld").text)
    return fields["name"], len(fields.get("author", ())), fields.get("datePublished", "")[:4]


def xml(doi, name):
    return etree.fromstring(fetch(doi, name).content)


def datacite(doi, path):
    """What an XPath finds in the DataCite XML, whose namespace is left out of the path."""
    text = fetch(doi, "datacite").content.replace(b" xmlns=", b" was=", 1)
    return etree.fromstring(text).xpath(path)


# Each gives the title, the number of authors and the year.
READERS = (bibtex, ris, turtle, rdf_xml, csl, json_ld)
