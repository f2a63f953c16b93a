"""/api/dictionary, as JSON or as OWL in Turtle."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.vary import vary_on_headers
from rdflib import DCMITYPE, DCTERMS, FOAF, OWL, RDF, RDFS, SKOS, Graph, Literal, URIRef

from metadata.dictionary import dictionary
from metadata.formats.rdf import SCHEMA
from ra.web.api import problem
from schemas.dictionary import Dictionary, Term
from schemas.faults import quoted, use_one_of

_NAMESPACES = {
    "dc": str(DCTERMS),
    "dcmitype": str(DCMITYPE),
    "foaf": str(FOAF),
    "schema": str(SCHEMA),
}
_PROPERTIES = ("element", "relator")
_ontologies: dict[str, tuple[Dictionary | None, str]] = {}


@vary_on_headers("Accept")
def terms(request: HttpRequest) -> HttpResponse:
    current, name = dictionary(), request.GET.get("list", "")
    if name and name not in current.lists:
        return problem(
            request,
            400,
            "bad-parameter",
            f"list is {quoted(name)}; {use_one_of(name, current.lists)}.",
        )
    chosen = [term for term in current.terms() if name in ("", term.value_list)]
    preferred = request.get_preferred_type(["application/json", "text/turtle"])
    if (request.GET.get("format") or preferred) in ("turtle", "text/turtle"):
        return HttpResponse(_cached_ontology(current, name, chosen), "text/turtle; charset=utf-8")
    return JsonResponse({"results": [_as_json(current, term) for term in chosen], "next": None})


def _cached_ontology(current: Dictionary, list_name: str, chosen: list[Term]) -> str:
    """Write each list's Turtle once for each state of the dictionary, as rdflib is slow."""
    written_from, text = _ontologies.get(list_name, (None, ""))
    if written_from is not current:
        text = _ontology(current, chosen)
        _ontologies[list_name] = (current, text)
    return text


def _as_json(current: Dictionary, term: Term) -> dict[str, object]:
    return {
        "list": term.value_list,
        "name": term.name,
        "definition": term.definition,
        "parents": term.parents,
        "mappings": [
            {"vocabulary": vocabulary, "term": name} for vocabulary, name in term.mappings
        ],
        "inverse": term.inverse or None,
        "open": current.lists[term.value_list].open,
        "added_by_agency": term.agency,
    }


def _iri(value_list: str, name: str = "") -> URIRef:
    return URIRef(f"{settings.RA_BASE_URL}/dictionary/{value_list}" + (f"#{name}" if name else ""))


def _ontology(current: Dictionary, chosen: list[Term]) -> str:
    """Elements and relators are properties. Other terms are classes, under one for their list."""
    graph = Graph()
    graph.add((_iri(""), RDF.type, OWL.Ontology))
    graph.add((_iri(""), RDFS.label, Literal(f"The data dictionary of {settings.RA_NAME}")))
    for term in chosen:
        node, value_list = _iri(term.value_list, term.name), term.value_list
        is_property = value_list in _PROPERTIES
        graph.add(
            (
                node,
                RDF.type,
                OWL.ObjectProperty
                if value_list == "relator"
                else RDF.Property
                if is_property
                else OWL.Class,
            )
        )
        graph.add((node, RDFS.label, Literal(term.name)))
        graph.add((node, SKOS.definition, Literal(term.definition, "en")))
        for parent in term.parents:
            graph.add(
                (
                    node,
                    RDFS.subPropertyOf if is_property else RDFS.subClassOf,
                    _iri(value_list, parent),
                )
            )
        if not (is_property or term.parents):
            graph.add((node, RDFS.subClassOf, _iri(value_list)))
            graph.add((_iri(value_list), RDF.type, OWL.Class))
            graph.add(
                (
                    _iri(value_list),
                    SKOS.definition,
                    Literal(current.lists[value_list].definition, "en"),
                )
            )
        if term.inverse:
            graph.add((node, OWL.inverseOf, _iri(value_list, term.inverse)))
        for vocabulary, name in term.mappings:
            # The other vocabularies have no IRIs for their terms.
            if vocabulary in _NAMESPACES:
                graph.add((node, SKOS.closeMatch, URIRef(_NAMESPACES[vocabulary] + name)))
            else:
                graph.add((node, SKOS.notation, Literal(f"{vocabulary}:{name}")))
    return graph.serialize(format="turtle")
