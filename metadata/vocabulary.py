"""The open value lists as they stand now, with what staff have added."""

from ra.handles.models import ValueType
from schemas.vocabulary import BUILT_IN, Vocabulary


def vocabulary() -> Vocabulary:
    registered = ValueType.objects.values_list("name", flat=True)
    return {**BUILT_IN, "valueType": BUILT_IN["valueType"].union(registered)}
