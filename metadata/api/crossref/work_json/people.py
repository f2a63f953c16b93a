"""A work's contributors and institutions."""

from collections.abc import Iterable, Sequence

from metadata.api.crossref.work_json.values import Json, without_empty
from metadata.formats.item import orcid_link
from schemas.model import bibliographic as cited
from schemas.model.people import Contributor, Organization
from schemas.model.work import Work

_INSTITUTION_SCHEMES = {"ROR": "ROR", "ISNI": "ISNI", "Wikidata": "wikidata"}


def contributors(work: Work) -> Json:
    """Return the work's own contributors by role. Those in any other role are `contributor`."""
    by_role = {
        "author": cited.authors_of(work),
        "editor": cited.editors_of(work),
        "translator": cited.translators_of(work),
        "chair": [one for one in work.contributors if "chair" in one.roles and one.sort_name],
    }
    listed = {id(person) for people in by_role.values() for person in people}
    by_role["contributor"] = [
        person for person in work.contributors if id(person) not in listed and person.sort_name
    ]
    is_marked = work.source == "crossref"
    return {role: names(people, is_marked) for role, people in by_role.items() if people}


def names(people: Sequence[Contributor], is_marked: bool = False) -> list[Json]:
    """Return a list of people. If the deposit `is_marked` with who is first, those lead it."""
    if is_marked:
        people = sorted(people, key=lambda one: (not one.first, one.first and one.organization))
    return [
        _name(person, person.first if is_marked else position == 0)
        for position, person in enumerate(people)
    ]


def institutions(bodies: Iterable[Organization]) -> list[Json]:
    """Return those of some affiliations or institutions of which anything is known."""
    return list(filter(None, map(_institution, bodies)))


def _name(person: Contributor, is_first: bool) -> Json:
    fields: Json = {}
    if person.identifiers and (link := orcid_link(person)):
        fields["ORCID"] = link
        fields["authenticated-orcid"] = any(one.authenticated for one in person.identifiers)
    if person.family and not person.anonymous:
        if person.given:
            fields["given"] = person.given
        fields["family"] = person.family
        if person.suffix:
            fields["suffix"] = person.suffix
    elif person.organization:
        fields["name"] = person.name
    else:
        fields["family"] = person.sort_name
    fields["sequence"] = "first" if is_first else "additional"
    fields["affiliation"] = institutions(person.affiliations) if person.affiliations else []
    return fields


def _institution(body: Organization) -> Json:
    identifiers = [
        {"id": one.value, "id-type": _INSTITUTION_SCHEMES[one.scheme], "asserted-by": "publisher"}
        for one in body.identifiers
        if one.scheme in _INSTITUTION_SCHEMES
    ]
    return without_empty(
        {
            "id": identifiers,
            "name": body.name,
            "acronym": body.acronyms,
            "place": body.places,
            "department": body.departments,
        }
    )
