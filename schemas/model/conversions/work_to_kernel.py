"""Derives the kernel of a work that was deposited in another format."""

import re

from schemas.dictionary import shipped
from schemas.model import kernel
from schemas.model.bibliographic import (
    authors_of,
    is_author,
    issued_date,
    language_of,
    publisher_of,
    stand_in_title,
)
from schemas.model.kernel import Agent, Creation, Link, Name, Uri
from schemas.model.people import Contributor, Identifier, Organization
from schemas.model.work import Work
from schemas.text.rich import to_plain

_NAME_TYPES = {
    "abbreviated": "AbbreviatedTitle",
    "former": "FormerTitle",
    "translated": "TranslatedTitle",
}
_DIGITAL_TYPES = frozenset(
    """Collection ComputationalNotebook Dataset InteractiveResource Model OtherResource Service
    Software SupplementalResource Workflow""".split()
)
_STRUCTURAL_TYPES = {
    **dict.fromkeys(_DIGITAL_TYPES, "Digital"),
    "PhysicalObject": "Physical",
    "Instrument": "Physical",
    "Event": "Performance",
}
# The kernel's modes and characters: of a text, of data, and by the first word of a media type.
_TEXT = (("Visual",), ("Language",))
_DATA = (("Visual",), ("Other",))
_BY_MEDIA_TYPE = {
    "image": (("Visual",), ("Image",)),
    "video": (("Audio", "Visual"), ("Image",)),
    "audio": (("Audio",), ("Other",)),
}
_BY_TYPE = {
    "StillImage": _BY_MEDIA_TYPE["image"],
    "MovingImage": _BY_MEDIA_TYPE["video"],
    "SoundRecording": _BY_MEDIA_TYPE["audio"],
    "PhysicalObject": (("Tangible",), ("Other",)),
    "Instrument": (("Tangible",), ("Other",)),
}
_BARE_ORCID = re.compile(r"(?:[0-9]{4}-){3}[0-9]{3}[0-9X]")
_PLAIN_ADDRESS = re.compile(r"https?://[A-Za-z0-9./_-]+")
_UNPUBLISHED_DATES = ("accepted", "created", "awarded", "start")


def kernel_of(work: Work, fallback_name: str) -> Creation:
    """Return the work's kernel. `fallback_name` names a work that gives nothing else to go by."""
    modes, characters = _modes_and_characters(work)
    issued = issued_date(work)
    is_published = issued is not None and issued.kind not in _UNPUBLISHED_DATES
    return Creation(
        names=_names(work) or (Name(stand_in_title(work, fallback_name), "Name"),),
        identifiers=_identifiers(work),
        structural_type=work.structural_type or _usual_structural_type(work),
        modes=modes,
        characters=characters,
        types=(work.type,),
        agents=_agents(work),
        links=_parent_link(work) if work.genre == "component" else _container_links(work),
        language=language_of(work),
        # XML Schema has no year 0000, which DataCite allows.
        date=issued.iso if issued and issued.year else "",
        date_type="PublicationDate" if is_published else "",
    )


def contributor_as_agent(contributor: Contributor, *, author: bool) -> Agent:
    """Return a contributor as a principal agent, who has one role and one identifier."""
    if author:
        role = "CorporateCreator" if contributor.organization else "Author"
    else:
        terms = (shipped().from_mapping("agentRole", "crossref", one) for one in contributor.roles)
        role = next(filter(None, terms), "Contributor")
    orcid = contributor.orcid
    if _BARE_ORCID.fullmatch(orcid):
        orcid = f"https://orcid.org/{orcid}"
    identifier = _party_identifier("ORCID", orcid) or _ror_among(contributor.identifiers)
    return Agent(Name(contributor.inverted_name, "PrincipalName"), identifier, role)


def organization_as_agent(body: Organization, role: str) -> Agent:
    """Return an organisation as a principal agent. One with no name is called by its identifier."""
    identifier = _ror_among(body.identifiers)
    return Agent(Name(body.name or body.identifiers[0].value, "PrincipalName"), identifier, role)


def _usual_structural_type(work: Work) -> str:
    return _STRUCTURAL_TYPES.get(work.type, "Abstraction")


def _ror_among(identifiers: tuple[Identifier, ...]) -> kernel.Identifier | None:
    addresses = (one.value for one in identifiers if "ror.org/" in one.value)
    return _party_identifier("ROR", next(addresses, ""))


def _party_identifier(scheme: str, value: str) -> kernel.Identifier | None:
    """Return an agent's identifier. DataCite takes any text for one, and the kernel's URIs do not."""
    if _PLAIN_ADDRESS.fullmatch(value):
        return kernel.Identifier(scheme, uris=(Uri(value),))
    return kernel.Identifier(scheme, value) if value else None


