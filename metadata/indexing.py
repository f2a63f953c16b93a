"""What is derived from a DOI's metadata so that it can be found."""

import re
from functools import lru_cache

from msgspec import Struct

from metadata import keys, links
from metadata.cards import Card, card_of
from metadata.matching import probes
from metadata.text import words
from metadata.work import work_of
from ra.handles.values import Values
from schemas import identifiers
from schemas.kernel.model import Creation, Kernel
from schemas.names import key_of, prefix_of
from schemas.records import Description

# Many of these share a title, author and year without being the same work.
_ALIKE_BY_NATURE = frozenset({"SupplementalResource", "Figure", "PeerReview", "Preprint", "Grant"})
_UNSEARCHED = frozenset("a an and at by for from in is of on the to with".split())
# Scripts that are written without spaces are searched a character at a time.
_UNSPACED = re.compile("([\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af])")
_SEARCHED_AGENTS = 50
_LONGEST_WORD = 60


class Index(Struct, frozen=True):
    card: Card | None = None
    keys: tuple[int, ...] = ()
    # Its words, and terms such as `year:2020`, with spaces between.
    terms: str = ""
    # The key that the same work has under any DOI; None where that cannot be told.
    fingerprint: int | None = None


def index_of(
    name: str, description: Description, values: Values = (), owner_id: int | None = None
) -> Index:
    card = card_of(work_of(description), description)
    found = [identifier_key(text) for text in _identifiers(description.kernel)]
    found += [link_key(key_of(doi)) for doi in links.dois_linked_from(description)]
    fingerprint = None
    # The DOI that it is an alias of answers for the work.
    if len(values) < 2 or all(value.type != "HS_ALIAS" for value in values):
        fingerprint = _fingerprint(card, description)
        found += [*probes.filed_under(card), *([fingerprint] if fingerprint else [])]
    return Index(
        card,
        tuple(dict.fromkeys(found)),
        _terms(name, description.kernel, card, owner_id),
        fingerprint,
    )


@lru_cache(maxsize=4096)
def identifier_key(text: str) -> int:
    return keys.whole("identifier", identifiers.comparable(text))


def link_key(doi_key: str) -> int:
    return keys.whole("link", doi_key)


def search_words(text: str) -> list[str]:
    found = words(text if text.isascii() else _UNSPACED.sub(r" \1 ", text))
    return [word[:_LONGEST_WORD] for word in dict.fromkeys(found) if word not in _UNSEARCHED]


def _identifiers(kernel: Kernel) -> list[str]:
    """Its own, and those of its agents and of what it is linked to."""
    found = [*kernel.identifiers, *(one for link in kernel.links for one in link.identifiers)]
    if isinstance(kernel, Creation):
        found += [agent.identifier for agent in kernel.agents if agent.identifier]
    texts = [one.value for one in found if one.value and one.type not in ("DOI", "EditionNumber")]
    return texts + [uri.value for one in found for uri in one.uris]


def _terms(name: str, kernel: Kernel, card: Card, owner_id: int | None) -> str:
    text = [f"{one.value} {one.subname}" for one in kernel.names]
    facts = [
        f"prefix:{prefix_of(name)[:_LONGEST_WORD]}",
        f"member:{owner_id}",
        *(f"year:{year}" for year in card.years),
    ]
    if isinstance(kernel, Creation):
        text += [
            *card.containers[:1],
            *(a.name.value for a in kernel.agents[:_SEARCHED_AGENTS] if a.name),
        ]
        facts += [f"type:{kind}" for kind in kernel.types]
    else:
        facts.append("type:Party")
    return " ".join(facts + search_words(" ".join(text)))


def _fingerprint(card: Card, description: Description) -> int | None:
    if card.type in _ALIKE_BY_NATURE or not (card.years and (card.authors or card.page)):
        return None
    versions = [value for name, value in description.details.notes if name == "version"]
    fields = (
        *(card.type, card.title, card.subtitle, *card.authors[:1], *card.containers[:1]),
        f"{card.years[0]} v{card.volume} i{card.issue} p{card.page} n{card.number}",
        *(f"c{card.chapter} e{card.edition}", *versions),
    )
    return keys.whole("same", *words(" ".join(fields)))
