"""Reads a grant, which has a schema of its own."""

from datetime import date

from msgspec.structs import replace

from schemas.crossref import people
from schemas.crossref.children import Children
from schemas.crossref.repeats import may_repeat
from schemas.crossref.texts import language_of, read_text
from schemas.model.parts import Funding
from schemas.model.people import Contributor, Identifier, Organization, OtherName
from schemas.model.work import Award, Date, Project, Title, Work
from schemas.text.rich import read_markup
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, text_of

AWARD_NUMBER = "AwardNumber"
PROJECT_DATE_KINDS = ("start", "end", "planned-start", "planned-end")


def grant_of(children: Children, registrant: str, checks: RecordChecks) -> Work:
    """Return a grant, whose titles, people and descriptions are those of all its projects."""
    projects = tuple(_project(Children(element), checks) for element in children.all("project"))
    number, awarded = children.text("award-number"), _day(children.text("award-start-date"))
    investigators = (person for project in projects for person in project.investigators)
    dates = [Date("awarded", awarded)] if awarded else []
    dates += [one for project in projects for one in project.dates if one.kind in ("start", "end")]
    return Work(
        "Grant",
        source="crossref",
        genre="grant",
        titles=tuple(title for project in projects for title in project.titles),
        contributors=tuple(dict.fromkeys(investigators)),
        descriptions=tuple(text for project in projects for text in project.descriptions),
        dates=tuple(dates),
        identifiers=(Identifier("local", number, AWARD_NUMBER),) if number else (),
        registrant=registrant,
        projects=projects,
    )


def funding_of(grant: Work) -> tuple[Funding, ...]:
    """Return a grant's own funders, each with the grant's number."""
    numbers = tuple(identifier.value for identifier in grant.identifiers)
    bodies = dict.fromkeys(award.funder for project in grant.projects for award in project.awards)
    funders = [Funding(body.name, tuple(one.value for one in body.identifiers)) for body in bodies]
    if may_repeat(numbers, len(funders)):
        return tuple(replace(funder, awards=numbers) for funder in funders)
    return (*funders, Funding(awards=numbers))


def investigator_of(element: Element, checks: RecordChecks) -> Contributor:
    children = Children(element)
    given, family = children.text("givenName"), children.text("familyName")
    other_names = children.texts("alternateName")
    name = "" if family or given or not other_names else other_names.pop(0)
    return Contributor(
        family=family or given,
        given=given if family else "",
        name=name,
        roles=(element.get("role", "investigator"),),
        identifiers=people.orcid_of(children, checks),
        affiliations=tuple(_affiliation(Children(one)) for one in children.all("affiliation")),
        other_names=tuple(OtherName(name=other) for other in other_names),
        start=element.get("start-date", ""),
        end=element.get("end-date", ""),
    )


def _project(children: Children, checks: RecordChecks) -> Project:
    titles = [
        Title(read_markup(element), language=language_of(element))
        for element in children.all("project-title")
    ]
    persons = children.within("investigators").all("person")
    investigators = [investigator_of(person, checks) for person in persons]
    amount = children.first("award_amount")
    dates = [
        Date(kind, _day(period.get(f"{kind}-date", "").strip()))
        for period in children.all("award-dates")
        for kind in PROJECT_DATE_KINDS
    ]
    return Project(
        titles=tuple(title for title in titles if title.text),
        investigators=tuple(person for person in investigators if person.sort_name),
        descriptions=tuple(read_text(one, "description") for one in children.all("description")),
        amount=text_of(amount),
        currency="" if amount is None else amount.get("currency", ""),
        awards=tuple(map(_award, children.all("funding"))),
        dates=tuple(one for one in dates if one.value),
    )


def _award(element: Element) -> Award:
    children = Children(element)
    identifiers = [Identifier("Crossref Funder ID", one) for one in children.texts("funder-id")]
    identifiers += [Identifier("ROR", one) for one in children.texts("ROR")]
    return Award(
        funder=Organization(children.text("funder-name"), tuple(identifiers)),
        type=element.get("funding-type", ""),
        scheme=children.text("funding-scheme"),
        amount=element.get("amount", ""),
        currency=element.get("currency", ""),
        percentage=element.get("funding-percentage", ""),
        no_amount=element.get("null-amount", ""),
    )


def _affiliation(children: Children) -> Organization:
    institution = children.first("institution")
    return Organization(
        text_of(institution),
        tuple(Identifier("ROR", value) for value in children.texts("ROR")),
        country="" if institution is None else institution.get("country", ""),
    )


def _day(text: str) -> str:
    try:
        return date.fromisoformat(text[:10]).isoformat()
    except ValueError:
        return ""
