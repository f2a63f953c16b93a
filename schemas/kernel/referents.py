"""Reads a schema-valid <kernelMetadata>, and applies the rules that an XSD cannot hold.

It lists an element's children as `element[:]`, which lxml does in half the time of iterating.
"""

from typing import Any

from schemas.dictionary.vocabulary import is_language
from schemas.faults import quoted
from schemas.model.kernel import (
    NAMESPACE,
    Agent,
    Creation,
    Identifier,
    Kernel,
    LifeDate,
    Link,
    Name,
    Party,
    Place,
    Uri,
)
from schemas.validation.identifiers import CHECKED, fails_check, is_isbn_10
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, collapse

# An element's children, by local name.
Children = dict[str, list[Element]]

# The element that holds a plain value, for each list of identifier types that is read often.
_USUAL_HOLDERS = {"sequenceIdentifierType": "value", "creationIdentifierType": "nonUriValue"}
_NO_ELEMENTS: list[Element] = []


class _LocalNames(dict[Any, str]):
    """Local names by tag. Only valid elements come here, so there are few."""

    def __missing__(self, tag: str) -> str:
        name = self[tag] = tag.removeprefix(f"{{{NAMESPACE}}}")
        return name


_LOCAL_NAMES = _LocalNames()


def read_referent(declaration: Element, checks: RecordChecks) -> Kernel | None:
    """Return the kernel, or None if its body is of another kind than its declared type."""
    stated, body = declaration[1], declaration[-1]
    kind = _name_of(body).removeprefix("referent")
    if kind == stated.text:
        return _creation(body, checks) if kind == "Creation" else _party(body, checks)
    if kind == "Place":
        advice = "the kernel has no type for places, so describe a creation or a party"
    else:
        advice = f"change the type to {kind}, or use <referent{stated.text}>"
    message = (
        f'<primaryReferentType> is "{stated.text}" but the body is <referent{kind}>; {advice}.'
    )
    checks.fail("type-mismatch", stated, message)
    return None


def _name_of(element: Element) -> str:
    return _LOCAL_NAMES[element.tag]


def _children(element: Element) -> Children:
    found: Children = {}
    for child in element[:]:
        if (name := _LOCAL_NAMES[child.tag]) in found:
            found[name].append(child)
        else:
            found[name] = [child]
    return found


def _texts(children: Children, name: str) -> tuple[str, ...]:
    return tuple([child.text or "" for child in children.get(name, _NO_ELEMENTS)])


def _term(children: Children, name: str, value_list: str, checks: RecordChecks) -> str:
    return checks.term(children[name][0], value_list) if name in children else ""


def _creation(element: Element, checks: RecordChecks) -> Creation:
    children = _children(element)
    language = content_language = content_type = date = date_type = ""
    places: tuple[Place, ...] = ()
    if "language" in children:
        language = read_language(children["language"][0], checks)
    if "languageOfReferentContent" in children:
        code, *kind = children["languageOfReferentContent"][0]
        content_language = read_language(code, checks)
        content_type = checks.term(kind[0], "languageOfReferentContentType") if kind else ""
    if "creationDate" in children:
        when, *kind = children["creationDate"][0]
        date = collapse(when.text)
        date_type = checks.term(kind[0], "creationDateType") if kind else ""
    if "creationPlace" in children:
        places = tuple([_place(place, checks) for place in children["creationPlace"]])
    return Creation(
        names=tuple([_title(name, checks) for name in children["name"]]),
        identifiers=_identifiers(children, "identifier", "creationIdentifierType", checks),
        structural_type=children["structuralType"][0].text or "",
        modes=_texts(children, "mode"),
        characters=_texts(children, "character"),
        types=tuple([checks.term(kind, "creationType") for kind in children["type"]]),
        agents=tuple([_agent(agent, checks) for agent in children["principalAgent"]]),
        links=tuple([_link(link, checks) for link in children.get("linkedCreation", _NO_ELEMENTS)]),
        language=language,
        content_language=content_language,
        content_language_type=content_type,
        date=date,
        date_type=date_type,
        places=places,
    )


def _party(element: Element, checks: RecordChecks) -> Party:
    children = _children(element)
    return Party(
        names=tuple(_party_name(name, checks) for name in children["name"]),
        identifiers=_identifiers(children, "identifier", "partyIdentifierType", checks),
        structural_type=children["structuralType"][0].text or "",
        roles=tuple(
            checks.term(role, "associatedPartyRole") for role in children["associatedRole"]
        ),
        began=_life_date(children, "dateOfBirthOrFormation"),
        ended=_life_date(children, "dateOfDeathOrDissolution"),
        territories=_texts(children, "associatedTerritory"),
        links=tuple(
            _party_link(link, checks) for link in children.get("linkedParty", _NO_ELEMENTS)
        ),
    )


def _title(element: Element, checks: RecordChecks) -> Name:
    value, *subname, kind = element[:]
    return Name(
        checks.filled(value),
        checks.term(kind, "creationNameType"),
        read_language(element, checks, "primaryLanguage") if element.keys() else "",
        collapse(subname[0].text) if subname else "",
    )


def _party_name(element: Element, checks: RecordChecks) -> Name:
    value, *language, kind = element[:]
    return Name(
        checks.filled(value),
        checks.term(kind, "partyNameType"),
        read_language(language[0], checks) if language else "",
    )


