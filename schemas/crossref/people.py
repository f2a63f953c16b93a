"""Reads Crossref's contributors and institutions."""

from schemas.crossref.children import Children, name_of
from schemas.crossref.texts import language_of
from schemas.model.people import Contributor, Identifier, Organization, OtherName
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, text_of

# The scheme that each value of an <institution_id>'s type stands for.
INSTITUTION_SCHEMES = {"ror": "ROR", "isni": "ISNI", "wikidata": "Wikidata"}

_AUTHOR = ("author",)


def contributors_of(children: Children, checks: RecordChecks) -> tuple[Contributor, ...]:
    """Return an element's contributors, in the order of the file."""
    listed = [person for group in children.all("contributors") for person in group]
    found = [_contributor(element, checks) for element in children.all("person_name") + listed]
    return tuple([one for one in found if one.family or one.name or one.anonymous])


def institution_of(element: Element) -> Organization:
    children = Children(element)
    identifiers = [
        Identifier(INSTITUTION_SCHEMES.get(one.get("type", "").strip(), "URI"), text_of(one))
        for one in children.all("institution_id")
    ]
    return Organization(
        children.text("institution_name"),
        tuple([identifier for identifier in identifiers if identifier.value]),
        tuple(children.texts("institution_acronym")),
        tuple(children.texts("institution_department")),
        tuple(children.texts("institution_place")),
    )


def publisher_of(element: Element) -> Organization:
    children = Children(element)
    places = tuple(children.texts("publisher_place"))
    return Organization(children.text("publisher_name"), places=places)


def standards_body_of(element: Element) -> Organization:
    children = Children(element)
    acronyms = tuple(children.texts("standards_body_acronym"))
    return Organization(children.text("standards_body_name"), acronyms=acronyms)


def orcid_of(children: Children, checks: RecordChecks) -> tuple[Identifier, ...]:
    """Return a person's ORCID iD, if there is one, and warn if its check digit is wrong."""
    value = children.text("ORCID")
    if not value:
        return ()
    element = children["ORCID"][0]
    checks.check_digit(element, "ORCID", value)
    authenticated = element.get("authenticated", "").strip() in ("true", "1")
    return (Identifier("ORCID", value, authenticated=authenticated),)


def _contributor(element: Element, checks: RecordChecks) -> Contributor:
    kind, attributes = name_of(element.tag), dict(element.items())
    role = attributes.pop("contributor_role", "")
    first = attributes.pop("sequence", "").strip() == "first"
    language = language_of(element) if attributes else ""
    if kind == "organization":
        roles = (role,) if role else _AUTHOR
        return Contributor(
            name=text_of(element), organization=True, roles=roles, first=first, language=language
        )
    children = Children(element)
    family = children.text("surname")
    return Contributor(
        family=family,
        given=children.text("given_name"),
        suffix=children.text("suffix"),
        name="" if family else children.text("name"),
        anonymous=kind == "anonymous",
        roles=_roles(role, children) if "role" in children else (role or "author",),
        first=first,
        identifiers=orcid_of(children, checks),
        affiliations=_affiliations(children),
        other_names=_other_names(children, has_surname=bool(family)),
        language=language,
        style=attributes.get("name-style", ""),
    )


def _roles(attribute: str, children: Children) -> tuple[str, ...]:
    roles = [attribute] if attribute else []
    for stated in children.all("role"):
        # CRediT says what an author did, so whoever has only such roles is one.
        if stated.get("vocab") == "credit" and not roles:
            roles.append("author")
        roles.append(stated.get("type", ""))
    return tuple(dict.fromkeys(filter(None, roles))) or _AUTHOR


def _affiliations(children: Children) -> tuple[Organization, ...]:
    found = [Organization(name) for name in children.texts("affiliation")]
    for group in children.all("affiliations"):
        found += map(institution_of, group)
    return tuple(found)


def _other_names(children: Children, *, has_surname: bool) -> tuple[OtherName, ...]:
    if "alt-name" not in children and "name" not in children:
        return ()
    whole_names = children.texts("name")[0 if has_surname else 1 :]
    return (
        *(OtherName(name=name) for name in whole_names),
        *(_other_name(element) for group in children.all("alt-name") for element in group),
    )


def _other_name(element: Element) -> OtherName:
    language, style = language_of(element), element.get("name-style", "")
    if name_of(element.tag) == "string-name":
        return OtherName(name=text_of(element), language=language, style=style)
    children = Children(element)
    return OtherName(
        family=children.text("surname"),
        given=children.text("given_name"),
        prefix=children.text("prefix"),
        suffix=children.text("suffix"),
        language=language,
        style=style,
    )
