"""What every reader yields, whatever the format."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from schemas.faults import Fault
from schemas.model.description import Description
from schemas.model.kernel import Stored
from schemas.model.parts import Parts
from schemas.model.rows import TableRow

TIMESTAMP_DIGITS = 30


class Value(Stored, frozen=True):
    """A handle value as a depositor gives it."""

    type: str
    data: str


class Record(Stored, frozen=True, tag="record"):
    """A complete statement about one DOI."""

    doi: str
    # None in a format that has no timestamps. Such a record applies in order of arrival.
    timestamp: int | None
    # None while the work has no page of its own.
    url: str | None
    description: Description
    # None where the format cannot express them: the DOI then keeps those that it has.
    values: tuple[Value, ...] | None = None
    profiles: tuple[str, ...] | None = None
    source: bytes = b""
    line: int | None = None
    path: str = ""
    warnings: tuple[Fault, ...] = ()


class Rejected(Stored, frozen=True, tag="rejected"):
    """A record that breaks a rule. The other records of its file still apply."""

    doi: str
    faults: tuple[Fault, ...]


class Amendment(Stored, frozen=True, tag="amendment"):
    """A change to one part of a registered DOI, or to its URL. It has no timestamp."""

    doi: str
    parts: Parts = Parts()
    url: str | None = None
    source: bytes = b""
    line: int | None = None
    path: str = ""
    # If given, the URL moves only from this one.
    expected_url: str = ""


Entry = Record | Amendment | TableRow | Rejected


@dataclass(frozen=True)
class Head:
    """What a file says about itself, read at intake before any of its records."""

    batch_id: str = ""
    email: str = ""
    # Whether the file holds amendments, whose effect depends on the order of arrival.
    amends: bool = False
    # Whether its records have no timestamp, so that their effect depends on that order too.
    untimed: bool = False


@dataclass(frozen=True)
class Reading:
    """An opened file.

    `entries` raises `Refused` at the latest when it ends, so nothing may be applied before then.
    """

    format: str
    validation: str
    entries: Iterator[Entry]
    # If set, it gives the validation once the entries have been read, since that depends on them.
    final_validation: Callable[[], str] | None = None
    # Remarks on the whole file, such as its ignored columns. They are known once it has been read.
    notes: Sequence[str] = ()
