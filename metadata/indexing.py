"""What is derived from a DOI's metadata so that it can be found."""

from msgspec import Struct

from metadata import keys
from metadata.cards import Card, card_of
from metadata.matching import probes
from metadata.text import words
from metadata.work import work_of
from ra.handles.values import Values
from schemas.records import Description

# Many of these share a title, author and year without being the same work.
_ALIKE_BY_NATURE = frozenset({"SupplementalResource", "Figure", "PeerReview", "Preprint", "Grant"})


class Index(Struct, frozen=True):
    card: Card | None = None
    keys: tuple[int, ...] = ()
    # The key that the same work has under any DOI; None where that cannot be told.
    fingerprint: int | None = None


def index_of(description: Description, values: Values) -> Index:
    card = card_of(work_of(description), description)
    if len(values) > 1 and any(value.type == "HS_ALIAS" for value in values):
        return Index(card)  # The DOI that it is an alias of answers for the work.
    found = probes.filed_under(card)
    if fingerprint := _fingerprint(card, description):
        found.append(fingerprint)
    return Index(card, tuple(dict.fromkeys(found)), fingerprint)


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
