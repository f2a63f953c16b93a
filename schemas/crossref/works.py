"""Derives a work's kernel and details from its Crossref element and its containers."""

from itertools import islice

from schemas.crossref import people
from schemas.crossref.children import Children, name_of
from schemas.crossref.dates import issued
from schemas.crossref.genres import genre_of
from schemas.crossref.items import Item, language_of
from schemas.crossref.parts import read_parts
from schemas.dictionary import shipped
from schemas.model.kernel import Agent, Creation, Identifier, Link, Name
from schemas.model.parts import Contributor, Details, Institution
from schemas.model.records import Description
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, collapse, markup_of, text_of

_NOTED_CHILDREN = frozenset(
    """degree group_title contract_number running_number special_numbering format
    competing_interest_statement intent_statement proceedings_subject series_number
    part_number""".split()
)
_NOTED_WITHIN = {"version_info": "version", "pages": "other_pages"}
_NOTED_ATTRIBUTES = frozenset(
    """publication_type component_type dataset_type type stage recommendation revision-round
    publication_status parent_relation""".split()
)
# By the first word of a component's media type.
_SENSES = {
    "image": (("Visual",), ("Image",)),
    "video": (("Audio", "Visual"), ("Image",)),
    "audio": (("Audio",), ("Other",)),
}
_TEXT = (("Visual",), ("Language",))
_DATA = (("Visual",), ("Other",))
_NAME_LENGTH = 200
_WARNINGS_PER_CONTAINER = 10
# More than the schema lets <event_metadata> hold.
_EVENT_FACTS = 50


def describe(
    item: Item, containers: list[Item], registrant: str, checks: RecordChecks
) -> Description:
    children, genre = item.children, genre_of(item.element)
    chain = [item, *containers]
    checks.warnings += item.warnings
    for container in containers:
        checks.warnings += container.warnings[:_WARNINGS_PER_CONTAINER]
    contributors = people.read_contributors(children, checks)
    institutions = tuple(map(people.read_institution, children.all("institution")))
    publishing = next((link for link in chain if link.publisher), item)
    dates = item.dates + _inherited_dates(item, containers)
    date_kind, date = issued(dates)
    modes, characters = _senses(genre, children)
    kernel = Creation(
        names=item.names or (Name(_stand_in_name(item, containers), "Name"),),
        identifiers=item.identifiers,
        structural_type="Digital"
        if genre in ("component", "dataset", "database")
        else "Abstraction",
        modes=modes,
        characters=characters,
        types=(shipped().from_mapping("creationType", "crossref", genre),),
        agents=_agents(genre, contributors, institutions, publishing.publisher, registrant),
        links=_links(item, containers),
        language=next(filter(None, (language_of(link.element) for link in chain)), ""),
        date=date,
        date_type="" if date_kind in ("", "accepted", "created") else "PublicationDate",
    )
    titles = children.within("titles")
    details = Details(
        genre=genre,
        title=_markup(titles.first("title")),
        subtitle=_markup(titles.first("subtitle")),
        contributors=contributors,
        abstracts=tuple(map(markup_of, children.all("abstract") + children.all("description"))),
        dates=dates,
        publisher_place=publishing.publisher_place,
        institutions=institutions,
        notes=_notes(item),
    )
    collections = children.within("doi_data").all("collection")
    return Description(kernel, details, read_parts(children, collections, checks))


def _markup(title: Element | None) -> str:
    """Only where there is any: the kernel has the plain text."""
    return markup_of(title) if title is not None and len(title) else ""


def _inherited_dates(item: Item, containers: list[Item]) -> tuple[tuple[str, str], ...]:
    """A chapter has its book's date, and an article is also cited by the year of its issue."""
    nearest = next((container for container in containers if container.dates), None)
    if nearest is None or item.kind == "journal_volume":
        return ()
    if not item.dates:
        return nearest.dates
    return (("issue", nearest.issue_date),) if nearest.issue_date else ()


def _senses(genre: str, children: Children) -> tuple[tuple[str, ...], tuple[str, ...]]:
    if genre not in ("component", "dataset", "database"):
        return _TEXT
    stated = children.first("format")
    media_type = "" if stated is None else stated.get("mime_type", "")
    return _SENSES.get(media_type.partition("/")[0], _DATA)


def _agents(
    genre: str,
    contributors: tuple[Contributor, ...],
    institutions: tuple[Institution, ...],
    publisher: str,
    registrant: str,
) -> tuple[Agent, ...]:
    """The kernel needs one, so the batch's registrant stands in where no publisher is named."""
    main_role = "reviewer" if genre == "peer-review" else "author"
    agents = [people.as_agent(contributor, main_role) for contributor in contributors]
    named = [body for body in institutions if body.name or body.identifiers]
    body = Institution(publisher or registrant) if publisher or not named else named[0]
    return (*agents, people.body_as_agent(body, "Publisher"))


def _links(item: Item, containers: list[Item]) -> tuple[Link, ...]:
    if item.kind == "component":
        return _parent_link(item, containers)
    links, position = [], item.position
    for container in containers:
        identifiers = container.identifiers
        if container.doi:
            identifiers += (Identifier("DOI", container.doi),)
        if container.names and container.kind != "journal_issue":
            links.append(Link(container.names, identifiers, "Part", sequence=position))
            position = container.position
        else:
            # An issue, or a volume with no title, only places the work in the next container.
            position = container.position + position
            if container.doi:
                links.append(Link((), identifiers, "Part"))
    return tuple(sorted(links, key=lambda link: not link.names))


def _parent_link(item: Item, containers: list[Item]) -> tuple[Link, ...]:
    names, doi = (containers[0].names[:1], containers[0].doi) if containers else ((), "")
    for holder in item.element.iterancestors("{*}sa_component"):
        doi = collapse(holder.get("parent_doi"))
    identifiers = (Identifier("DOI", doi),) if doi else ()
    role = "Part" if item.element.get("parent_relation") == "isPartOf" else "SupplementalResource"
    return (Link(names, identifiers, role),) if names or identifiers else ()


def _stand_in_name(item: Item, containers: list[Item]) -> str:
    """The kernel needs a name, and issues, volumes and components often have none."""
    if description := item.children.text("description"):
        return description[:_NAME_LENGTH].rstrip()
    whole = next((container.names[0].value for container in containers if container.names), "")
    labels = {"VolumeNumber": "volume", "IssueNumber": "issue", "ChapterNumber": "part"}
    place = [f"{labels[step.type]} {step.value}" for step in item.position if step.type in labels]
    return ", ".join([whole, *place]) if whole and place else item.doi


def _notes(item: Item) -> tuple[tuple[str, str], ...]:
    notes = [
        (key, value) for key, value in sorted(item.element.items()) if key in _NOTED_ATTRIBUTES
    ]
    for name, elements in item.children.items():
        if name in _NOTED_CHILDREN:
            notes += [(name, text_of(one) or one.get("mime_type", "")) for one in elements]
        elif inner := _NOTED_WITHIN.get(name):
            notes += [(inner, text) for text in Children(elements[0]).texts(inner)]
        elif name == "status":
            notes += [("status", status.get("type", "")) for status in elements]
        elif name == "archive_locations":
            notes += [("archive", archive.get("name", "")) for archive in elements[0]]
    parent = item.element.getparent()
    if parent is not None and name_of(parent.tag) == "conference":
        for event in islice(parent, 2):
            if name_of(event.tag) == "event_metadata":
                notes += [
                    (name_of(fact.tag), text_of(fact)) for fact in islice(event, _EVENT_FACTS)
                ]
    return tuple([note for note in notes if note[1]])
