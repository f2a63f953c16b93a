"""A description as the few fields of a form, and back. Pure functions.

Only the fields that changed are written, so whatever else was deposited stays as it is.
"""

import re
from collections.abc import Mapping
from html import escape
from itertools import count

from msgspec.structs import replace

from metadata.formats.item import plain_abstract
from metadata.work import principal, work_of
from schemas.model.description import Description
from schemas.model.kernel import Agent, Creation, Identifier, Link, Name, Uri
from schemas.model.parts import Licence, Reference

Fields = Mapping[str, str]

BLANK = Description(
    Creation((Name("", "PrincipalTitle"),), "Abstraction", ("Visual",), ("Language",), ("",), ())
)
# The look-behind has a run of separators tried once, and not from each of them.
ORCID = re.compile(
    r"(?<![\s,;(])[\s,;(]*(?:(?:https?://)?orcid\.org/)?((?:\d{4}-){3}\d{3}[\dX])\)?\Z", re.ASCII
)
# The type of each field's sequence identifier, and its user-defined type.
_PLACES = {
    "volume": ("VolumeNumber", ""),
    "issue": ("IssueNumber", ""),
    "pages": ("PageNumber", ""),
    "article_number": ("ProprietaryIdentifier", "ArticleNumber"),
}


def fields_of(description: Description) -> dict[str, str]:
    work, parts = work_of(description), description.parts
    if not isinstance(description.kernel, Creation):
        return {"title": work.title}
    return {
        "type": work.type,
        "title": work.title,
        "subtitle": work.subtitle,
        "authors": "\n".join(map(_author_line, work.authors)),
        "publisher": work.publisher,
        "date": work.date,
        "container": work.container,
        "issn": ", ".join(work.issns),
        "isbn": ", ".join(work.isbns),
        "volume": work.volume,
        "issue": work.issue,
        "pages": "-".join(filter(None, (work.first_page, work.last_page))),
        "article_number": work.article_number,
        "abstract": plain_abstract(description),
        "licence": next((one.url for one in parts.licences or () if one.url), ""),
        "references": "\n".join(map(_reference_line, parts.references or ())),
    }


def with_fields(description: Description, fields: Fields) -> Description:
    before = fields_of(description)
    changed = {name: fields[name] for name in before if _differs(fields[name], before[name])}
    kernel, details = description.kernel, description.details
    if changed.keys() & {"title", "subtitle"}:
        main = principal(kernel.names)
        renamed = replace(main, value=fields["title"], subname=fields.get("subtitle", main.subname))
        kernel = replace(kernel, names=tuple(renamed if n is main else n for n in kernel.names))
        # The forms with inline markup would now contradict them.
        details = replace(details, **dict.fromkeys(changed.keys() & {"title", "subtitle"}, ""))
    if not isinstance(kernel, Creation):
        return replace(description, stored_kernel=kernel)
    if "type" in changed:
        kernel = replace(kernel, types=(changed["type"], *kernel.types[1:]))
        details = replace(details, genre="")
    if "date" in changed:
        date = changed["date"]
        kernel = replace(
            kernel, date=date, date_type=date and (kernel.date_type or "PublicationDate")
        )
        kept = (one for one in details.dates if one[0] not in ("print", "online", "issue"))
        details = replace(details, dates=tuple(kept))
    if "abstract" in changed:
        first = [f"<p>{escape(changed['abstract'], False)}</p>"] if changed["abstract"] else []
        details = replace(details, abstracts=(*first, *details.abstracts[1:]))
    kernel = _with_place(_with_agents(kernel, description, changed), fields, changed)
    return _with_parts(Description(kernel, details, description.parts), before, changed)


def _differs(typed: str, shown: str) -> bool:
    return [line.split() for line in typed.splitlines()] != [
        line.split() for line in shown.splitlines()
    ]


def _author_line(agent: Agent) -> str:
    orcid = agent.identifier.text if agent.identifier and agent.identifier.type == "ORCID" else ""
    return " ".join(f"{agent.name.value if agent.name else ''} {orcid}".split())


