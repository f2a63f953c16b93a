"""Derives a grant's kernel and details. Grants have a schema of their own."""

from datetime import date

from msgspec.structs import replace

from schemas.crossref import people
from schemas.crossref.children import Children
from schemas.crossref.items import Item
from schemas.crossref.parts import may_repeat, read_parts
from schemas.model.kernel import Creation, Identifier, Name
from schemas.model.parts import Details, Funding, Institution
from schemas.model.records import Description
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import markup_of


def describe(item: Item, registrant: str, checks: RecordChecks) -> Description:
    projects = [Children(project) for project in item.children.all("project")]
    award = item.children.text("award-number")
    titles = [title for project in projects for title in project.texts("project-title")]
    persons = [p for project in projects for p in project.within("investigators").all("person")]
    read = (people.read_investigator(person, checks) for person in persons)
    investigators = tuple(dict.fromkeys(person for person in read if person.family))
    funding = tuple(dict.fromkeys(_funding(projects, award)))
    funders = [Institution(f.funder, f.identifiers) for f in funding if f.funder or f.identifiers]
    dates = _dates(item, projects)
    kernel = Creation(
        names=tuple(
            Name(title, "Title" if position else "PrincipalTitle")
            for position, title in enumerate(titles or [item.doi])
        ),
        identifiers=(Identifier("ProprietaryIdentifier", award, user_type="AwardNumber"),)
        * bool(award),
        structural_type="Abstraction",
        modes=("Visual",),
        characters=("Language",),
        types=("Grant",),
        agents=(
            *(people.as_agent(person, "investigator") for person in investigators),
            *(people.body_as_agent(body, "FundingBody") for body in funders),
            people.body_as_agent(Institution(registrant), "Publisher"),
        ),
        date=dates[0][1] if dates else "",
    )
    details = Details(
        genre="grant",
        contributors=investigators,
        abstracts=tuple(markup_of(text) for one in projects for text in one.all("description")),
        dates=dates,
        notes=_notes(projects),
    )
    parts = replace(read_parts(item.children, [], checks), funding=funding)
    return Description(kernel, details, parts)


def _funding(projects: list[Children], award: str) -> list[Funding]:
    sources = [Children(source) for project in projects for source in project.all("funding")]
    funders = [
        Funding(source.text("funder-name"), (*source.texts("funder-id"), *source.texts("ROR")))
        for source in sources
    ]
    if not award:
        return funders
    if may_repeat([award], len(funders)):
        return [replace(funder, awards=(award,)) for funder in funders]
    return [*funders, Funding(awards=(award,))]


def _dates(item: Item, projects: list[Children]) -> tuple[tuple[str, str], ...]:
    stated = [("awarded", item.children.text("award-start-date"))]
    for period in (period for project in projects for period in project.all("award-dates")):
        stated += [(kind, period.get(f"{kind}-date", "").strip()) for kind in ("start", "end")]
    return tuple((kind, day) for kind, text in stated if (day := _day(text)))


def _day(text: str) -> str:
    try:
        return date.fromisoformat(text[:10]).isoformat()
    except ValueError:
        return ""


def _notes(projects: list[Children]) -> tuple[tuple[str, str], ...]:
    notes = []
    for project in projects:
        for amount in project.all("award_amount"):
            notes.append(
                ("award_amount", f"{(amount.text or '').strip()} {amount.get('currency', '')}")
            )
        for source in project.all("funding"):
            notes.append(("funding_type", source.get("funding-type", "")))
            notes.append(("funding_scheme", Children(source).text("funding-scheme")))
    return tuple(note for note in notes if note[1])
