"""Writes a tree of RDF statements as Turtle or as RDF/XML, in one pass.

rdflib indexes and sorts a graph before it writes it, which takes seconds for a large record.
"""

from dataclasses import dataclass, field
from xml.sax.saxutils import escape, quoteattr

from metadata.formats.identifiers import language_tag
from schemas.text.characters import fit_for_xml

NAMESPACES = {
    "bibo": "http://purl.org/ontology/bibo/",
    "dcmitype": "http://purl.org/dc/dcmitype/",
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "schema": "https://schema.org/",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}

_TURTLE_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"})


@dataclass(frozen=True, slots=True)
class Iri:
    """The address of a resource, already percent-encoded."""

    value: str


@dataclass(frozen=True, slots=True)
class Literal:
    """A text, which may have a datatype or a language."""

    text: str
    datatype: Iri | None = None
    language: str = ""


@dataclass(eq=False, slots=True)
class Node:
    """What is said of one subject. As the value of a statement, it is a blank node."""

    # A dict, to keep each statement once and in order.
    statements: dict[tuple[str, "Iri | Literal | Node"], None] = field(default_factory=dict)

    def add(self, predicate: str, value: "Iri | Literal | Node") -> None:
        """Add a statement. `predicate` is a prefixed name, such as `foaf:name`."""
        self.statements[predicate, value] = None

    def add_text(self, predicate: str, text: str, language: str = "") -> None:
        """Add a plain literal, unless it is empty."""
        if text:
            self.add(predicate, Literal(fit_for_xml(text), language=language_tag(language)))


def term(prefix: str, name: str) -> Iri:
    """Return the IRI of a term in one of `NAMESPACES`."""
    return Iri(NAMESPACES[prefix] + name)


def as_turtle(subject: Iri, node: Node) -> str:
    """Return the statements about a subject as a Turtle document."""
    prefixes = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in NAMESPACES.items())
    return f"{prefixes}\n<{subject.value}>\n{_turtle_statements(node, '    ')} .\n"


def as_xml(subject: Iri, node: Node) -> str:
    """Return the statements about a subject as an RDF/XML document."""
    prefixes = "".join(f'\n  xmlns:{prefix}="{iri}"' for prefix, iri in NAMESPACES.items())
    return (
        f'<?xml version="1.0" encoding="utf-8"?>\n<rdf:RDF{prefixes}>\n'
        f"  <rdf:Description rdf:about={quoteattr(subject.value)}>\n"
        f"{_xml_statements(node, '    ')}  </rdf:Description>\n</rdf:RDF>\n"
    )


def _turtle_statements(node: Node, indent: str) -> str:
    lines = []
    for predicate, value in node.statements:
        if isinstance(value, Iri):
            written = f"<{value.value}>"
        elif isinstance(value, Literal):
            written = f'"{value.text.translate(_TURTLE_ESCAPES)}"'
            if value.datatype:
                written += f"^^<{value.datatype.value}>"
            elif value.language:
                written += f"@{value.language}"
        else:
            written = f"[\n{_turtle_statements(value, indent + '    ')} ]"
        lines.append(f"{indent}{predicate} {written}")
    return " ;\n".join(lines)


def _xml_statements(node: Node, indent: str) -> str:
    lines = []
    for predicate, value in node.statements:
        if isinstance(value, Iri):
            rest = f" rdf:resource={quoteattr(value.value)}/>"
        elif isinstance(value, Literal):
            text = escape(value.text).replace("\r", "&#13;")
            rest = f">{text}</{predicate}>"
            if value.datatype:
                rest = f" rdf:datatype={quoteattr(value.datatype.value)}{rest}"
            elif value.language:
                rest = f" xml:lang={quoteattr(value.language)}{rest}"
        else:
            inner = _xml_statements(value, indent + "  ")
            rest = f' rdf:parseType="Resource">\n{inner}{indent}</{predicate}>'
        lines.append(f"{indent}<{predicate}{rest}\n")
    return "".join(lines)
