"""/api/dictionary: the data dictionary as JSON, or as OWL in Turtle."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.vary import vary_on_headers

from metadata.api import ontology
from metadata.dictionary import dictionary
from ra.web.api import problem
from schemas.dictionary import Dictionary, Term
from schemas.faults import quoted, use_one_of

# The Turtle of each list, with the dictionary from which it was written.
_ontologies: dict[str, tuple[Dictionary | None, str]] = {}


@vary_on_headers("Accept")
def terms(request: HttpRequest) -> HttpResponse:
    """Answer with the terms of every list, or of the one that `list` names."""
    current = dictionary()
    name = request.GET.get("list", "")
    if name and name not in current.lists:
        message = f"list is {quoted(name)}; {use_one_of(name, current.lists)}."
        return problem(request, 400, "bad-parameter", message)
    chosen = [term for term in current.terms() if name in ("", term.value_list)]
    preferred = request.get_preferred_type(["application/json", "text/turtle"])
    if (request.GET.get("format") or preferred) in ("turtle", "text/turtle"):
        return HttpResponse(_cached_ontology(current, name, chosen), "text/turtle; charset=utf-8")
    return JsonResponse({"results": [_as_json(current, term) for term in chosen], "next": None})


def _cached_ontology(current: Dictionary, list_name: str, chosen: list[Term]) -> str:
    """Write each list's Turtle once for each state of the dictionary, as rdflib is slow."""
    written_from, text = _ontologies.get(list_name, (None, ""))
    if written_from is not current:
        text = ontology.as_turtle(current, chosen)
        _ontologies[list_name] = (current, text)
    return text


def _as_json(current: Dictionary, term: Term) -> dict[str, object]:
    return {
        "list": term.value_list,
        "name": term.name,
        "definition": term.definition,
        "parents": term.parents,
        "mappings": [{"vocabulary": source, "term": name} for source, name in term.mappings],
        "matches": [
            {"vocabulary": source, "term": name, "match": match}
            for source, name, match in term.matches()
        ],
        "inverse": term.inverse or None,
        "open": current.lists[term.value_list].open,
        "added_by_agency": term.agency,
        "declared_as": current.official(term.value_list, term.name),
        "synonyms": term.synonyms,
    }
