"""The flat view of a kernel that earlier releases gave as `metadata.work`.

It is kept for programs that were written against them. `schemas.model.work` is its successor.
"""

import re

from msgspec import Struct

from schemas.model.description import Description
from schemas.model.details import Contributor
from schemas.model.kernel import Agent, Creation, Link, Name

_AUTHOR_ROLES = frozenset({"Author", "Creator", "CorporateCreator", "Composer", "Director", ""})
# The look-behind has a run of spaces tried once, and not from each of them.
_PAGE_RANGE = re.compile(r"(?:(?<!\s)\s+)?(?:--|[-‐‑‒–—])\s*")
_NO_LINK = Link()


class Work(Struct, frozen=True, gc=False):
    type: str
    title: str
    subtitle: str = ""
    genre: str = ""
    authors: tuple[Agent, ...] = ()
    editors: tuple[Agent, ...] = ()
    publisher: str = ""
    date: str = ""
    # The journal, book or series that it is part of: its main title first.
    container_titles: tuple[str, ...] = ()
    series: str = ""
    issns: tuple[str, ...] = ()
    isbns: tuple[str, ...] = ()
    volume: str = ""
    issue: str = ""
    first_page: str = ""
    last_page: str = ""
    article_number: str = ""
    chapter: str = ""
    edition: str = ""

    @property
    def container(self) -> str:
        return self.container_titles[0] if self.container_titles else ""

    @property
    def year(self) -> int | None:
        return int(self.date[:4]) if self.date[:4].isdigit() else None

    @property
    def full_title(self) -> str:
        return f"{self.title}: {self.subtitle}" if self.subtitle else self.title


def work_of(description: Description) -> Work:
    kernel = description.kernel
    name = principal(kernel.names)
    if not isinstance(kernel, Creation):
        return Work("Party", name.value)
    wholes = [link for link in kernel.links if link.role in ("Part", "Chapter")]
    container, series, *_ = *[link for link in wholes if link.names], _NO_LINK, _NO_LINK
    # Every deposited record passes here, so each list is gone through once.
    position: dict[str, str] = {}
    for link in reversed(wholes):
        for step in link.sequence:
            position[step.user_type or step.type] = step.value
    numbers: dict[str, list[str]] = {}
    for identifiers in (kernel.identifiers, *[link.identifiers for link in wholes]):
        for found in identifiers:
            if found.type.startswith(("ISSN", "ISBN", "EditionNumber")):
                numbers.setdefault(found.type[:4], []).append(found.text)
    authors, editors, publishers = [], [], []
    for agent in kernel.agents:
        if agent.role == "Publisher":
            publishers.append(name_of(agent))
        elif agent.name and agent.role in _AUTHOR_ROLES:
            authors.append(agent)
        elif agent.name and agent.role == "Editor":
            editors.append(agent)
    first_page, last_page = _pages(position.get("PageNumber", ""))
    return Work(
        type=kernel.types[0],
        title=name.value,
        subtitle=name.subname,
        genre=description.details.genre,
        authors=tuple(authors),
        editors=tuple(editors),
        publisher=publishers[0] if publishers else "",
        date=kernel.date.partition("T")[0],
        container_titles=_titles(container),
        series=principal(series.names).value if series.names else "",
        issns=tuple(numbers.get("ISSN", ())),
        isbns=tuple(numbers.get("ISBN", ())),
        volume=position.get("VolumeNumber", ""),
        issue=position.get("IssueNumber", ""),
        first_page=first_page,
        last_page=last_page,
        article_number=position.get("ArticleNumber", ""),
        chapter=position.get("ChapterNumber", ""),
        edition=numbers.get("Edit", [""])[0],
    )


def principal(names: tuple[Name, ...]) -> Name:
    for name in names:
        if name.type in ("PrincipalTitle", "PrincipalName"):
            return name
    return names[0]


def name_of(agent: Agent) -> str:
    return agent.name.value if agent.name else ""


def family_of(agent: Agent) -> str:
    name = name_of(agent)
    return name if agent.role == "CorporateCreator" else name.partition(",")[0]


def as_contributor(agent: Agent) -> Contributor:
    """A person is written `Family, Given`."""
    name = name_of(agent)
    orcid = agent.identifier.text if agent.identifier and agent.identifier.type == "ORCID" else ""
    if agent.role == "CorporateCreator" or ("," not in name and not orcid):
        return Contributor(name, organization=True)
    family, given, suffix, *_ = [part.strip() for part in name.split(",", 2)] + ["", ""]
    return Contributor(family, given, suffix, orcid=orcid)


def _titles(link: Link) -> tuple[str, ...]:
    if len(link.names) < 2:
        return (link.names[0].value,) if link.names else ()
    return tuple(dict.fromkeys([principal(link.names).value, *[name.value for name in link.names]]))


def _pages(pages: str) -> tuple[str, str]:
    """`635-641`, and also `S1-2-S1-9`, where each page has a hyphen of its own."""
    first, _, last = pages.partition("-")
    if first.isalnum() and last.isalnum():
        return first, last
    parts = _PAGE_RANGE.split(pages)
    if len(parts) % 2:
        return pages, ""
    middle = len(parts) // 2
    return "-".join(parts[:middle]), "-".join(parts[middle:])
