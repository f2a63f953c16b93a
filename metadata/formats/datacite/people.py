"""DataCite's creators, contributors and funders."""

from collections.abc import Iterable, Iterator

from metadata.formats.datacite.values import lang, uri
from metadata.formats.facts import Facts
from metadata.formats.identifiers import funder_link, ror_link
from metadata.formats.item import link_to, orcid_link
from metadata.formats.xml import add, add_if
from schemas.datacite.from_record import UNAVAILABLE
from schemas.datacite.terms import CONTRIBUTOR_TYPES
from schemas.model.parts import Funding
from schemas.model.people import Contributor, Organization
from schemas.names import as_typed
from schemas.xml.elements import Element

# The schema repeats the funder for each award, so its length multiplies theirs.
_LONGEST_FUNDER = 1_000
_SCHEME_URIS = {"ORCID": "https://orcid.org", "ROR": "https://ror.org"}
# The roles that DataCite has under another name.
_TYPES_BY_ROLE = {
    "corresponding-author": "ContactPerson",
    "data-curation": "DataCurator",
    "funding-body": "Sponsor",
    "investigation": "Researcher",
    "production-company": "Producer",
    "project-administration": "ProjectManager",
    "supervision": "Supervisor",
}


def add_creators(parent: Element, people: Iterable[Contributor], *, brief: bool = False) -> None:
    """Add <creators>. With `brief` they have only their names, as in a related item."""
    holder = add(parent, "creators")
    for person in people:
        creator = add(holder, "creator")
        _add_name(creator, "creatorName", person)
        if not brief:
            _add_identifiers_and_affiliations(creator, person)


def add_contributors(root: Element, facts: Facts) -> None:
    """Add everybody who is not an author, and the institutions behind the work."""
    holder = add(root, "contributors")
    for contributor_type, person in _contributors(facts):
        _add_identifiers_and_affiliations(add_contributor(holder, person, contributor_type), person)


def add_contributor(holder: Element, person: Contributor, contributor_type: str) -> Element:
    """Add a <contributor> with its name, and return it."""
    contributor = add(holder, "contributor", contributorType=contributor_type)
    _add_name(contributor, "contributorName", person)
    return contributor


def type_of(person: Contributor) -> str:
    """Return the contributor type for the first of a person's roles that has one."""
    for role in person.roles:
        if found := CONTRIBUTOR_TYPES.find(_TYPES_BY_ROLE.get(role, role)):
            return found
    return "Other"


def add_funders(root: Element, facts: Facts) -> None:
    """Add a <fundingReference> for each award, and for each funder that has none."""
    holder = add(root, "fundingReferences")
    for funding in facts.funding:
        identifier = funding.identifiers[0][:_LONGEST_FUNDER] if funding.identifiers else ""
        name = funding.funder[:_LONGEST_FUNDER] or identifier or UNAVAILABLE
        attributes = {
            "funderIdentifierType": _funder_scheme(identifier, funding),
            "schemeURI": uri(funding.scheme_uri[:_LONGEST_FUNDER]),
        }
        for position, (number, address) in enumerate(_awards(funding)):
            reference = add(holder, "fundingReference")
            add(reference, "funderName", name)
            add_if(reference, "funderIdentifier", identifier, **attributes)
            if number or address:
                add(reference, "awardNumber", number, awardURI=uri(address))
            if position == 0:
                add_if(reference, "awardTitle", funding.award_title)


def _contributors(facts: Facts) -> Iterator[tuple[str, Contributor]]:
    yield from (("Editor", person) for person in facts.editors)
    yield from (("Translator", person) for person in facts.translators)
    yield from ((type_of(person), person) for person in facts.other_contributors)
    for body in facts.work.institutions:
        if body.name and body.name not in (facts.publisher.name, facts.server):
            host = Contributor(name=body.name, organization=True, identifiers=body.identifiers)
            yield "HostingInstitution", host
    if facts.event:
        for sponsor in facts.event.sponsors:
            yield "Sponsor", Contributor(name=sponsor, organization=True)


def _add_name(holder: Element, tag: str, person: Contributor) -> None:
    name_type = "Organizational" if person.organization else "Personal"
    name = person.inverted_name or UNAVAILABLE
    add(holder, tag, name, nameType=name_type, **lang(person.language))
    add_if(holder, "givenName", person.given)
    add_if(holder, "familyName", person.family)


def _add_identifiers_and_affiliations(holder: Element, person: Contributor) -> None:
    orcid, orcid_address = person.orcid, orcid_link(person)
    for identifier in person.identifiers:
        value = orcid_address if orcid_address and identifier.value == orcid else identifier.value
        add_if(
            holder,
            "nameIdentifier",
            value,
            nameIdentifierScheme=identifier.scheme or "Other",
            schemeURI=uri(identifier.scheme_uri) or _SCHEME_URIS.get(identifier.scheme, ""),
        )
    for body in person.affiliations:
        _add_affiliation(holder, body)


def _add_affiliation(holder: Element, body: Organization) -> None:
    """Add an affiliation with one identifier: its ROR id if it has one."""
    if not body.identifiers:
        add_if(holder, "affiliation", body.name)
        return
    identifier = min(body.identifiers, key=lambda found: found.scheme != "ROR")
    add_if(
        holder,
        "affiliation",
        body.name or identifier.value,
        affiliationIdentifier=identifier.value,
        affiliationIdentifierScheme=identifier.scheme,
        schemeURI=uri(identifier.scheme_uri) or _SCHEME_URIS.get(identifier.scheme, ""),
    )


def _funder_scheme(identifier: str, funding: Funding) -> str:
    if funding.identifier_scheme in ("ISNI", "GRID", "ROR", "Crossref Funder ID", "Other"):
        return funding.identifier_scheme
    if ror_link(identifier):
        return "ROR"
    # Crossref also takes a funder's number without the prefix of its DOI.
    return "Crossref Funder ID" if funder_link(identifier) or identifier.isdecimal() else "Other"


def _awards(funding: Funding) -> list[tuple[str, str]]:
    """Return each award's number and address. A funder with no award has one that is empty."""
    awards = [(number, "") for number in funding.awards]
    if funding.award_uri:
        awards[:1] = [(funding.awards[0] if funding.awards else "", funding.award_uri)]
    awards += [(doi, link_to(as_typed(doi))) for doi in funding.grant_dois]
    return awards or [("", "")]
