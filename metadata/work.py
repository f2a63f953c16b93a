"""A description as a citation sees it, whichever format it was deposited in."""

import re

from msgspec import Struct

from schemas.details import Contributor
from schemas.kernel.model import Agent, Creation, Identifier, Link, Name
from schemas.records import Description

_AUTHOR_ROLES = frozenset({"Author", "Creator", "CorporateCreator", "Composer", "Director", ""})
_PAGE_RANGE = re.compile(r"\s*(?:--|[-‐‑‒–—])\s*")
_NO_LINK = Link()


class Work(Struct, frozen=True):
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
    container = next((link for link in wholes if link.names), _NO_LINK)
    series = next((link for link in wholes if link.names and link is not container), _NO_LINK)
    position = {
        step.user_type or step.type: step.value for link in wholes[::-1] for step in link.sequence
    }
    first_page, last_page = _pages(position.get("PageNumber", ""))
    identifiers = [*kernel.identifiers, *[found for link in wholes for found in link.identifiers]]
    return Work(
        type=kernel.types[0],
        title=name.value,
        subtitle=name.subname,
        genre=description.details.genre,
        authors=tuple([a for a in kernel.agents if a.role in _AUTHOR_ROLES and a.name]),
        editors=tuple([a for a in kernel.agents if a.role == "Editor" and a.name]),
        publisher=next((name_of(a) for a in kernel.agents if a.role == "Publisher"), ""),
        date=kernel.date.partition("T")[0],
        container_titles=_titles(container),
        series=principal(series.names).value if series.names else "",
        issns=_values(identifiers, "ISSN"),
        isbns=_values(identifiers, "ISBN"),
        volume=position.get("VolumeNumber", ""),
        issue=position.get("IssueNumber", ""),
        first_page=first_page,
        last_page=last_page,
        article_number=position.get("ArticleNumber", ""),
        chapter=position.get("ChapterNumber", ""),
        edition="".join(_values(identifiers, "EditionNumber")[:1]),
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
        return tuple([name.value for name in link.names])
    return tuple(dict.fromkeys([principal(link.names).value, *[name.value for name in link.names]]))


def _pages(pages: str) -> tuple[str, str]:
    """`635-641`, and also `S1-2-S1-9`, where each page has a hyphen of its own."""
    parts = _PAGE_RANGE.split(pages)
    if len(parts) % 2:
        return pages, ""
    middle = len(parts) // 2
    return "-".join(parts[:middle]), "-".join(parts[middle:])


def _values(identifiers: list[Identifier], scheme: str) -> tuple[str, ...]:
    return tuple([found.text for found in identifiers if found.type.startswith(scheme)])
