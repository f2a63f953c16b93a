"""The data dictionary as it stands now, with what staff have added."""

from functools import lru_cache

from metadata.models import AddedTerm
from ra.handles.models import ValueType
from schemas.dictionary import Dictionary, Term, shipped
from schemas.dictionary.model import parse_mappings
from schemas.dictionary.vocabulary import Vocabulary, allowed_in


def dictionary() -> Dictionary:
    added = AddedTerm.objects.order_by("pk").values_list(
        "value_list", "name", "definition", "parent", "mappings"
    )
    return _extended(tuple(added))


def vocabulary() -> Vocabulary:
    return allowed_in(dictionary(), ValueType.objects.values_list("name", flat=True))


@lru_cache(maxsize=2)
def _extended(added: tuple[tuple[str, str, str, str, str], ...]) -> Dictionary:
    return shipped().extended(
        Term(
            value_list,
            name,
            definition,
            (parent,) if parent else (),
            parse_mappings(mappings),
            agency=True,
        )
        for value_list, name, definition, parent, mappings in added
    )
