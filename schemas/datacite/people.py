"""Turns DataCite's creators and contributors into the record's, and back."""

import re

from schemas.datacite.schema import Properties
from schemas.datacite.terms import CONTRIBUTOR_TYPES
from schemas.model.people import Contributor, Identifier, Organization, StatedName

CREATOR_ROLE = "author"

# The schemes that the rest of the project knows by one spelling.
_SCHEMES = {scheme.lower(): scheme for scheme in ("ORCID", "ROR", "ISNI", "ISBN", "ISSN", "DOI")}
_ORGANIZATION_WORD = re.compile(
    r"\b(?:univ|institu|college\b|department|ministr|laborator|librar|biblioth|museum|cent(?:er|re)\b"
    r"|agency|council|foundation|society|association|consortium|collaboration|committee|group\b"
    r"|team\b|project\b|survey\b|service|office\b|school\b|inc\b|ltd\b|llc\b|gmbh\b)|&|\d",
    re.IGNORECASE,
)
_MOST_WORDS_IN_A_NAME = 6


def identifier_of(scheme: str, value: str, scheme_uri: str = "") -> Identifier:
    """Return an identifier. Its label keeps a scheme's name that was spelt in another case."""
    known = _SCHEMES.get(scheme.lower(), scheme)
    return Identifier(known, value, "" if known == scheme else scheme, scheme_uri=scheme_uri)


def scheme_of(identifier: Identifier) -> str:
    """Return the name of an identifier's scheme as it was deposited."""
    return identifier.label or identifier.scheme


def organization_of(entry: Properties, identifier_key: str) -> Organization:
    """Return a publisher or an affiliation. `identifier_key` names its identifier in `entry`."""
    scheme = entry.get(f"{identifier_key}Scheme", "")
    value, scheme_uri = entry.get(identifier_key, ""), entry.get("schemeUri", "")
    name, language = entry.get("name", ""), entry.get("lang", "")
    if value:
        return Organization(name, (identifier_of(scheme, value, scheme_uri),), language=language)
    return Organization(name, language=language, scheme=scheme, scheme_uri=scheme_uri)


def organization_properties(body: Organization, identifier_key: str) -> Properties:
    """Return a publisher or an affiliation as DataCite has it, with one identifier."""
    identifier = Identifier(body.scheme, "", scheme_uri=body.scheme_uri)
    if body.identifiers:
        identifier = body.identifiers[0]
    return {
        "name": body.name,
        identifier_key: identifier.value,
        f"{identifier_key}Scheme": scheme_of(identifier),
        "schemeUri": identifier.scheme_uri,
        "lang": body.language,
    }


def contributors_of(properties: Properties) -> tuple[Contributor, ...]:
    """Return the creators of a record or a related item as authors, and then its contributors."""
    found = [_contributor(entry, CREATOR_ROLE) for entry in properties.get("creators", ())]
    for entry in properties.get("contributors", ()):
        if entry:
            found.append(_contributor(entry, CONTRIBUTOR_TYPES.stored[entry["contributorType"]]))
    return tuple(found)


def people_properties(people: tuple[Contributor, ...]) -> Properties:
    """Return the `creators` and the `contributors`."""
    creators, contributors = [], []
    for person in people:
        entry = _person_properties(person)
        if CREATOR_ROLE in person.roles:
            creators.append(entry)
        else:
            types = filter(None, map(CONTRIBUTOR_TYPES.find, person.roles))
            contributors.append({**entry, "contributorType": next(types, "Other")})
    return {"creators": creators, "contributors": contributors}


def _contributor(entry: Properties, role: str) -> Contributor:
    given, family = entry.get("givenName", ""), entry.get("familyName", "")
    whole = entry.get("name") or ", ".join(filter(None, (family, given)))
    stated = StatedName(whole, given, family, entry.get("nameType", ""))
    name, given, family, is_organization = _cited_form(stated)
    is_usual = stated == _usual_form(name, given, family, is_organization=is_organization)
    return Contributor(
        family=family,
        given=given,
        name=name,
        organization=is_organization,
        roles=(role,),
        identifiers=_name_identifiers(entry) if "nameIdentifiers" in entry else (),
        affiliations=_affiliations(entry) if "affiliation" in entry else (),
        language=entry.get("lang", ""),
        stated_name=None if is_usual else stated,
    )


def _name_identifiers(person: Properties) -> tuple[Identifier, ...]:
    return tuple(
        identifier_of(
            entry.get("nameIdentifierScheme", ""),
            entry["nameIdentifier"],
            entry.get("schemeUri", ""),
        )
        for entry in person["nameIdentifiers"]
        if "nameIdentifier" in entry
    )


def _affiliations(person: Properties) -> tuple[Organization, ...]:
    return tuple(
        organization_of(entry, "affiliationIdentifier")
        for entry in person["affiliation"]
        if "name" in entry or "affiliationIdentifier" in entry
    )


def _cited_form(stated: StatedName) -> tuple[str, str, str, bool]:
    """Return the record's whole, given and family names, and whether it is an organisation's."""
    is_organization = _is_organization(stated)
    family, given = ("", "") if is_organization else _parts_of(stated)
    name = "" if family else stated.name
    return name, given, family, is_organization


def _is_organization(stated: StatedName) -> bool:
    """Return whether a name is an organisation's. Most older records do not say."""
    if stated.type:
        return stated.type == "Organizational"
    return not (stated.family or stated.given) and bool(_ORGANIZATION_WORD.search(stated.name))


def _parts_of(stated: StatedName) -> tuple[str, str]:
    """Return a person's family and given names. DataCite asks for a name as `Family, Given`."""
    if stated.family and stated.given:
        return stated.family, stated.given
    family, comma, given = stated.name.partition(",")
    if comma and family and "," not in given and stated.name.count(" ") < _MOST_WORDS_IN_A_NAME:
        return family.strip(), given.strip()
    if stated.family and stated.name == stated.family:
        return stated.family, ""
    return "", ""


def _usual_form(name: str, given: str, family: str, *, is_organization: bool) -> StatedName:
    """Return how a name is written out when the record does not say how it was deposited."""
    whole = f"{family}, {given}" if family and given else family or name
    return StatedName(whole, given, family, "Organizational" if is_organization else "Personal")


def _name_to_write(person: Contributor) -> StatedName:
    """Return the name as it was deposited, unless it has been corrected since."""
    cited = (person.name, person.given, person.family, person.organization)
    if person.stated_name and not person.suffix and _cited_form(person.stated_name) == cited:
        return person.stated_name
    name_type = "Organizational" if person.organization else "Personal"
    return StatedName(person.inverted_name, person.given, person.family, name_type)


def _person_properties(person: Contributor) -> Properties:
    stated = _name_to_write(person)
    return {
        "name": stated.name,
        "nameType": stated.type,
        "givenName": stated.given,
        "familyName": stated.family,
        "lang": person.language,
        "affiliation": [
            organization_properties(body, "affiliationIdentifier") for body in person.affiliations
        ],
        "nameIdentifiers": [
            {
                "nameIdentifier": identifier.value,
                "nameIdentifierScheme": scheme_of(identifier),
                "schemeUri": identifier.scheme_uri,
            }
            for identifier in person.identifiers
        ],
    }
