"""Functions and classes of earlier releases that have no successor, and need no Django.

Each gives its old kind of result from today's code. Nothing in the project calls them: they are
reached through `aliases.toml`.
"""

from msgspec import Struct
from msgspec.structs import replace

from schemas.crossref import dates, grants, people
from schemas.crossref.children import Children, name_of
from schemas.crossref.containers import WorkReader
from schemas.crossref.parts import read_parts
from schemas.faults import Fault
from schemas.model import bibliographic, details
from schemas.model.conversions import details_to_work, work_to_details, work_to_kernel
from schemas.model.conversions.kernel_to_work import contributor_from_agent
from schemas.model.description import Description
from schemas.model.kernel import Agent, Identifier, Name
from schemas.model.work import Date
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element

Dates = tuple[tuple[str, str], ...]


class Item(Struct, frozen=True):
    """What one Crossref element says of itself."""

    kind: str
    element: Element
    children: Children
    doi: str
    names: tuple[Name, ...]
    identifiers: tuple[Identifier, ...]
    article_number: str
    volume: str
    dates: Dates
    publisher: str
    publisher_place: str
    warnings: tuple[Fault, ...]


class Containers:
    """Finds the items that a Crossref element stands in."""

    def __init__(self, checks: RecordChecks) -> None:
        self._checks, self._reader = checks, WorkReader(checks)

    def item(self, element: Element) -> Item:
        return read_item(element, self._checks)

    def of(self, item: Item) -> list[Item]:
        containers = self._reader.containers_of(self._reader.read(item.element))
        return [self.item(one.element) for one in containers if one.work.genre != "journal-volume"]


def read_item(element: Element, checks: RecordChecks) -> Item:
    read = WorkReader(checks).read(element)
    work = replace(read.work, institutions=())
    kernel = work_to_kernel.kernel_of(work, "")
    return Item(
        name_of(element.tag),
        element,
        read.children,
        read.doi,
        kernel.names if work.titles else (),
        kernel.identifiers,
        work.article_number,
        work.volume,
        work_to_details.dates_in_format_1(work.dates),
        *bibliographic.publisher_of(work),
        tuple(read.number_warnings),
    )


def describe_work(
    item: Item, containers: list[Item], registrant: str, checks: RecordChecks
) -> Description:
    """Return an item's description. Its containers are found from its element."""
    reader = WorkReader(checks)
    work = reader.work(reader.read(item.element), registrant)
    collections = item.children.within("doi_data").all("collection")
    return Description.of_work(item.doi, work, read_parts(item.children, collections, checks))


def describe_grant(item: Item, registrant: str, checks: RecordChecks) -> Description:
    grant = grants.grant_of(item.children, registrant, checks)
    parts = replace(read_parts(item.children, [], checks), funding=grants.funding_of(grant))
    return Description.of_work(item.doi, grant, parts)


def read_dates(children: Children) -> Dates:
    return work_to_details.dates_in_format_1(dates.dates_of(children))


def issued(dates: Dates) -> tuple[str, str]:
    best = bibliographic.best_date(Date(kind, value) for kind, value in dates)
    return (best.kind, best.value) if best else ("", "")


def read_contributors(children: Children, checks: RecordChecks) -> tuple[details.Contributor, ...]:
    found = people.contributors_of(children, checks)
    return tuple(map(work_to_details.contributor_in_format_1, found))


def read_investigator(element: Element, checks: RecordChecks) -> details.Contributor:
    return work_to_details.contributor_in_format_1(grants.investigator_of(element, checks))


def read_institution(element: Element) -> details.Institution:
    return work_to_details.organization_in_format_1(people.institution_of(element))


def as_agent(contributor: details.Contributor, main_role: str) -> Agent:
    is_author = any(main_role in role for role in contributor.roles)
    converted = details_to_work.contributor_from_format_1(contributor)
    return work_to_kernel.contributor_as_agent(converted, author=is_author)


def body_as_agent(body: details.Institution, role: str) -> Agent:
    return work_to_kernel.organization_as_agent(
        details_to_work.organization_from_format_1(body), role
    )


def as_contributor(agent: Agent) -> details.Contributor:
    converted = replace(contributor_from_agent(agent), roles=("author",))
    return work_to_details.contributor_in_format_1(converted)