def _modes_and_characters(work: Work) -> tuple[tuple[str, ...], tuple[str, ...]]:
    if work.type not in _DIGITAL_TYPES:
        return _BY_TYPE.get(work.type, _TEXT)
    media_type = work.formats[0].media_type if work.formats else ""
    return _BY_MEDIA_TYPE.get(media_type.partition("/")[0], _DATA)


def _names(work: Work) -> tuple[Name, ...]:
    main, names = work.main_title, []
    for title in work.titles:
        kind = "PrincipalTitle" if title is main else _NAME_TYPES.get(title.kind, "Title")
        if text := to_plain(title.text):
            names.append(Name(text, kind, title.language, to_plain(title.subtitle)))
    return tuple(names)


def _identifiers(work: Work) -> tuple[kernel.Identifier, ...]:
    found = [_identifier(one) for one in work.identifiers if one.scheme != "CODEN"]
    found += [_proprietary("Designator", one.value) for one in work.designators]
    found += [_identifier(one) for one in work.identifiers if one.scheme == "CODEN"]
    if work.edition:
        found.append(kernel.Identifier("EditionNumber", work.edition))
    return tuple(found)


def _identifier(identifier: Identifier) -> kernel.Identifier:
    scheme, value = identifier.scheme, identifier.value
    if scheme == "ISBN":
        return kernel.Identifier("ISBN13" if sum(map(str.isalnum, value)) > 10 else "ISBN10", value)
    if scheme == "local":
        return _proprietary(identifier.label or "ItemNumber", value)
    if scheme in shipped().lists["creationIdentifierType"].terms:
        return kernel.Identifier(scheme, value)
    return _proprietary(scheme, value)


def _proprietary(kind: str, value: str) -> kernel.Identifier:
    return kernel.Identifier("ProprietaryIdentifier", value, user_type=kind)


def _agents(work: Work) -> tuple[Agent, ...]:
    """Return the contributors, a grant's funders, and the publisher. The kernel needs one agent."""
    authors, agents = iter(authors_of(work)), []
    for contributor in work.contributors:
        if not contributor.sort_name:
            continue
        if is_author(contributor, work.type):
            agents.append(contributor_as_agent(next(authors), author=True))
        else:
            agents.append(contributor_as_agent(contributor, author=False))
    funders = (award.funder for project in work.projects for award in project.awards)
    for funder in dict.fromkeys(funders):
        if funder.name or funder.identifiers:
            agents.append(organization_as_agent(funder, "FundingBody"))
    publisher = publisher_of(work)[0]
    if publisher or not agents:
        agents.append(organization_as_agent(_body_called(publisher, work), "Publisher"))
    return tuple(agents)


def _body_called(name: str, work: Work) -> Organization:
    """Return the publisher or the institution of this name, so that its identifier is declared."""
    for body in (*work.publishers, *work.institutions):
        if name and name in (body.name, *(one.value for one in body.identifiers[:1])):
            return body
    return Organization(name or "Unknown")


def _container_links(work: Work) -> tuple[Link, ...]:
    named, unnamed, position = [], [], _position(work)
    for container in work.containers:
        if container.genre == "journal-volume":
            continue
        identifiers = _identifiers(container)
        if container.doi:
            identifiers += (kernel.Identifier("DOI", container.doi),)
        names = _names(container)
        if names and container.genre != "journal-issue":
            named.append(Link(names, identifiers, "Part", sequence=position))
            position = _position(container)
        else:
            # An issue, or a book with only a number, places the work in the next container.
            position = _position(container) + position
            if container.doi:
                unnamed.append(Link((), identifiers, "Part"))
    return (*named, *unnamed)


def _parent_link(component: Work) -> tuple[Link, ...]:
    if not component.containers:
        return ()
    parent = component.containers[0]
    names = _names(parent)[:1]
    identifiers = (kernel.Identifier("DOI", parent.doi),) if parent.doi else ()
    role = "Part" if component.parent_relation == "isPartOf" else "SupplementalResource"
    return (Link(names, identifiers, role),) if names or identifiers else ()


def _position(work: Work) -> tuple[kernel.Identifier, ...]:
    numbers = {
        "VolumeNumber": work.volume,
        "IssueNumber": work.issue,
        "ChapterNumber": work.chapter,
        "PageNumber": "-".join(filter(None, (work.first_page, work.last_page))),
    }
    position = [kernel.Identifier(kind, value) for kind, value in numbers.items() if value]
    if work.article_number:
        position.append(_proprietary("ArticleNumber", work.article_number))
    return tuple(position)
