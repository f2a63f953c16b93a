"""Reads the work that a deposited kernel describes."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import pycountry

from schemas.model import kernel
from schemas.model.kernel import Agent, Creation, Kernel, Link, Name, Party
from schemas.model.people import Contributor, Identifier, Organization
from schemas.model.work import Date, Place, Title, Work
from schemas.text.rich import from_plain

# The roles in which a referent is part of the creation that it is linked to.
PART_ROLES = ("Part", "Chapter")

_TITLE_KINDS = {
    "AbbreviatedTitle": "abbreviated",
    "FormerTitle": "former",
    "TranslatedTitle": "translated",
}
_AUTHOR_ROLES = ("Author", "Creator", "CorporateCreator", "")
_PUBLISHER_ROLES = ("Publisher", "MusicPublisher", "RecordLabel")
# The roles that tell whether an agent is a person, however its name is written.
_ORGANIZATION_ROLES = ("CorporateCreator", "ProductionCompany")
_PERSON_ROLES = frozenset(
    "Actor Arranger Composer Conductor Director Lyricist Narrator Screenwriter".split()
)
_PROXIMITIES = {
    "After": "after",
    "Before": "before",
    "Circa": "about",
    "NotAfter": "not after",
    "NotBefore": "not before",
}
# The field of a work that each kind of sequence identifier fills.
_POSITIONS = {
    "VolumeNumber": "volume",
    "IssueNumber": "issue",
    "ChapterNumber": "chapter",
    "ArticleNumber": "article_number",
}
_CONTAINER_TYPES = {
    **dict.fromkeys(("JournalArticle", "JournalIssue", "JournalVolume"), "Journal"),
    **dict.fromkeys(("BookChapter", "Chapter", "DictionaryEntry", "EncyclopaediaEntry"), "Book"),
    **dict.fromkeys(("Book", "Ebook", "PrintedBook"), "BookSeries"),
    "ConferencePaper": "ConferenceProceedings",
    "ConferenceProceedings": "ConferenceProceedingsSeries",
    "ReportChapter": "Report",
    "Report": "ReportSeries",
    "Standard": "StandardSeries",
    "Dataset": "Dataset",
}
_DASH = re.compile(r"--|[-‐‑‒–—]")
_WORD_START = re.compile(r"(?<=[a-z0-9])(?=[A-Z])")


def work_from_kernel(referent: Kernel) -> Work:
    """Return the work of a creation. A party has names, identifiers, dates and places."""
    fields = _identified_by(referent.identifiers) if referent.identifiers else {}
    if not isinstance(referent, Creation):
        return Work("Party", "kernel", titles=_titles(referent.names), **fields, **_life(referent))

    wholes = [link for link in referent.links if link.role in PART_ROLES]
    if wholes:
        fields |= _position(wholes)
        fields["containers"] = _containers(wholes, referent.types[0])
    if referent.date:
        kind = "available" if referent.date_type == "ReleaseDate" else "published"
        fields["dates"] = (Date(kind, referent.date.partition("T")[0]),)
    if referent.places:
        fields["places"] = tuple(Place(place.name, place.country) for place in referent.places)
    contributors, publishers = [], []
    for agent in referent.agents:
        if agent.role in _PUBLISHER_ROLES:
            publishers.append(Organization(_name_of(agent), _identifiers_of(agent)))
        else:
            contributors.append(contributor_from_agent(agent))
    return Work(
        referent.types[0],
        "kernel",
        titles=_titles(referent.names),
        contributors=tuple(contributors),
        publishers=tuple(publishers),
        language=referent.language or referent.content_language,
        **fields,
    )


def container_type(part_type: str) -> str:
    """Return the type of what a work of this type is usually part of: `Book` for `BookChapter`."""
    return _CONTAINER_TYPES.get(part_type, "Series")


def principal_name(names: tuple[Name, ...]) -> Name:
    """Return the name that is marked as the principal one, or else the first."""
    for name in names:
        if name.type in ("PrincipalTitle", "PrincipalName"):
            return name
    return names[0]


def contributor_from_agent(agent: Agent) -> Contributor:
    """Return a principal agent as a contributor. The kernel writes a person as `Family, Given`."""
    name, roles = _name_of(agent), (role_of_term(agent.role),)
    identifiers = _identifiers_of(agent) if agent.identifier else ()
    has_orcid = bool(identifiers) and identifiers[0].scheme == "ORCID"
    if agent.role in _ORGANIZATION_ROLES or not ("," in name or has_orcid):
        is_organization = agent.role not in _PERSON_ROLES
        return Contributor(
            name=name, organization=is_organization, roles=roles, identifiers=identifiers
        )
    family, _, rest = name.partition(",")
    given, _, suffix = rest.partition(",")
    return Contributor(
        family.strip(), given.strip(), suffix.strip(), roles=roles, identifiers=identifiers
    )


@lru_cache(maxsize=256)
def role_of_term(term: str) -> str:
    """Return a contributor's role for a term of the dictionary: `FundingBody` is `funding-body`."""
    return "author" if term in _AUTHOR_ROLES else _WORD_START.sub("-", term).lower()