def _author(line: str) -> Agent:
    found = ORCID.search(line)
    name = line[: found.start()] if found else line
    orcid = Identifier("ORCID", uris=(Uri(f"https://orcid.org/{found[1]}"),)) if found else None
    return Agent(Name(name, "PrincipalName"), orcid, "Author")


def _with_agents(kernel: Creation, earlier: Description, changed: Fields) -> Creation:
    agents = list(kernel.agents)
    if "authors" in changed:
        known = {_author_line(agent): agent for agent in work_of(earlier).authors}
        authors = set(work_of(earlier).authors)
        others = [agent for agent in agents if agent not in authors]
        agents = [known.get(line) or _author(line) for line in changed["authors"].splitlines()]
        agents += others
    if "publisher" in changed:
        agents = [agent for agent in agents if agent.role != "Publisher"]
        if changed["publisher"]:
            agents.append(Agent(Name(changed["publisher"], "PrincipalName"), role="Publisher"))
    return replace(kernel, agents=tuple(agents))


def _with_place(kernel: Creation, fields: Fields, changed: Fields) -> Creation:
    """The container, the position in it, and the ISSNs and ISBNs, which are its or the work's."""
    if not changed.keys() & {"container", "issn", "isbn", *_PLACES}:
        return kernel
    wholes = [link for link in kernel.links if link.role in ("Part", "Chapter")]
    main = next((link for link in wholes if link.names), None)
    schemes = tuple(name.upper() for name in ("issn", "isbn") if name in changed)
    places = {_PLACES[name] for name in _PLACES if name in changed}

    def kept(found: tuple[Identifier, ...]) -> tuple[Identifier, ...]:
        return tuple(
            one
            for one in found
            if not one.type.startswith(schemes) and (one.type, one.user_type) not in places
        )

    def cleared(link: Link) -> Link:
        return replace(link, identifiers=kept(link.identifiers), sequence=kept(link.sequence))

    others = [
        cleared(link) if link.role in ("Part", "Chapter") else link
        for link in kernel.links
        if link is not main
    ]
    kernel = replace(kernel, identifiers=kept(kernel.identifiers), links=tuple(others))
    numbers = [
        _standard_number(scheme, value)
        for scheme in schemes
        for value in split_numbers(changed[scheme.lower()])
    ]
    if not fields["container"]:
        return replace(kernel, identifiers=(*kernel.identifiers, *numbers))
    container = cleared(main) if main else Link(role="Part")
    steps = [
        Identifier(kind, changed[name], user_type=own)
        for name, (kind, own) in _PLACES.items()
        if changed.get(name)
    ]
    container = replace(
        container,
        names=(Name(fields["container"], "PrincipalTitle"),)
        if "container" in changed
        else container.names,
        identifiers=(*container.identifiers, *numbers),
        sequence=(*container.sequence, *steps),
    )
    return replace(kernel, links=(container, *kernel.links))


def split_numbers(text: str) -> list[str]:
    return [part.strip() for part in re.split("[,;]", text) if part.strip()]


def _standard_number(scheme: str, value: str) -> Identifier:
    if scheme == "ISBN":
        scheme += "13" if sum(map(str.isalnum, value)) > 10 else "10"
    return Identifier(scheme, value)


def _reference_line(one: Reference) -> str:
    fields = (one.author, one.year, one.title, one.journal, one.book, one.volume, one.page, one.doi)
    return " ".join((one.text or " ".join(fields)).split()) or f"[{one.key}]"


def _with_parts(description: Description, before: Fields, changed: Fields) -> Description:
    parts = description.parts
    if "licence" in changed:
        others = [
            one for one in parts.licences or () if not one.url or one.url != before["licence"]
        ]
        first = [Licence(changed["licence"])] if changed["licence"] else []
        parts = replace(parts, licences=(*first, *others))
    if "references" in changed:
        known = {_reference_line(one): one for one in parts.references or ()}
        taken = {one.key for one in known.values()}
        keys = (key for n in count(1) if (key := f"ref{n}") not in taken)
        lines = dict.fromkeys(changed["references"].splitlines())
        references = (known.get(line) or Reference(next(keys), text=line) for line in lines)
        parts = replace(parts, references=tuple(references))
    return replace(description, parts=parts)
