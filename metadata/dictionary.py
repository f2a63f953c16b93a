"""The data dictionary as it stands now, with the terms that staff have added."""

from functools import lru_cache

import msgspec

from ra.db.prepared import Statement
from ra.handles.models import ValueType
from schemas.dictionary import Dictionary, Term, shipped
from schemas.dictionary.vocabulary import Vocabulary, allowed_in

# An expression for any SELECT, whose value `dictionary_with` takes. The columns are in the order of
# `_term`'s parameters.
ADDED_TERMS = """(
    SELECT json_agg(ARRAY[
        value_list, name, definition, parent, declared_as, mappings, equivalents, broader
    ] ORDER BY id)::text FROM metadata_addedterm
)"""
_ADDED = Statement(f"SELECT {ADDED_TERMS}")


def dictionary() -> Dictionary:
    """Return the shipped dictionary with the added terms. It is built again when they change."""
    return dictionary_with(_ADDED.rows()[0][0])


def vocabulary() -> Vocabulary:
    """Return the values that a deposit may use now."""
    return allowed_in(dictionary(), ValueType.objects.values_list("name", flat=True))


@lru_cache(maxsize=2)
def dictionary_with(added_terms: str | None) -> Dictionary:
    """Return the dictionary for a value of `ADDED_TERMS`."""
    return shipped().extended(_term(*row) for row in msgspec.json.decode(added_terms or "[]"))


def _term(
    value_list: str, name: str, definition: str, parent: str, declared_as: str, *mappings: str
) -> Term:
    parents = (parent,) if parent else ()
    term = Term(value_list, name, definition, parents, agency=True, declared_as=declared_as)
    return term.with_mappings(*mappings)
