"""Writes contributors, publishers and institutions."""

import re
from collections.abc import Sequence

from schemas.crossref.people import INSTITUTION_SCHEMES
from schemas.crossref.structure import ROLES
from schemas.crossref.writer.builder import Context, add, add_if, language_code
from schemas.model.people import Contributor, Organization, OtherName
from schemas.xml.elements import Element

_ORCID = re.compile(r"(?:\d{4}-){3}\d{3}[\dX]", re.ASCII)
_INSTITUTION_ID = re.compile(r"https://.{1,50}", re.IGNORECASE)
_INSTITUTION_TYPES = {scheme: kind for kind, scheme in INSTITUTION_SCHEMES.items()}
_NEWEST_ROLES = ("corresponding-author", "other")
_CREATORS = ("composer", "director")
# Before 5.5.0, a name had at most 60 characters, and digits and question marks were restricted.
_PLAIN_NAME = re.compile(r"[^\d?]{0,60}")


def add_contributors(parent: Element, people: Sequence[Contributor], context: Context) -> None:
    named = [contributor for contributor in people if contributor.sort_name]
    if named:
        holder = add(parent, "contributors")
        for contributor in named:
            _add_contributor(holder, contributor, context)


def add_institution(parent: Element, body: Organization) -> None:
    identifiers = [
        one
        for one in body.identifiers
        if one.scheme in _INSTITUTION_TYPES and _INSTITUTION_ID.fullmatch(one.value)
    ]
    if not (body.name or identifiers):
        return
    holder = add(parent, "institution")
    add_if(holder, "institution_name", body.name)
    for identifier in identifiers:
        add(holder, "institution_id", identifier.value, type=_INSTITUTION_TYPES[identifier.scheme])
    for tag, texts in (
        ("institution_acronym", body.acronyms),
        ("institution_place", body.places),
        ("institution_department", body.departments),
    ):
        for text in texts[:6]:
            add(holder, tag, text)


def add_publisher(parent: Element, body: Organization) -> None:
    holder = add(parent, "publisher")
    add(holder, "publisher_name", body.name)
    add_if(holder, "publisher_place", "".join(body.places[:1]))


def add_standards_body(parent: Element, body: Organization) -> None:
    holder = add(parent, "standards_body")
    add(holder, "standards_body_name", body.name)
    add(holder, "standards_body_acronym", "".join(body.acronyms[:1]))


def orcid_address(contributor: Contributor) -> str:
    """Return the iD as an address, keeping the `http://` of one that was deposited with it."""
    found = _ORCID.search(contributor.orcid)
    scheme = "http" if contributor.orcid.startswith("http://") else "https"
    return f"{scheme}://orcid.org/{found[0]}" if found else ""


def _add_contributor(parent: Element, contributor: Contributor, context: Context) -> None:
    main_role, *further_roles = _roles(contributor, context)
    attributes = {
        "sequence": "first" if contributor.first else "additional",
        "contributor_role": main_role,
        "name-style": contributor.style,
        "language": language_code(contributor.language),
    }
    if contributor.organization:
        add(parent, "organization", contributor.name, **attributes)
        return
    holder = add(parent, "anonymous" if contributor.anonymous else "person_name", **attributes)
    if not contributor.anonymous:
        _add_name(holder, contributor, context)
    for role in further_roles if further_roles and context.allows_newest() else ():
        add(holder, "role", type=role, vocab="credit" if role in ROLES["credit"] else "crossref")
    _add_affiliations(holder, contributor.affiliations, context)
    if contributor.anonymous:
        return
    confirmed = any(one.authenticated for one in contributor.identifiers)
    add_if(holder, "ORCID", orcid_address(contributor), authenticated="true" if confirmed else "")
    if contributor.other_names and context.allows_newest():
        other_names = add(holder, "alt-name")
        for name in contributor.other_names:
            _add_other_name(other_names, name)


def _add_affiliations(parent: Element, bodies: Sequence[Organization], context: Context) -> None:
    if context.version.startswith("4."):
        for body in bodies:
            add_if(parent, "affiliation", body.name)
        return
    holder = add(parent, "affiliations")
    for body in bodies:
        add_institution(holder, body)
    if not len(holder):
        parent.remove(holder)


def _roles(contributor: Contributor, context: Context) -> list[str]:
    """Return the contributor's roles in Crossref's words. The first is not one of CRediT's."""
    known = (*ROLES["crossref"], *ROLES["credit"])
    roles = ["author" if role in _CREATORS else role for role in contributor.roles]
    roles = [role for role in dict.fromkeys(roles) if role in known]
    if not roles or roles[0] in ROLES["credit"]:
        roles.insert(0, "other")
    if roles[0] in _NEWEST_ROLES and not context.allows_newest():
        roles[0] = "author"
    return roles


def _add_name(holder: Element, contributor: Contributor, context: Context) -> None:
    if not all(map(_PLAIN_NAME.fullmatch, (contributor.given, contributor.sort_name))):
        context.allows_newest()
    add_if(holder, "given_name", contributor.given)
    add(holder, "surname", contributor.sort_name)
    add_if(holder, "suffix", contributor.suffix)


def _add_other_name(parent: Element, name: OtherName) -> None:
    attributes = {"name-style": name.style, "language": language_code(name.language)}
    if not (name.family or name.given):
        add(parent, "string-name", name.name, **attributes)
        return
    holder = add(parent, "name", **attributes)
    add_if(holder, "surname", name.family)
    add_if(holder, "given_name", name.given)
    add_if(holder, "prefix", name.prefix)
    add_if(holder, "suffix", name.suffix)
