"""The values that a deposit may use from the open lists."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

import pycountry

from schemas.dictionary import Dictionary, shipped

Vocabulary = Mapping[str, frozenset[str]]

_VALUE_TYPES = frozenset({"URL", "EMAIL", "DESC", "HS_ALIAS", "HS_NAMESPACE"})


def allowed_in(dictionary: Dictionary, value_types: Iterable[str] = ()) -> Vocabulary:
    """Return the names in each open list, and the types that a handle value may have."""
    allowed = {"valueType": _VALUE_TYPES.union(value_types)}
    for name, value_list in dictionary.lists.items():
        if value_list.open:
            allowed[name] = frozenset(value_list.terms)
    return allowed


def own_name(value_list: str, written: str) -> str:
    """Return a term's own name, if it was written as a synonym or with the label `doi:`."""
    name = written.removeprefix("doi:")
    if known := shipped().lists.get(value_list):
        for term in known.terms.values():
            if name in term.synonyms:
                return term.name
    return name


@lru_cache(maxsize=1024)
def is_language(tag: str) -> bool:
    """Return whether a language tag starts with an ISO 639 code, or is marked as private."""
    code = tag.partition("-")[0].lower()
    if len(code) == 2:
        return pycountry.languages.get(alpha_2=code) is not None
    return (
        code == "x"
        or (len(code) == 3 and "qaa" <= code <= "qtz")
        or pycountry.languages.get(alpha_3=code) is not None
        or pycountry.languages.get(bibliographic=code) is not None
        or pycountry.language_families.get(alpha_3=code) is not None
    )
