"""Reads the work from a kernel and its details, as format 1 stored a Crossref record.

What format 1 dropped cannot be had here. `ra reread` recovers it from the stored batch.
"""

from collections import defaultdict, deque
from typing import Any

from msgspec.structs import replace

from schemas.model import details as format_1
from schemas.model.bibliographic import stand_in_title
from schemas.model.conversions import work_to_details as notes
from schemas.model.conversions.kernel_to_work import contributor_from_agent, work_from_kernel
from schemas.model.details import Details, Institution
from schemas.model.kernel import Creation, Kernel
from schemas.model.people import Contributor, Identifier, Organization
from schemas.model.work import Date, Event, Format, Removal, Review, Subject, Text, Title, Work
from schemas.names import looks_like_name
from schemas.text.rich import RichText, from_plain

_MEDIA = ("print", "online", "other")
_DESCRIBED_GENRES = ("component", "dataset", "database", "grant")
_SCHEMES_BY_HOST = {"ror.org": "ROR", "isni.org": "ISNI", "wikidata.org": "Wikidata"}


def work_from_details(kernel: Kernel, details: Details) -> Work:
    """Return the work. Where the two disagree the kernel is right, as the portal edited only it."""
    work = work_from_kernel(kernel)
    if not isinstance(kernel, Creation):
        return work
    kind = "description" if details.genre in _DESCRIBED_GENRES else "abstract"
    fields = _noted_fields(details)
    fields["descriptions"] = (
        *(Text(RichText(abstract), kind) for abstract in details.abstracts),
        *fields["descriptions"],
    )
    if work.publishers and details.publisher_place:
        first, *others = work.publishers
        fields["publishers"] = (replace(first, places=(details.publisher_place,)), *others)
    work = replace(
        work,
        source="crossref" if details.genre else work.source,
        genre=details.genre,
        titles=_titles(work, details),
        contributors=_contributors(kernel, details),
        dates=_dates(work, details),
        containers=_containers(work, kernel, details),
        institutions=tuple(map(organization_from_format_1, details.institutions)),
        **fields,
    )
    return replace(work, titles=()) if _has_stand_in_name(work, kernel) else work


def contributor_from_format_1(stored: format_1.Contributor) -> Contributor:
    return Contributor(
        family="" if stored.organization else stored.family,
        given=stored.given,
        suffix=stored.suffix,
        name=stored.family if stored.organization else "",
        organization=stored.organization,
        roles=stored.roles,
        identifiers=(Identifier("ORCID", stored.orcid),) if stored.orcid else (),
        affiliations=tuple(map(organization_from_format_1, stored.affiliations)),
    )


def organization_from_format_1(stored: Institution) -> Organization:
    return Organization(
        name=stored.name,
        identifiers=tuple(Identifier(_scheme_of(link), link) for link in stored.identifiers),
        departments=(stored.department,) if stored.department else (),
        places=(stored.place,) if stored.place else (),
    )


def _scheme_of(link: str) -> str:
    return next((scheme for host, scheme in _SCHEMES_BY_HOST.items() if host in link), "URI")


def _has_stand_in_name(work: Work, kernel: Creation) -> bool:
    """Return whether the kernel's name only stood in for a title, and nobody has edited it since."""
    if not work.genre or [name.type for name in kernel.names] != ["Name"]:
        return False
    name = kernel.names[0].value
    return looks_like_name(name) or name.strip() == stand_in_title(work, "")


def _titles(work: Work, details: Details) -> tuple[Title, ...]:
    main = work.main_title
    assert main is not None
    text, subtitle = RichText(details.title or main.text), details.subtitle or main.subtitle
    marked_up = replace(main, text=text, subtitle=subtitle)
    return tuple(marked_up if title is main else title for title in work.titles)


def _contributors(kernel: Creation, details: Details) -> tuple[Contributor, ...]:
    """Return the kernel's agents, each with the details that were deposited for it.

    Format 1 joins the two only by name. People of one name are taken in their order.
    """
    deposited: dict[str, deque[Contributor]] = defaultdict(deque)
    for contributor in map(contributor_from_format_1, details.contributors):
        deposited[contributor.inverted_name].append(contributor)
    found = []
    for agent in kernel.agents:
        if agent.role == "Publisher" or (agent.role, details.genre) == ("FundingBody", "grant"):
            continue
        declared = contributor_from_agent(agent)
        namesakes = deposited[agent.name.value if agent.name else ""]
        if namesakes:
            declared = replace(namesakes.popleft(), identifiers=declared.identifiers)
        found.append(declared)
    return tuple(found)


def _dates(work: Work, details: Details) -> tuple[Date, ...]:
    dates = tuple(
        Date("published", value, kind) if kind in _MEDIA else Date(kind, value)
        for kind, value in details.dates
        if kind != "issue"
    )
    stated = {date.value for date in dates}
    return (*(date for date in work.dates if date.value not in stated), *dates)


def _containers(work: Work, kernel: Creation, details: Details) -> tuple[Work, ...]:
    if details.genre == "component" and not work.containers:
        # Its parent is linked in another role, unless it is a part of it.
        parents = tuple(replace(link, role="Part") for link in kernel.links)
        return work_from_kernel(replace(kernel, links=parents)).containers
    issue_dates = tuple(Date("published", day) for kind, day in details.dates if kind == "issue")
    if not issue_dates:
        return work.containers
    issue_doi = next((one.doi for one in work.containers if not one.titles), "")
    issue = Work("JournalIssue", genre="journal-issue", doi=issue_doi, dates=issue_dates)
    return (issue, *(one for one in work.containers if one.titles))


def _noted_fields(details: Details) -> dict[str, Any]:
    """Return the fields of the work that format 1 kept as pairs of a name and a text."""
    noted: dict[str, list[str]] = defaultdict(list)
    for name, text in details.notes:
        noted[name].append(text)

    def first_of_each(fields_by_note: dict[str, str]) -> dict[str, Any]:
        return {field: noted[name][0] for name, field in fields_by_note.items() if noted[name]}

    fields = first_of_each(notes.FIELD_NOTES)
    fields |= first_of_each({notes.SUBTYPE_NOTES.get(details.genre, "type"): "subtype"})
    fields["degrees"] = tuple(noted["degree"])
    fields["archives"] = tuple(noted["archive"])
    fields["subjects"] = tuple(map(Subject, noted["proceedings_subject"]))
    fields["removals"] = tuple(map(Removal, noted["status"]))
    fields["formats"] = tuple(
        Format(media_type=text) if "/" in text else Format(text) for text in noted["format"]
    )
    fields["descriptions"] = tuple(
        Text(from_plain(text), kind)
        for name, kind in notes.TEXT_NOTES.items()
        for text in noted[name]
    )
    if review := first_of_each(notes.REVIEW_NOTES):
        fields["review"] = Review(**review)
    if noted["conference_name"]:
        sponsors = tuple(noted["conference_sponsor"])
        fields["event"] = Event(sponsors=sponsors, **first_of_each(notes.EVENT_NOTES))
    return fields
