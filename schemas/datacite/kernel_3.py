"""Reads what kernel-3 writes differently from kernel-4: coordinates, funders and a missing type."""

from schemas.datacite.schema import Node, Properties
from schemas.datacite.terms import FUNDER_IDENTIFIER_TYPES
from schemas.datacite.values import is_uri
from schemas.faults import quoted
from schemas.xml.elements import Element, text_of

# The numbers in the text of a point and of a box, in order, with an example of each.
COORDINATES = {
    "geoLocationPoint": (("pointLatitude", "pointLongitude"), "52.38 9.72"),
    "geoLocationBox": (
        ("southBoundLatitude", "westBoundLongitude", "northBoundLatitude", "eastBoundLongitude"),
        "41.09 -71.03 42.89 -68.21",
    ),
}
_FUNDER_SCHEMES = {"fundref": "Crossref Funder ID"}


def read_coordinates(element: Element, node: Node, found: Properties) -> str:
    """Put the numbers of a point or a box into `found`. Return what is wrong with them, if anything."""
    keys, example = COORDINATES[node.tag]
    text = text_of(element)
    numbers = text.split()
    subject = f"<{node.tag}> is {quoted(text)}"
    if len(element) or len(numbers) != len(keys):
        return f"{subject}; in kernel-3, write each latitude and then its longitude: {example}."
    found.update(zip(keys, numbers, strict=True))
    for value in (value for child in node.children for value in child.values):
        if value.check and (advice := value.check(found[value.key])):
            return f"{subject}, with the latitude first; for {value.key}, {advice}."
    return ""


def upgrade(properties: Properties, *, draft: bool) -> None:
    """Change the properties of a kernel-3 record into those of kernel-4."""
    if not draft:
        properties.setdefault("types", {"resourceTypeGeneral": "Other"})
    contributors = []
    for contributor in properties.get("contributors", ()):
        if contributor["contributorType"] != "Funder":
            contributors.append(contributor)
            continue
        funding, is_whole = _as_funding(contributor)
        properties.setdefault("fundingReferences", []).append(funding)
        if not is_whole:
            contributors.append({**contributor, "contributorType": "Sponsor"})
    properties["contributors"] = contributors


def _as_funding(funder: Properties) -> tuple[Properties, bool]:
    """Return a funder as a funding reference, and whether that holds all that was said of it."""
    funding = {"funderName": funder["name"]}
    is_whole = funder.keys() <= {"name", "contributorType", "nameIdentifiers"}
    for position, identifier in enumerate(funder.get("nameIdentifiers", ())):
        scheme = identifier.get("nameIdentifierScheme", "")
        address = identifier.get("schemeUri", "")
        if position or "nameIdentifier" not in identifier or not is_uri(address):
            return funding, False
        known = FUNDER_IDENTIFIER_TYPES.find(_FUNDER_SCHEMES.get(scheme.lower(), scheme))
        funding["funderIdentifier"] = identifier["nameIdentifier"]
        funding["funderIdentifierType"] = known or "Other"
        if address:
            funding["schemeUri"] = address
        is_whole = is_whole and known == scheme
    return funding, is_whole
