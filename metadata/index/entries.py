"""What is derived from a DOI's metadata so that it can be found."""

import re
from functools import lru_cache

from msgspec import Struct

from metadata.index import keys
from metadata.index.summaries import WorkSummary, summary_of
from metadata.index.words import plain, words
from metadata.matching import blocking_keys
from metadata.relations import stated
from metadata.work import work_of
from ra.handles.values import Values
from schemas.model.kernel import Creation, Identifier, Kernel
from schemas.model.records import Description
from schemas.names import key_of, prefix_of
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
    card = summary_of(work_of(description), description)
    found, has_links = _identifier_keys(description)
    is_alias = len(values) > 1 and any(value.type == "HS_ALIAS" for value in values)
    fingerprint = None
    # The DOI that it is an alias of answers for the work.
    if not is_alias:
        fingerprint = _fingerprint(card, description)
        found += [*blocking_keys.index_keys(card), *([fingerprint] if fingerprint else [])]
    return Index(
        card,
        tuple(dict.fromkeys(found)),
        _terms(name, description.kernel, card, owner_id),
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


def _identifiers(kernel: Kernel) -> list[Identifier]:
    """Its own, and those of its agents and of what it is linked to."""
    found = list(kernel.identifiers)
    for link in kernel.links:
        found += link.identifiers
    for agent in kernel.agents if isinstance(kernel, Creation) else ():
        if agent.identifier:
            found.append(agent.identifier)
    return found


def _identifier_keys(description: Description) -> tuple[list[int], bool]:
    """The keys, and whether it links to any DOI."""
    found, has_links = [], bool(description.parts.relations or description.parts.crossmark)
    for one in _identifiers(description.kernel):
        if one.type == "DOI":
            has_links = True
        elif one.value and one.type != "EditionNumber":
            found.append(identifier_key(one.value))
        for uri in one.uris:
            found.append(identifier_key(uri.value))
    if has_links:
        found += [link_key(key_of(doi)) for doi in stated.related_dois(description)]
    return found, has_links


def _terms(name: str, kernel: Kernel, card: WorkSummary, owner_id: int | None) -> str:
    facts = f"prefix:{prefix_of(name)[:_LONGEST_WORD]} member:{owner_id}"
    for year in card.years:
        facts += f" year:{year}"
    text: list[str] = []
    for one in kernel.names:
        text += one.value, one.subname
    if not isinstance(kernel, Creation):
        return " ".join([facts, "type:Party", *search_words(" ".join(text))])
    text += card.containers[:1]
    for agent in kernel.agents[:_SEARCHED_AGENTS]:
        if agent.name:
            text.append(agent.name.value)
    return " ".join([facts, "type:" + " type:".join(kernel.types), *search_words(" ".join(text))])


def _fingerprint(card: WorkSummary, description: Description) -> int | None:
    if card.type in _ALIKE_BY_NATURE or not (card.years and (card.authors or card.page)):
        return None
    text = (
        f"{card.type} {card.title} {card.subtitle} {card.authors[0] if card.authors else ''} {card.container} "
        f"{card.years[0]} v{card.volume} i{card.issue} p{card.page} n{card.number} c{card.chapter} e{card.edition}"
    )
    for name, value in description.details.notes:
        if name == "version":
            text += f" {value}"
    return keys.whole("same", plain(text))