def read_language(element: Element, checks: RecordChecks, attribute: str | None = None) -> str:
    """Return the language tag in an element or its attribute, and fail one that ISO 639 lacks."""
    tag = collapse(element.get(attribute) if attribute else element.text)
    if tag and not is_language(tag):
        message = f"The language {quoted(tag)} is not in ISO 639; use a code such as en or deu."
        checks.fail("unknown-term", element, message)
    return tag


def _identifiers(
    children: Children, name: str, value_list: str | None, checks: RecordChecks
) -> tuple[Identifier, ...]:
    if name not in children:
        return ()
    return tuple([_identifier(child, value_list, checks) for child in children[name]])


def _identifier(element: Element, value_list: str | None, checks: RecordChecks) -> Identifier:
    """Return an identifier. With no `value_list`, its type may be any text."""
    *values, kind = element[:]
    if (
        len(values) == 1
        and value_list
        and _LOCAL_NAMES[values[0].tag] == _USUAL_HOLDERS.get(value_list)
    ):
        # Nearly all are one value of a plain type, and need none of what follows.
        value, scheme = collapse(values[0].text), kind.text or ""
        is_plain = value and scheme in checks.vocabulary[value_list] and not kind.keys()
        if is_plain and not (scheme in CHECKED and fails_check(scheme, value)):
            return Identifier(scheme, value)
    value, deprecated = "", False
    if values and (holder := _name_of(values[0])) != "uri":
        value = collapse(values.pop(0).text)
        deprecated = holder == "value" and value_list == "creationIdentifierType"
    uris = tuple([_uri(uri, checks) for uri in values]) if values else ()
    scheme = checks.term(kind, value_list) if value_list else collapse(kind.text)
    if scheme == "ISBN13" and scheme != kind.text and is_isbn_10(value):
        # The file said only ISBN.
        scheme = "ISBN10"
    if not (value or uris):
        checks.fail("empty-value", element, f"<{_name_of(element)}> has no value; give it one.")
    if scheme in CHECKED:
        checked = value
        if not value and uris and scheme == "ORCID":
            checked = uris[0].value
        checks.check_digit(element, scheme, checked)
    if not (kind.keys() or deprecated):
        return Identifier(scheme, value, uris)
    return Identifier(
        scheme,
        value,
        uris,
        user_type=kind.get("userDefinedType", ""),
        namespace=kind.get("validNamespace", ""),
        governing_party=kind.get("governingParty", ""),
        deprecated=deprecated,
    )


def _uri(element: Element, checks: RecordChecks) -> Uri:
    flag = element.get("doesContentNegotiation")
    negotiates = None if flag is None else flag.strip() in ("true", "1")
    return Uri(checks.filled(element), element.get("returnType", ""), negotiates)


def _agent(element: Element, checks: RecordChecks) -> Agent:
    name, identifier, role = None, None, ""
    for child in element[:]:
        part = _LOCAL_NAMES[child.tag]
        if part == "name":
            name = _party_name(child, checks)
        elif part == "role":
            role = checks.term(child, "agentRole")
        else:
            identifier = _identifier(child, "partyIdentifierType", checks)
    if name is None and identifier is None:
        checks.fail("empty-value", element, "<principalAgent> needs a <name> or an <identifier>.")
    return Agent(name, identifier, role)


def _link(element: Element, checks: RecordChecks) -> Link:
    children = _children(element)
    roles, positions = "creationToCreationLinkRole", "sequenceIdentifierType"
    link = Link(
        tuple([_title(name, checks) for name in children.get("name", _NO_ELEMENTS)]),
        _identifiers(children, "identifier", "creationIdentifierType", checks),
        _term(children, "referentCreationRole", roles, checks),
        _term(children, "linkedCreationRole", roles, checks),
        _identifiers(children, "referentCreationSequenceIdentifier", positions, checks),
        _identifiers(children, "linkedCreationSequenceIdentifier", positions, checks),
    )
    return _checked_link(link, element, checks)


def _party_link(element: Element, checks: RecordChecks) -> Link:
    children = _children(element)
    link = Link(
        tuple(_party_name(name, checks) for name in children.get("name", _NO_ELEMENTS)),
        _identifiers(children, "identifier", "partyIdentifierType", checks),
        "".join(_texts(children, "referentPartyRole")),
        "".join(_texts(children, "linkedPartyRole")),
    )
    return _checked_link(link, element, checks)


def _checked_link(link: Link, element: Element, checks: RecordChecks) -> Link:
    """Return the link, and fail the record unless it names its other end and a role."""
    if (link.names or link.identifiers) and (link.role or link.linked_role):
        return link
    name = _name_of(element)
    if not (link.names or link.identifiers):
        checks.fail("empty-value", element, f"<{name}> needs a <name> or an <identifier>.")
    if not (link.role or link.linked_role):
        own_role = name.replace("linked", "referent") + "Role"
        checks.fail("empty-value", element, f"<{name}> needs a <{own_role}> or a <{name}Role>.")
    return link


def _life_date(children: Children, name: str) -> LifeDate | None:
    if name not in children:
        return None
    element = children[name][0]
    return LifeDate(collapse(element[0].text), element.get("proximity", ""))


def _place(element: Element, checks: RecordChecks) -> Place:
    children = _children(element)
    typed = element.get("placeType") is not None
    return Place(
        checks.filled(children["name"][0]),
        _identifiers(children, "placeIdentifier", None, checks),
        "".join(_texts(children, "countryCode")),
        checks.term(element, "placeType", "placeType") if typed else "",
    )
