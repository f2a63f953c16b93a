"""The data dictionary as it stands now, with the terms that staff have added."""

from functools import lru_cache

from metadata.models import AddedTerm
from ra.handles.models import ValueType
from schemas.dictionary import Dictionary, Term, shipped
from schemas.dictionary.vocabulary import Vocabulary, allowed_in

# In the order of `_term`'s parameters.
_COLUMNS = (
    "value_list",
    "name",
    "definition",
    "parent",
    "declared_as",
    "mappings",
    "equivalents",
    "broader",
)


def dictionary() -> Dictionary:
    """Return the shipped dictionary with the added terms. It is built again when they change."""
    return _extended(tuple(AddedTerm.objects.order_by("pk").values_list(*_COLUMNS)))


def vocabulary() -> Vocabulary:
    """Return the values that a deposit may use now."""
    return allowed_in(dictionary(), ValueType.objects.values_list("name", flat=True))


@lru_cache(maxsize=2)
def _extended(rows: tuple[tuple[str, ...], ...]) -> Dictionary:
    return shipped().extended(_term(*row) for row in rows)


def _term(
    value_list: str, name: str, definition: str, parent: str, declared_as: str, *mappings: str
) -> Term:
    parents = (parent,) if parent else ()
    term = Term(value_list, name, definition, parents, agency=True, declared_as=declared_as)
    return term.with_mappings(*mappings)
