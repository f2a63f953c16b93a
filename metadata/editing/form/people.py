"""The rows for people and organisations, with their identifiers and affiliations."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from msgspec.structs import replace

from metadata.editing import placement
from metadata.editing.authors import ORCID
from metadata.editing.form import choices, values
from metadata.editing.form.elements import (
    Blank,
    Field,
    InvalidError,
    Registration,
    Rows,
    attribute,
    first_of,
    items_at,
)
from schemas.model.bibliographic import bibliographic, is_author
from schemas.model.people import Contributor, Identifier, Organization
from schemas.model.work import Work

Named = TypeVar("Named", Contributor, Organization)


def _identifier(scheme: str, label: str, read: Callable[[str], str], **options: Any) -> Field:
    """Return the field for the first identifier in a scheme. Any others are kept."""
    site = f"{scheme.lower()}.org/"

    def find(holder: Named) -> Identifier | None:
        found = (one for one in holder.identifiers if one.scheme == scheme or site in one.value)
        return next(found, None)

    def get(holder: Named) -> str:
        found = find(holder)
        return found.value.rpartition(site)[2] if found else ""

    def put(holder: Named, text: str) -> Named:
        shown = find(holder)
        others: list[Identifier] = [one for one in holder.identifiers if one is not shown]
        if not text:
            return replace(holder, identifiers=tuple(others))
        typed = Identifier(scheme, read(text))
        if shown and typed.value.endswith(f"/{get(holder)}"):
            return holder
        return replace(holder, identifiers=(typed, *others))

    return Field(scheme.lower(), label, get, put, width=1, **options)


def _name_of(body: Organization) -> str:
    return body.name or next((one.value for one in body.identifiers), "")


def _unnamed_body(body: Organization) -> tuple[str, str] | None:
    return None if _name_of(body) else ("name", "Give the organisation's name or its ROR ID.")


def organizations(name: str, path: str, label: str, button: str, **options: Any) -> Rows:
    """Return the rows for the list of organisations at a path."""
    return Rows(
        name,
        "",
        label,
        **items_at(path),
        elements=(
            attribute("name", label, width=3),
            _identifier("ROR", "ROR ID", values.ror),
            first_of("departments", "Department", width=2, rare=True),
            first_of("places", "Place", width=2, rare=True),
        ),
        blanks={"new": Blank(Organization(), button)},
        summary=_name_of,
        problem=_unnamed_body,
        **options,
    )


def _is_person(contributor: Contributor) -> bool:
    return not contributor.organization


def _has_name_in_parts(contributor: Contributor) -> bool:
    return _is_person(contributor) and bool(contributor.family or not contributor.name)


def _has_whole_name(contributor: Contributor) -> bool:
    return not _has_name_in_parts(contributor)


def _with_family(person: Contributor, name: str) -> Contributor:
    return replace(person, family=name, anonymous=False)


def _with_role(contributor: Contributor, role: str) -> Contributor:
    further = (other for other in contributor.roles[1:] if other != role)
    return replace(contributor, roles=(role, *further))


def _unnamed(contributor: Contributor) -> tuple[str, str] | None:
    if contributor.sort_name:
        return None
    if contributor.organization:
        return "name", "Give the organisation's name."
    return "family", "Give the family name. If the person has only one name, put it here."


_CONTRIBUTOR = (
    attribute("given", "Given names", width=1, applies_to=_has_name_in_parts),
    Field(
        "family",
        "Family name",
        lambda person: person.sort_name,
        _with_family,
        width=1,
        applies_to=_has_name_in_parts,
    ),
    attribute("name", "Name", width=2, applies_to=_has_whole_name),
    _identifier("ORCID", "ORCID iD", values.orcid, applies_to=_is_person),
    _identifier("ROR", "ROR ID", values.ror, applies_to=lambda one: one.organization),
    Field(
        "role",
        "Role",
        lambda contributor: next(iter(contributor.roles), ""),
        _with_role,
        choices=choices.roles,
        width=1,
    ),
    attribute("suffix", "Suffix, such as Jr", width=1, rare=True, applies_to=_has_name_in_parts),
    organizations(
        "affiliations", "affiliations", "Affiliation", "Add an affiliation", applies_to=_is_person
    ),
)


def _with_contributors(work: Work, contributors: Sequence[Contributor]) -> Work:
    """Return the work with these contributors.

    The mark of the first author decides who is cited first. If the rows have moved under it, it
    goes to the author who now heads the list.
    """

    def first_marked(people: Sequence[Contributor]) -> int | None:
        authors = (one for one in people if is_author(one, work.type))
        return next((position for position, one in enumerate(authors) if one.first), None)

    edited, marked = list(contributors), first_marked(contributors)
    places = [place for place, one in enumerate(edited) if is_author(one, work.type)]
    if places and marked != first_marked(work.contributors):
        if marked is not None:
            edited[places[marked]] = replace(edited[places[marked]], first=False)
        edited[places[0]] = replace(edited[places[0]], first=True)
    return replace(work, contributors=tuple(edited))


def _container_people(record: Registration) -> Sequence[Contributor]:
    container = bibliographic(record.work).container
    return container.contributors if container else ()


def _with_container_people(record: Registration, people: Sequence[Contributor]) -> Registration:
    container = bibliographic(record.work).container
    if container is None and not people:
        return record
    if container is None:
        raise InvalidError("Give the title of the book or the journal that these people made.")
    edited = _with_contributors(container, people)
    return replace(record, work=placement.with_holder(record.work, container, edited))


def _blanks(role: str, button: str) -> dict[str, Blank]:
    return {
        "person": Blank(Contributor(roles=(role,)), button),
        "body": Blank(Contributor(organization=True, roles=(role,)), "Add an organisation"),
    }


PEOPLE = Rows(
    "people",
    "",
    "Contributor",
    lambda record: record.work.contributors,
    lambda record, people: replace(record, work=_with_contributors(record.work, people)),
    _CONTRIBUTOR,
    _blanks("author", "Add a person"),
    summary=lambda contributor: contributor.natural_name,
    problem=_unnamed,
    is_ordered=True,
)
CONTAINER_PEOPLE = Rows(
    "editors",
    "Its editors or authors",
    "Editor",
    _container_people,
    _with_container_people,
    _CONTRIBUTOR,
    {"person": _blanks("editor", "Add an editor")["person"]},
    summary=PEOPLE.summary,
    problem=_unnamed,
    is_ordered=True,
    rare=True,
)
INSTITUTIONS = organizations(
    "institutions", "work.institutions", "Institution", "Add an institution"
)


def inputs_for_name(line: str) -> dict[str, str]:
    """Return a row's inputs for `Okafor, Ada` or `Ada Okafor`, which an ORCID iD may follow."""
    orcid = ORCID.search(line)
    name = line[: orcid.start()] if orcid else line
    family, comma, given = name.partition(",")
    if not comma:
        given, _, family = name.rpartition(" ")
    return {"family": family.strip(), "given": given.strip(), "orcid": orcid[1] if orcid else ""}
