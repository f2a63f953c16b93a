"""Writes the data dictionary as an OWL ontology.

Elements and relators are properties. Other terms are classes, under one class for their list.
"""

from django.conf import settings
from rdflib import DCMITYPE, DCTERMS, FOAF, OWL, RDF, RDFS, SKOS, BNode, Graph, Literal, URIRef

from schemas.dictionary import Dictionary, Term

# The vocabularies whose terms have IRIs.
_NAMESPACES = {
    "dc": str(DCTERMS),
    "dcmitype": str(DCMITYPE),
    "foaf": str(FOAF),
    "frbr": "http://purl.org/vocab/frbr/core#",
    "marc": "http://id.loc.gov/vocabulary/relators/",
    "schema": "https://schema.org/",
}
_PROPERTY_TYPES = {"element": RDF.Property, "relator": OWL.ObjectProperty}
# An exact match is a close one too, and is stated as both for readers that do not infer.
_SKOS_RELATIONS = {
    "equivalent": (SKOS.exactMatch, SKOS.closeMatch),
    "broader": (SKOS.broadMatch,),
    "close": (SKOS.closeMatch,),
}
_CLASS_AXIOMS = {"equivalent": OWL.equivalentClass, "broader": RDFS.subClassOf}
_PROPERTY_AXIOMS = {"equivalent": OWL.equivalentProperty, "broader": RDFS.subPropertyOf}


def as_turtle(dictionary: Dictionary, terms: list[Term]) -> str:
    """Return the ontology of some of a dictionary's terms."""
    graph = Graph()
    graph.add((_iri(""), RDF.type, OWL.Ontology))
    graph.add((_iri(""), RDFS.label, Literal(f"The data dictionary of {settings.RA_NAME}")))
    for term in terms:
        _add_term(graph, dictionary, term)
        _add_mappings(graph, term)
    return graph.serialize(format="turtle")


def _iri(value_list: str, name: str = "") -> URIRef:
    page = f"{settings.RA_BASE_URL}/dictionary/{value_list}"
    return URIRef(f"{page}#{name}" if name else page)


def _add_term(graph: Graph, dictionary: Dictionary, term: Term) -> None:
    value_list = term.value_list
    node = _iri(value_list, term.name)
    is_property = value_list in _PROPERTY_TYPES
    graph.add((node, RDF.type, _PROPERTY_TYPES.get(value_list, OWL.Class)))
    graph.add((node, RDFS.label, Literal(term.name)))
    graph.add((node, SKOS.definition, Literal(term.definition, "en")))
    for synonym in term.synonyms:
        graph.add((node, SKOS.altLabel, Literal(synonym)))
    narrows = RDFS.subPropertyOf if is_property else RDFS.subClassOf
    for parent in term.parents:
        graph.add((node, narrows, _iri(value_list, parent)))
    if not is_property and not term.parents:
        definition = Literal(dictionary.lists[value_list].definition, "en")
        graph.add((node, RDFS.subClassOf, _iri(value_list)))
        graph.add((_iri(value_list), RDF.type, OWL.Class))
        graph.add((_iri(value_list), SKOS.definition, definition))
    if term.inverse:
        graph.add((node, OWL.inverseOf, _iri(value_list, term.inverse)))


def _add_mappings(graph: Graph, term: Term) -> None:
    """State each mapping in SKOS, and in OWL too where both terms are classes or properties."""
    node = _iri(term.value_list, term.name)
    is_property = term.value_list in _PROPERTY_TYPES
    axioms = _PROPERTY_AXIOMS if is_property else _CLASS_AXIOMS
    for vocabulary, name, match in term.matches():
        other: URIRef | BNode
        if vocabulary in _NAMESPACES:
            other = URIRef(_NAMESPACES[vocabulary] + name)
            # In each of these vocabularies a property starts in lower case, and a class does not.
            if match in axioms and name[0].islower() == is_property:
                graph.add((node, axioms[match], other))
        else:
            notation = Literal(f"{vocabulary}:{name}")
            other = BNode()
            graph.add((node, SKOS.notation, notation))
            graph.add((other, SKOS.notation, notation))
        for relation in _SKOS_RELATIONS[match]:
            graph.add((node, relation, other))
