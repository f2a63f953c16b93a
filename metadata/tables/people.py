"""Puts a row's authors and editors in place of a work's. Pure functions."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace

from metadata.editing.alignment import Alignment
from schemas.model.bibliographic import authors_of, bibliographic, editors_of, is_author
from schemas.model.people import Contributor
from schemas.model.work import Work
from schemas.validation.identifiers import comparable

People = tuple[Contributor, ...]

# The editors of these are those of the book that they are in.
_PARTS_OF_BOOKS = frozenset(
    "BookChapter Chapter ReportChapter ConferencePaper DictionaryEntry EncyclopaediaEntry".split()
)


def with_people(work: Work, authors: People | None, editors: People | None) -> Work:
    """Return the work with these authors and editors. None leaves them as they are."""
    if authors is not None:
        work = _with_list(work, authors_of(work), authors, _is_author_role(work))
    if editors is None:
        return work
    holder = holder_of_editors(work)
    edited = _with_list(holder, editors_of(holder), editors, lambda role: role == "editor")
    if holder is work:
        return edited
    return replace(work, containers=tuple(edited if c is holder else c for c in work.containers))


def holder_of_editors(work: Work) -> Work:
    """Return the work, or its book if it is a chapter with no editors of its own."""
    if work.type in _PARTS_OF_BOOKS and not editors_of(work):
        return bibliographic(work).container or work
    return work


def _is_author_role(work: Work) -> Callable[[str], bool]:
    return lambda role: is_author(Contributor(roles=(role,)), work.type)


def _with_list(
    work: Work, stored: list[Contributor], typed: People, is_listed: Callable[[str], bool]
) -> Work:
    """Return the work with `typed` in place of `stored`, who are its people in the listed roles."""
    merged = _merged(stored, typed)
    if merged == stored:
        return work
    is_author = _is_author_role(work)

    def is_in_other_list(role: str) -> bool:
        return not is_listed(role) and (role in ("editor", "translator") or is_author(role))

    # Someone who is both an author and an editor becomes two entries, one in each list.
    listed = []
    for position, person in enumerate(merged):
        roles = tuple(role for role in person.roles if not is_in_other_list(role))
        is_first = position == 0 and bool(stored) and stored[0].first
        listed.append(replace(person, roles=roles, first=is_first))
    stored_ids = set(map(id, stored))
    others = []
    for person in work.contributors:
        if id(person) not in stored_ids:
            others.append(person)
        elif roles := tuple(filter(is_in_other_list, person.roles)):
            others.append(replace(person, roles=roles))
    contributors = [*listed, *others] if is_listed("author") else [*others, *listed]
    return replace(work, contributors=tuple(contributors))


def _merged(stored: Sequence[Contributor], typed: People) -> list[Contributor]:
    """Return the typed people. Each who was there before keeps what the cell does not state."""
    alignment = Alignment(stored, typed).by_key(_orcid_of).by_key(_name_of)
    certain = dict(alignment.pairs)
    pairs = alignment.by_similarity(_name_of).pairs
    merged = []
    for position, person in enumerate(typed):
        earlier = stored[pairs[position]] if position in pairs else None
        if earlier is None or (position not in certain and _orcid_of(earlier)):
            # A name that is only alike must not inherit an ORCID iD, which may be someone else's.
            merged.append(person)
        else:
            merged.append(_corrected(earlier, person))
    return merged


def _corrected(earlier: Contributor, typed: Contributor) -> Contributor:
    person = earlier
    if (earlier.inverted_name, earlier.organization) != (typed.inverted_name, typed.organization):
        person = replace(
            earlier,
            family=typed.family,
            given=typed.given,
            suffix=typed.suffix,
            name=typed.name,
            organization=typed.organization,
            anonymous=False,
            stated_name=None,
        )
    stored_values = {comparable(one.value) for one in earlier.identifiers}
    if added := [one for one in typed.identifiers if comparable(one.value) not in stored_values]:
        schemes = {one.scheme for one in added}
        kept = [one for one in earlier.identifiers if one.scheme not in schemes]
        person = replace(person, identifiers=(*added, *kept))
    if typed.affiliations:
        by_name = {body.name: body for body in earlier.affiliations}
        bodies = (
            body if body.identifiers else by_name.get(body.name, body)
            for body in typed.affiliations
        )
        person = replace(person, affiliations=tuple(bodies))
    return person


def _orcid_of(person: Contributor) -> str:
    return comparable(person.orcid)


def _name_of(person: Contributor) -> str:
    return person.inverted_name.casefold()
