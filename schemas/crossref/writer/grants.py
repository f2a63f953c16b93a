"""Writes a grant, which has a schema of its own."""

from schemas.crossref.texts import XML_LANG
from schemas.crossref.writer import parts
from schemas.crossref.writer.builder import InexpressibleError, Registered, add, add_if
from schemas.crossref.writer.people import orcid_address
from schemas.model.people import Contributor
from schemas.model.work import Award, Project, Work
from schemas.text.rich import to_plain
from schemas.xml.elements import Element


def grant_version(work: Work) -> str:
    """Return the oldest schema that can state the grant. Only 0.2.0 names a funder by its ROR id."""
    funders = [award.funder for project in work.projects for award in project.awards]
    by_ror = any(one.scheme == "ROR" for funder in funders for one in funder.identifiers)
    return "0.2.0" if by_ror else "0.1.0"


def add_grant(body: Element, record: Registered) -> None:
    work = record.work
    if not work.projects:
        raise InexpressibleError("Crossref's schema requires a grant's project and its funding.")
    grant = add(body, "grant")
    for project in work.projects:
        _add_project(add(grant, "project"), project)
    add(grant, "award-number", "".join(one.value for one in work.identifiers[:1]))
    add_if(grant, "award-start-date", "".join(d.value for d in work.dates if d.kind == "awarded"))
    parts.add_relations(grant, record.parts.relations)
    doi_data = add(grant, "doi_data")
    add(doi_data, "doi", record.doi)
    add(doi_data, "resource", record.url)


def _add_project(holder: Element, project: Project) -> None:
    for title in project.titles:
        add(holder, "project-title", to_plain(title.text), **{XML_LANG: title.language})
    if project.investigators:
        investigators = add(holder, "investigators")
        for person in project.investigators:
            _add_investigator(investigators, person)
    for text in project.descriptions:
        add(holder, "description", to_plain(text.text), **{XML_LANG: text.language})
    add_if(holder, "award_amount", project.amount, currency=project.currency)
    for award in project.awards:
        _add_award(holder, award)
    if project.dates:
        add(holder, "award-dates", **{f"{date.kind}-date": date.value for date in project.dates})


def _add_investigator(parent: Element, person: Contributor) -> None:
    period = {"start-date": person.start, "end-date": person.end}
    holder = add(parent, "person", role=person.roles[0], **period)
    add_if(holder, "givenName", person.given)
    add_if(holder, "familyName", person.family)
    for name in (person.name, *(other.name for other in person.other_names)):
        add_if(holder, "alternateName", name)
    for body in person.affiliations:
        affiliation = add(holder, "affiliation")
        add(affiliation, "institution", body.name, country=body.country)
        add_if(affiliation, "ROR", "".join(one.value for one in body.identifiers[:1]))
    add_if(holder, "ORCID", orcid_address(person))


def _add_award(parent: Element, award: Award) -> None:
    attributes = {
        "amount": award.amount,
        "currency": award.currency,
        "funding-percentage": award.percentage,
        "funding-type": award.type,
        "null-amount": award.no_amount,
    }
    holder = add(parent, "funding", **attributes)
    add_if(holder, "funder-name", award.funder.name)
    for identifier in award.funder.identifiers:
        add(holder, "ROR" if identifier.scheme == "ROR" else "funder-id", identifier.value)
    add_if(holder, "funding-scheme", award.scheme)
