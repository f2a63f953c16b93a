"""Reads ONIX's contributors, publishers and copyright owners."""

from collections.abc import Iterator

from msgspec.structs import replace

from schemas.faults import quoted
from schemas.model.people import Contributor, Identifier, Organization
from schemas.model.work import Copyright
from schemas.onix import codes, identifiers
from schemas.onix.composites import Composite
from schemas.onix.markup import read_rich
from schemas.text.rich import to_plain
from schemas.xml.elements import text_of

# Codes of list 45: a publisher and a co-publisher.
_PUBLISHING_ROLES = ("", "01", "02")
_MOST_SEQUENCE_DIGITS = 9


def contributors_in(parent: Composite) -> tuple[Contributor, ...]:
    """Return the contributors by their sequence numbers if all have one, or else as they stand."""
    parent.ignore("NoContributor")
    numbered = []
    for composite in parent.each("Contributor"):
        number = composite.text("SequenceNumber")
        if contributor := _contributor(composite):
            numbered.append((number, contributor))
    if all(number.isdecimal() and len(number) <= _MOST_SEQUENCE_DIGITS for number, _ in numbered):
        numbered.sort(key=lambda pair: int(pair[0]))
    return tuple(contributor for _, contributor in numbered)


def publishers_in(parent: Composite) -> tuple[Organization, ...]:
    """Return the publishers. The places of publication go with the first."""
    found = []
    for composite in parent.each("Publisher"):
        role, name = composite.code("PublishingRole"), composite.text("PublisherName")
        if role not in _PUBLISHING_ROLES:
            composite.skip(f"its role, {quoted(role)}, is not that of a publisher (01 or 02)")
        elif not name:
            composite.skip("it has no <PublisherName>")
        else:
            numbers = identifiers.of_kind(composite, "Publisher", codes.NAME_SCHEMES)
            found.append(Organization(name, tuple(numbers)))
    if found:
        found[0] = replace(found[0], places=tuple(parent.texts("CityOfPublication")))
    return tuple(found)


def copyrights_in(parent: Composite) -> tuple[Copyright, ...]:
    """Return the statements of who holds the copyright."""
    found = []
    for statement in parent.each("CopyrightStatement"):
        years = tuple(statement.texts("CopyrightYear"))
        owners = tuple(filter(None, map(_name, statement.each("CopyrightOwner"))))
        if years or owners:
            found.append(Copyright(years, owners))
    return tuple(found)


def _contributor(composite: Composite) -> Contributor | None:
    named = _name(composite)
    if named is None:
        composite.skip("it has no name; add <PersonNameInverted>, <KeyNames> or <CorporateName>")
        return None
    numbers = identifiers.of_kind(composite, "Name", codes.NAME_SCHEMES)
    numbers += identifiers.of_kind(composite, "PersonName", codes.NAME_SCHEMES)
    return replace(
        named,
        roles=_roles(composite),
        identifiers=tuple(numbers),
        affiliations=tuple(_affiliations(composite)),
        biography=to_plain(read_rich(composite.first("BiographicalNote"))),
    )


def _name(composite: Composite) -> Contributor | None:
    """Return a person or an organisation by the most exact of the names that are given."""
    natural, inverted = composite.text("PersonName"), composite.text("PersonNameInverted")
    if key_names := composite.text("KeyNames"):
        family = " ".join(filter(None, (composite.text("PrefixToKey"), key_names)))
        given = composite.text("NamesBeforeKey") or composite.text("NamesAfterKey")
        # OJS puts a person's only name in both places, but only once in the whole name.
        is_doubled = natural.startswith(f"{given} {family}") or "," in inverted
        if given == family and not is_doubled:
            given = ""
        return Contributor(family, given, composite.text("SuffixToKey"))
    family, comma, rest = inverted.partition(",")
    if comma and family.strip():
        composite.ignore("NamesBeforeKey")
        given, _, suffix = rest.partition(",")
        return Contributor(family.strip(), given.strip(), suffix.strip())
    if natural or inverted:
        return Contributor(name=natural or inverted)
    if corporate := composite.text("CorporateName"):
        return Contributor(name=corporate, organization=True)
    if composite.text("UnnamedPersons"):
        return Contributor(anonymous=True)
    return None


def _roles(composite: Composite) -> tuple[str, ...]:
    """Return the stated roles, and then those that they imply. With none, it is an author."""
    stated = []
    for element in composite.all("ContributorRole"):
        code = text_of(element).upper()
        if code and code not in codes.ROLES:
            message = (
                f"We have no name for the role {quoted(code)}, so it is kept as a contributor."
            )
            composite.checks.warn("unknown-code", element, message)
            code = codes.OTHER_ROLE
        if code:
            stated.append(codes.ROLES[code])
    implied = [wider for role in stated for wider in codes.IMPLIED_ROLES.get(role, ())]
    narrowest = set(stated).difference(implied)
    roles = [role for role in stated if role in narrowest] + implied
    return tuple(dict.fromkeys(roles)) or ("author",)


def _affiliations(contributor: Composite) -> Iterator[Organization]:
    for composite in contributor.each("ProfessionalAffiliation"):
        numbers = []
        for element in composite.all("InstitutionIdentifier"):
            scheme = codes.INSTITUTION_SCHEMES.get(element.get("type", "").strip().lower(), "URI")
            if value := text_of(element):
                numbers.append(Identifier(scheme, value))
        name = composite.text("Affiliation")
        if name or numbers:
            yield Organization(name, tuple(numbers))