def split_pages(pages: str) -> tuple[str, str]:
    """Return the first and last page of `635-641` or `S1-2-S1-9`. `B-17` is a single page."""
    first, _, last = pages.partition("-")
    if first.isdigit() and last.isdigit():
        return first, last
    parts = [part.strip() for part in _DASH.split(pages)]
    middle = len(parts) // 2
    if len(parts) % 2:
        return pages, ""
    first, last = "-".join(parts[:middle]), "-".join(parts[middle:])
    if first.isalpha() and first.isupper() and last.isdecimal():
        return pages, ""
    return first, last


def _name_of(agent: Agent) -> str:
    return agent.name.value if agent.name else ""


def _identifiers_of(agent: Agent) -> tuple[Identifier, ...]:
    return (_identifier(agent.identifier),) if agent.identifier else ()


def _life(party: Party) -> dict[str, Any]:
    """Return a party's `dates` and `places`. A date's note says how near it is to the true one."""
    kinds = ("formed", "dissolved") if party.structural_type == "Organization" else ("born", "died")
    dates = [
        Date(kind, day.value, note=_PROXIMITIES.get(day.proximity, ""))
        for kind, day in zip(kinds, (party.began, party.ended), strict=True)
        if day
    ]
    places = [Place(_territory_name(code), code) for code in party.territories]
    return {"dates": tuple(dates), "places": tuple(places)}


def _territory_name(code: str) -> str:
    """Return the name of a country, or of a former one; or else the code."""
    country = pycountry.countries.get(alpha_2=code)
    if country is None and len(code) == 4:
        country = pycountry.historic_countries.get(alpha_4=code)
    return str(getattr(country, "common_name", country.name)) if country else code


def _titles(names: tuple[Name, ...]) -> tuple[Title, ...]:
    principal = principal_name(names) if names else None
    titles = []
    for name in names:
        kind = "" if name is principal else _TITLE_KINDS.get(name.type, "alternative")
        titles.append(Title(from_plain(name.value), from_plain(name.subname), kind, name.language))
    return tuple(titles)


def _identifier(stated: kernel.Identifier) -> Identifier:
    if stated.type == "ProprietaryIdentifier":
        return Identifier("local", stated.text, stated.user_type)
    is_standard_number = stated.type.startswith(("ISBN", "ISSN"))
    return Identifier(stated.type[:4] if is_standard_number else stated.type, stated.text)


def _identified_by(stated: Iterable[kernel.Identifier]) -> dict[str, Any]:
    """Return a work's `identifiers` and `edition`, which the kernel lists among them."""
    fields: dict[str, Any] = {}
    identifiers = []
    for one in stated:
        if one.type == "EditionNumber":
            fields.setdefault("edition", one.text)
        else:
            identifiers.append(_identifier(one))
    fields["identifiers"] = tuple(identifiers)
    return fields


def _position(wholes: list[Link]) -> dict[str, Any]:
    """Return the work's volume, issue and pages. The link that comes first has the last word."""
    fields: dict[str, Any] = {}
    for link in reversed(wholes):
        for step in link.sequence:
            kind = step.user_type or step.type
            if kind == "PageNumber":
                fields["first_page"], fields["last_page"] = split_pages(step.value)
            elif kind in _POSITIONS:
                fields[_POSITIONS[kind]] = step.value
    return fields


def _containers(wholes: list[Link], part_type: str) -> tuple[Work, ...]:
    containers = []
    for link in wholes:
        doi, others = "", []
        for stated in link.identifiers:
            if stated.type == "DOI":
                doi = doi or stated.text
            else:
                others.append(stated)
        whole_type = container_type(part_type)
        titles = _titles(link.names)
        containers.append(Work(whole_type, doi=doi, titles=titles, **_identified_by(others)))
        if link.names:
            part_type = whole_type
    return tuple(containers)
