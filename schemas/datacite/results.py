"""What the readers of one DataCite record give back."""

import re
from dataclasses import dataclass

from schemas.faults import Fault
from schemas.model.description import Description

# How a record was checked, in the words that a batch's log uses.
OFFICIAL_XSD = "datacite-xsd"
BUILT_IN_CHECKS = "built-in-checks"

_FIRST_STEP = re.compile(r"(?:/resource/)?(\w*)")


@dataclass(frozen=True)
class Resource:
    """One record that has passed its checks."""

    # Empty only for a draft that names none.
    doi: str
    description: Description
    warnings: tuple[Fault, ...] = ()
    validation: str = BUILT_IN_CHECKS


def property_of(fault: Fault) -> str:
    """Return the property that a fault is in, such as `creators`. It is empty for the whole file."""
    step = _FIRST_STEP.match(fault.path)
    return step[1] if step else ""
