"""The values that a deposit may use from the open lists."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

import pycountry

from schemas.dictionary import Dictionary

Vocabulary = Mapping[str, frozenset[str]]

_VALUE_TYPES = frozenset({"URL", "EMAIL", "DESC", "HS_ALIAS", "HS_NAMESPACE"})


def allowed_in(dictionary: Dictionary, value_types: Iterable[str] = ()) -> Vocabulary:
    lists = {name: frozenset(one.terms) for name, one in dictionary.lists.items() if one.open}
    return {**lists, "valueType": _VALUE_TYPES.union(value_types)}


@lru_cache(maxsize=1024)
def is_language(tag: str) -> bool:
    """Whether a language tag starts with an ISO 639 code, or is marked as private."""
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
