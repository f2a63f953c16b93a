"""Tells which of Crossref's four <program> elements a depositor meant.

They share one name and differ in their namespace, so the schema alone cannot say which is wanted.
"""

from schemas.xml.elements import Element, local_name

_FUNDING = "http://www.crossref.org/fundref.xsd"
_LICENCES = "http://www.crossref.org/AccessIndicators.xsd"
_RELATIONS = "http://www.crossref.org/relations.xsd"
_TRIALS = "http://www.crossref.org/clinicaltrials.xsd"

# What each namespace is for, in the words of a message.
PURPOSES = {
    _FUNDING: "funding",
    _LICENCES: "licences",
    _RELATIONS: "relations",
    _TRIALS: "clinical trials",
}

_BY_CHILD = {
    "assertion": _FUNDING,
    "free_to_read": _LICENCES,
    "license_ref": _LICENCES,
    "related_item": _RELATIONS,
    "clinical-trial-number": _TRIALS,
}
_BY_NAME_ATTRIBUTE = {"fundref": _FUNDING, "AccessIndicators": _LICENCES, "relations": _RELATIONS}


def fitting_namespace(program: Element) -> str | None:
    """Return the namespace that suits a <program>'s content or its name, if either tells."""
    for child in program:
        if namespace := _BY_CHILD.get(local_name(child)):
            return namespace
    return _BY_NAME_ATTRIBUTE.get(program.get("name", ""))
