"""What is derived from a DOI's metadata so that it can be found."""

import re
from functools import lru_cache

from msgspec import Struct

from metadata.index import keys, match_keys
from metadata.index.summaries import WorkSummary, summarise
from metadata.index.words import plain, words
from metadata.relations import stated
from ra.handles.values import Values, alias_of
from schemas.model.bibliographic import bibliographic, chain_of, publisher_of
from schemas.model.description import Description
from schemas.model.kernel import Creation, Kernel
from schemas.model.people import Contributor, Organization
from schemas.model.work import Work
from schemas.names import key_of, prefix_of
from schemas.text.rich import to_plain
from schemas.validation import identifiers

# Many of these share a title, author and year without being the same work.
_ALIKE_BY_NATURE = frozenset({"SupplementalResource", "Figure", "PeerReview", "Preprint", "Grant"})
_UNSEARCHED = frozenset("a an and at by for from in is of on the to with".split())
# Scripts that are written without spaces are searched a character at a time.
_UNSPACED = re.compile("([\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af])")
_SEARCHED_AGENTS = 50
_LONGEST_WORD = 60


class Index(Struct, frozen=True, gc=False):
    card: WorkSummary | None = None
    keys: tuple[int, ...] = ()
    # Its words, and terms such as `year:2020`, with spaces between.
    terms: str = ""
    # The key that the same work has under any DOI; None where that cannot be told.
    fingerprint: int | None = None
    # Whether it links to any DOI, or is an alias.
    has_links: bool = False


def index_of(
    name: str, description: Description, values: Values = (), owner_id: int | None = None
) -> Index:
    work = description.work
    card = summarise(work, bibliographic(work), name)
    found, has_links = _identifier_keys(description)
    is_alias = len(values) > 1 and bool(alias_of(values))
    fingerprint = None
    # The DOI that it is an alias of answers for the work.
    if not is_alias:
        fingerprint = _fingerprint(card, work)
        found += [*match_keys.index_keys(card), *([fingerprint] if fingerprint else [])]
    return Index(
        card,
        tuple(dict.fromkeys(found)),
        _terms(name, description, card, owner_id),
        fingerprint,
        has_links or is_alias,
    )


@lru_cache(maxsize=4096)
def identifier_key(text: str) -> int:
    return keys.whole("identifier", identifiers.comparable(text))


def link_key(doi_key: str) -> int:
    return keys.whole("link", doi_key)


def search_words(text: str) -> list[str]:
    found = words(text if text.isascii() else _UNSPACED.sub(r" \1 ", text))
    return [word[:_LONGEST_WORD] for word in dict.fromkeys(found) if word not in _UNSEARCHED]


def _identifier_keys(description: Description) -> tuple[list[int], bool]:
    """Return the keys of its identifiers and of the DOIs that it links to, and whether it has any."""
    kernel = description.stored_kernel
    values = _identifiers_in_kernel(kernel) if kernel else _identifiers_in_work(description.work)
    linked = stated.related_dois(description)
    found = [identifier_key(value) for value in values]
    return found + [link_key(key_of(doi)) for doi in linked], bool(linked)


def _identifiers_in_kernel(kernel: Kernel) -> list[str]:
    """Return its own identifiers, and those of its agents and of what it is linked to."""
    identifiers = list(kernel.identifiers)
    for link in kernel.links:
        identifiers += link.identifiers
    if isinstance(kernel, Creation):
        identifiers += [agent.identifier for agent in kernel.agents if agent.identifier]
    values = []
    for one in identifiers:
        if one.value and one.type not in ("DOI", "EditionNumber"):
            values.append(one.value)
        for uri in one.uris:
            values.append(uri.value)
    return values


def _identifiers_in_work(work: Work) -> list[str]:
    """Return its own identifiers, and those of its containers, its people and its institutions."""
    funders = [award.funder for project in work.projects for award in project.awards]
    holders: list[Work | Contributor | Organization] = [*chain_of(work), *work.contributors]
    holders += [*work.institutions, *funders]
    values = [one.value for holder in holders for one in holder.identifiers if one.scheme != "DOI"]
    return values + [designator.value for designator in work.designators]


def _terms(name: str, description: Description, card: WorkSummary, owner_id: int | None) -> str:
    """Return what search finds it by: facts such as `year:2020`, and then its words."""
    work, kernel = description.work, description.stored_kernel
    terms = [f"prefix:{prefix_of(name)[:_LONGEST_WORD]}", f"member:{owner_id}"]
    terms += [f"year:{year}" for year in card.years]
    types = kernel.types if isinstance(kernel, Creation) else (work.type,)
    terms += [f"type:{kind}" for kind in types]
    texts = [] if work.titles else [card.title]
    for title in work.titles:
        texts += to_plain(title.text), to_plain(title.subtitle)
    texts += card.containers[:1]
    for contributor in work.contributors[:_SEARCHED_AGENTS]:
        texts += contributor.sort_name, contributor.given, contributor.suffix
    if not work.contributors:
        texts += card.authors
    texts += [award.funder.name for project in work.projects for award in project.awards]
    texts.append(publisher_of(work)[0])
    return " ".join(terms + search_words(" ".join(texts)))


def _fingerprint(card: WorkSummary, work: Work) -> int | None:
    if card.type in _ALIKE_BY_NATURE or not (card.years and (card.authors or card.page)):
        return None
    text = (
        f"{card.type} {card.title} {card.subtitle} {card.authors[0] if card.authors else ''} {card.container} "
        f"{card.years[0]} v{card.volume} i{card.issue} p{card.page} n{card.number} c{card.chapter} e{card.edition}"
    )
    if work.version:
        text += f" {work.version}"
    return keys.whole("same", plain(text))
