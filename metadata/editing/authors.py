"""A work's authors as lines of text, and the work after those lines were edited."""

import re
from typing import NamedTuple

from msgspec.structs import replace

from metadata.editing.alignment import Alignment
from schemas.model.bibliographic import authors_of
from schemas.model.people import Contributor, Identifier
from schemas.model.work import Work

# An ORCID iD at the end of a line. The look-behind has a run of separators tried once, and not
# from each of them.
ORCID = re.compile(
    r"(?<![\s,;(])[\s,;(]*(?:(?:https?://)?orcid\.org/)?((?:\d{4}-){3}\d{3}[\dX])\)?\Z", re.ASCII
)
# Someone who is taken off the authors stays a contributor in these roles.
_SEPARATE_ROLES = ("editor", "translator")


class _Line(NamedTuple):
    name: str
    orcid: str


def author_lines(work: Work) -> list[str]:
    """Return each author as `Family, Given`, followed by any ORCID iD."""
    return [
        " ".join(f"{author.inverted_name} {author.orcid}".split()) for author in authors_of(work)
    ]


def with_authors(work: Work, lines: list[str]) -> Work:
    """Return the work with these authors.

    A line that has an earlier author's ORCID iD, or a name like theirs, is that author, who keeps
    their affiliations and roles. Any other line is a new author.
    """
    authors = authors_of(work)
    shown, typed = list(map(_parse, author_lines(work))), list(map(_parse, lines))
    alignment = Alignment(shown, typed).by_key(lambda line: line.orcid)
    pairs = alignment.by_key(lambda line: line.name).by_similarity(lambda line: line.name).pairs
    edited, kept = [], set()
    for position, line in enumerate(typed):
        origin = pairs.get(position)
        if origin is None or _are_two_people(shown[origin], line):
            edited.append(_new_author(line))
        else:
            edited.append(_corrected(authors[origin], shown[origin], line))
            kept.add(origin)
    if edited and authors and authors[0].first:
        # The mark decides who is cited first, so it goes to whoever heads the list.
        former_first = next((new for new, old in pairs.items() if old == 0), 0)
        edited[former_first] = replace(edited[former_first], first=False)
        edited[0] = replace(edited[0], first=True)
    removed = [author for origin, author in enumerate(authors) if origin not in kept]
    contributors = _in_place_of(work.contributors, authors, edited) + _in_other_roles(removed)
    return replace(work, contributors=tuple(contributors))


def _parse(line: str) -> _Line:
    found = ORCID.search(line)
    return _Line(line[: found.start()], found[1]) if found else _Line(line, "")


def _are_two_people(shown: _Line, typed: _Line) -> bool:
    both_identified = bool(shown.orcid and typed.orcid)
    return both_identified and shown.orcid != typed.orcid and shown.name != typed.name


def _new_author(line: _Line) -> Contributor:
    """Return an author. A name with no comma and no ORCID iD is taken for an organisation's."""
    if "," in line.name or line.orcid:
        return _with_orcid(_with_personal_name(Contributor(roles=("author",)), line.name), line)
    return Contributor(name=line.name, organization=True, roles=("author",))


def _corrected(author: Contributor, shown: _Line, typed: _Line) -> Contributor:
    if typed.name != shown.name:
        # `Ada Okafor` was taken for an organisation, and `Okafor, Ada` says that she is none.
        was_inverted = "," in typed.name and _words(typed.name) == _words(shown.name)
        if author.organization and not was_inverted:
            author = replace(author, name=typed.name)
        else:
            author = _with_personal_name(author, typed.name)
    if typed.orcid != shown.orcid:
        author = _with_orcid(author, typed)
    return author


def _words(name: str) -> list[str]:
    return sorted(name.replace(",", " ").split())


def _with_personal_name(author: Contributor, name: str) -> Contributor:
    family, _, rest = name.partition(",")
    given, _, suffix = rest.partition(",")
    if not family.strip():
        family, given = given, ""
    return replace(
        author,
        family=family.strip() or name,
        given=given.strip(),
        suffix=suffix.strip(),
        name="",
        organization=False,
        anonymous=False,
    )


def _with_orcid(author: Contributor, line: _Line) -> Contributor:
    identifiers = [one for one in author.identifiers if one.scheme != "ORCID"]
    if line.orcid:
        identifiers.insert(0, Identifier("ORCID", f"https://orcid.org/{line.orcid}"))
    return replace(author, identifiers=tuple(identifiers))


def _in_place_of(
    contributors: tuple[Contributor, ...], authors: list[Contributor], edited: list[Contributor]
) -> list[Contributor]:
    """Return the contributors with the edited authors where the authors were."""
    author_ids = set(map(id, authors))
    places = [place for place, one in enumerate(contributors) if id(one) in author_ids]
    if not places:
        return [*edited, *contributors]
    remaining = iter(edited)
    merged = []
    for place, contributor in enumerate(contributors):
        if id(contributor) not in author_ids:
            merged.append(contributor)
        elif place == places[-1]:
            merged += remaining
        elif author := next(remaining, None):
            merged.append(author)
    return merged


def _in_other_roles(former_authors: list[Contributor]) -> list[Contributor]:
    remaining = []
    for contributor in former_authors:
        if roles := tuple(role for role in contributor.roles if role in _SEPARATE_ROLES):
            remaining.append(replace(contributor, roles=roles, first=False))
    return remaining
