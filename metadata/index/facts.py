"""The terms that state a fact about a record, such as `year:2020` or `has:abstract`.

Filters ask for them. They are stored: after a change, raise `summaries.INDEX_REVISION`.
"""

import re
from collections.abc import Iterator
from enum import Enum

from metadata.index import keys
from metadata.index.summaries import WorkSummary
from metadata.index.words import LONGEST_WORD, plain, words
from schemas.crossref import rest_terms
from schemas.model.description import Description
from schemas.model.kernel import Creation
from schemas.model.work import Work
from schemas.names import prefix_of
from schemas.text.caching import cache_short

ALIAS = "is:alias"

# What stands before a funder's number: `https://doi.org/10.13039/`, `https://ror.org/`.
_FUNDER_LABEL = re.compile(r"^.*(?:10\.13039|ror\.org)/")
_SCHEME = re.compile(r"^https?://")
_HASH_BITS = (1 << 60) - 1


class Flag(Enum):
    """Something that a record has or lacks."""

    ABSTRACT = "has:abstract"
    REFERENCES = "has:references"
    ORCID = "has:orcid"
    AFFILIATION = "has:affiliation"
    LICENCE = "has:licence"
    FUNDER = "has:funder"
    FULL_TEXT = "has:full-text"
    RELATION = "has:relation"
    # It corrects, retracts or otherwise updates a work.
    UPDATE = "has:update"

    def __init__(self, term: str) -> None:
        # A plain attribute is several times quicker to read than `value`.
        self.term = term


def facts_of(
    name: str, description: Description, summary: WorkSummary, owner_id: int | None
) -> list[str]:
    """Return the facts of the DOI `name`."""
    work, kernel = description.work, description.stored_kernel
    types = kernel.types if isinstance(kernel, Creation) else (work.type,)
    prefix = prefix_of(name)[:LONGEST_WORD]
    facts = [f"prefix:{prefix} member:{owner_id} genre:{rest_terms.type_of(work)}"]
    for year in summary.years:
        facts.append(f"year:{year}")
    for kind in types:
        facts.append(f"type:{kind}")
    if summary.containers:
        facts.append(container_term(summary.containers[0]))
    if summary.series:
        facts.append(container_term(summary.series))
    if content := _facts_of_content(description):
        facts += dict.fromkeys(content)
    return facts


def flags_of(description: Description) -> set[Flag]:
    """Return what the record has."""
    facts = set(_facts_of_content(description))
    return {flag for flag in Flag if flag.term in facts}


@cache_short(4_096)
def container_term(title: str) -> str:
    """Return the term for a journal's, a book's or a series' whole title."""
    return _hashed("in", plain(title))


@cache_short(4_096)
def funder_term(identifier: str) -> str:
    """Return the term for a funder's DOI, its number in the Funder Registry, or its ROR id."""
    return _hashed("funder", _FUNDER_LABEL.sub("", identifier.strip().rstrip("/").lower()))


def award_term(number: str) -> str:
    """Return the term for an award's number, whatever its case and punctuation."""
    return "award:" + "".join(words(number))[:LONGEST_WORD]


@cache_short(1_024)
def licence_term(url: str) -> str:
    """Return the term for a licence's URL, with either scheme and with or without a last slash."""
    return _hashed("licence", _SCHEME.sub("", url.strip().lower()).rstrip("/"))


@cache_short(256)
def relation_term(relation_type: str) -> str:
    """Return the term for a type of relation, such as `is-preprint-of`."""
    return _hashed("relation", relation_type.lower())


def related_term(identifier: str) -> str:
    """Return the term for the other end of a relation."""
    return _hashed("related", identifier.lower())


def _hashed(kind: str, value: str) -> str:
    return f"{kind}:{keys.whole(value) & _HASH_BITS:x}"


def _facts_of_content(description: Description) -> list[str]:
    """Return the record's flags, with its licences, its funding and its relations."""
    work, parts = description.work, description.parts
    facts = _facts_of_people(work)
    for text in work.descriptions:
        # Only Crossref's format has a description that is no abstract.
        describes = text.kind == "description" and work.source != "crossref"
        if text.text and (describes or text.kind == "abstract"):
            facts.append(Flag.ABSTRACT.term)
            break
    if parts.references:
        facts.append(Flag.REFERENCES.term)
    for licence in parts.licences or ():
        if licence.url:
            facts += (Flag.LICENCE.term, licence_term(licence.url))
    if parts.funding or work.projects:
        facts += _facts_of_funding(description)
    if parts.collections and rest_terms.full_texts(parts):
        facts.append(Flag.FULL_TEXT.term)
    if parts.crossmark and parts.crossmark.updates:
        facts.append(Flag.UPDATE.term)
    if parts.relations or work.genre == "component":
        for related in rest_terms.relations_of(description):
            facts += (Flag.RELATION.term, relation_term(related.type), related_term(related.id))
    return facts


def _facts_of_people(work: Work) -> list[str]:
    has_orcid = has_affiliation = False
    for contributor in work.contributors:
        if contributor.affiliations:
            has_affiliation = True
        if contributor.identifiers and not has_orcid:
            has_orcid = bool(contributor.orcid)
    facts = [Flag.ORCID.term] if has_orcid else []
    if has_affiliation:
        facts.append(Flag.AFFILIATION.term)
    return facts


def _facts_of_funding(description: Description) -> Iterator[str]:
    yield Flag.FUNDER.term
    for funding in description.parts.funding or ():
        yield from map(funder_term, funding.identifiers)
        yield from map(award_term, funding.awards)
    for project in description.work.projects:
        for award in project.awards:
            yield from (funder_term(identifier.value) for identifier in award.funder.identifiers)
