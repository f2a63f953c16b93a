"""What is derived from a DOI's metadata so that it can be found."""

from collections.abc import Iterable
from functools import lru_cache

from msgspec import Struct

from metadata.index import facts, journal_keys, keys, match_keys
from metadata.index.sort_keys import SortKeys, sort_keys_of
from metadata.index.summaries import WorkSummary, summarise
from metadata.index.terms import terms_of
from metadata.index.words import plain
from metadata.index.words import search_words as search_words
from metadata.relations import stated
from ra.handles.values import Values, alias_of
from schemas.groups import in_groups
from schemas.model.bibliographic import bibliographic, chain_of
from schemas.model.description import Description
from schemas.model.kernel import Creation, Kernel
from schemas.model.people import Contributor, Organization
from schemas.model.work import Work
from schemas.names import key_of
from schemas.validation import identifiers

# Many of these share a title, author and year without being the same work.
_ALIKE_BY_NATURE = frozenset({"SupplementalResource", "Figure", "PeerReview", "Preprint", "Grant"})


class Index(Struct, frozen=True, gc=False):
    """What is stored beside a record so that it can be matched and searched for."""

    card: WorkSummary | None = None
    # Its rows in the lookup table.
    keys: tuple[int, ...] = ()
    # Its words, and facts such as `year:2020`. See `metadata.index.terms`.
    terms: str = ""
    # The key that the same work has under any DOI; None where that cannot be told.
    fingerprint: int | None = None
    # Whether it links to any DOI, or is an alias.
    has_links: bool = False
    sort_keys: SortKeys = SortKeys()


class Indexed(Struct, frozen=True, gc=False):
    """What a DOI's index entries are derived from."""

    name: str
    description: Description
    values: Values = ()
    owner_id: int | None = None


def index_of(
    name: str, description: Description, values: Values = (), owner_id: int | None = None
) -> Index:
    """Return the index entries of the DOI `name`, from its description and its handle values."""
    return _indexes_of_group([Indexed(name, description, values, owner_id)])[0]


def indexes_of(records: Iterable[Indexed]) -> list[Index]:
    """Return the index entries of each record. This is quicker than asking for one at a time."""
    return [index for group in in_groups(records) for index in _indexes_of_group(group)]


def _indexes_of_group(group: list[Indexed]) -> list[Index]:
    """Take the group through one step at a time, for the reason that `schemas.groups` gives."""
    descriptions = [record.description for record in group]
    works = [description.work for description in descriptions]
    cited = list(map(bibliographic, works))
    summaries = list(map(summarise, works, cited, [record.name for record in group]))
    stated_facts = list(map(_facts, group, summaries))
    terms = list(map(terms_of, stated_facts, works, summaries))
    sort_keys = list(map(sort_keys_of, descriptions))
    fingerprints = list(map(_fingerprint, summaries, works))
    citation_keys = list(map(match_keys.index_keys, summaries))
    return list(map(_index, group, summaries, terms, sort_keys, fingerprints, citation_keys))


def _facts(record: Indexed, summary: WorkSummary) -> list[str]:
    found = facts.facts_of(record.name, record.description, summary, record.owner_id)
    if _is_alias(record):
        found.append(facts.ALIAS)
    return found


def _is_alias(record: Indexed) -> bool:
    return len(record.values) > 1 and bool(alias_of(record.values))


def _index(
    record: Indexed,
    summary: WorkSummary,
    terms: str,
    sort_keys: SortKeys,
    fingerprint: int | None,
    citation_keys: list[int],
) -> Index:
    """Gather the record's lookup keys, and return them with the rest of its entries."""
    found, has_links = _identifier_keys(record.description)
    if sici := identifiers.sici_in(record.name):
        found.append(identifier_key(sici))
    if journal := journal_keys.key_of(summary, record.owner_id):
        found.append(journal)
    if _is_alias(record):
        # An alias is not filed for matching: citations should find the DOI that it points to.
        return Index(summary, tuple(dict.fromkeys(found)), terms, None, True, sort_keys)
    found += citation_keys
    if fingerprint:
        found.append(fingerprint)
    return Index(summary, tuple(dict.fromkeys(found)), terms, fingerprint, has_links, sort_keys)


@lru_cache(maxsize=4096)
def identifier_key(text: str) -> int:
    """Return the lookup key of the records that hold this identifier, however it is typed."""
    return keys.whole("identifier", identifiers.comparable(text))


def link_key(doi_key: str) -> int:
    """Return the lookup key of the records that state a relation to this DOI."""
    return keys.whole("link", doi_key)


def _identifier_keys(description: Description) -> tuple[list[int], bool]:
    """Return the keys of its identifiers and of the DOIs that it links to, and whether it has any."""
    kernel = description.stored_kernel
    values = _identifiers_in_kernel(kernel) if kernel else _identifiers_in_work(description.work)
    linked = stated.related_dois(description)
    found = [identifier_key(value) for value in values]
    return found + [link_key(key_of(doi)) for doi in linked], bool(linked)


def _identifiers_in_kernel(kernel: Kernel) -> list[str]:
    """Return its own identifiers, and those of its agents and of what it is linked to."""
    found = list(kernel.identifiers)
    for link in kernel.links:
        found += link.identifiers
    if isinstance(kernel, Creation):
        found += [agent.identifier for agent in kernel.agents if agent.identifier]
    values = []
    for identifier in found:
        if identifier.value and identifier.type not in ("DOI", "EditionNumber"):
            values.append(identifier.value)
        for uri in identifier.uris:
            values.append(uri.value)
    return values


def _identifiers_in_work(work: Work) -> list[str]:
    """Return its own identifiers, and those of its containers, its people and its institutions."""
    funders = [award.funder for project in work.projects for award in project.awards]
    holders: list[Work | Contributor | Organization] = [*chain_of(work), *work.contributors]
    holders += [*work.institutions, *funders]
    values = [
        identifier.value
        for holder in holders
        for identifier in holder.identifiers
        if identifier.scheme != "DOI"
    ]
    return values + [designator.value for designator in work.designators]


def _fingerprint(summary: WorkSummary, work: Work) -> int | None:
    """Return a key that duplicates of this work share; None if too little is known to tell."""
    if summary.type in _ALIKE_BY_NATURE or not (
        summary.years and (summary.authors or summary.page)
    ):
        return None
    first_author = summary.authors[0] if summary.authors else ""
    text = (
        f"{summary.type} {summary.title} {summary.subtitle} {first_author} {summary.container} "
        f"{summary.years[0]} v{summary.volume} i{summary.issue} p{summary.page} "
        f"n{summary.number} c{summary.chapter} e{summary.edition}"
    )
    if work.version:
        text += f" {work.version}"
    return keys.whole("same", plain(text))
