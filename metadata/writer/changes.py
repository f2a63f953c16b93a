"""The changes that the writer takes, and the outcomes that it returns."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from msgspec import Struct

from ra.handles.values import Values
from schemas.faults import Fault
from schemas.model.description import Description
from schemas.model.records import Amendment, Record, Rejected

# What a DOI's history calls a deposit of a whole record.
DEPOSITED = "deposited"
DEPOSITED_UNTIMED = "deposited without a timestamp"
# That of metadata which came without a timestamp, so that any deposit with one can replace it.
LOWEST_TIMESTAMP = 0


@dataclass(frozen=True)
class Actor:
    """Who makes a change, and through which channel."""

    # None for the agency's staff, who may change any DOI.
    member_id: int | None
    account_id: int | None
    channel: str
    batch_id: int | None = None
    # The one prefix that the actor's API key is limited to, if it is limited.
    only_prefix: str = ""
    # The prefixes under which the actor may add secondary URLs to other members' DOIs.
    guest_prefixes: frozenset[str] = frozenset()


class DoiState(Struct, frozen=True):
    """Everything that one DOI holds. At version 0 it is not yet registered."""

    name: str
    owner_id: int
    version: int = 0
    # The timestamp and the digest of the last record that was deposited.
    timestamp: int | None = None
    digest: bytes = b""
    values: Values = ()
    profiles: tuple[str, ...] = ()
    # The reason for which it was withdrawn; empty if it was not.
    withdrawal: str = ""
    description: Description | None = None
    # The issue number of its kernel declaration, which counts the changes to its metadata.
    issue_number: int = 0
    # Whether its metadata is shown to its owner alone. It resolves all the same.
    hidden: bool = False


class Edit(Struct, frozen=True):
    """A change that is not a deposit of a whole record, such as a new URL or a withdrawal."""

    doi: str
    # What the DOI's history calls the change.
    action: str
    # Returns the new state, or raises RuleError. It must have no side effects, as it may run twice.
    change: Callable[[DoiState], DoiState]
    message: str = "Successfully updated"
    may_create: bool = False
    # Whether a member that staff have allowed to add secondary URLs may make it, too.
    open_to_guests: bool = False
    # Whether it states the metadata, and so gets all the rules and warnings of a deposit.
    describes: bool = False
    source: bytes = b""
    line: int | None = None
    path: str = ""
    # Whether `message` is also the answer when nothing changes, because clients look for it.
    keeps_message: bool = False
    # Whether it may register a name that is its owner's draft, as a full record does.
    replaces_draft: bool = False


class RepeatedRecord(Record, frozen=True):
    """A record whose file has another record for the same DOI."""

    other_line: int | None = None


class SupersededRecord(Record, frozen=True):
    """A record with no timestamp, whose DOI has had a newer change than it. It may alter nothing."""


Change = Record | Amendment | Rejected | Edit


class RuleError(Exception):
    """A rule refuses one change. The code and the message become that change's outcome."""

    def __init__(self, code: str, message: str, *, repeats_container: bool = False) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.repeats_container = repeats_container


class Status(StrEnum):
    """The status of an outcome, as a log spells it. A change with a warning is applied."""

    SUCCESS = "Success"
    WARNING = "Warning"
    FAILURE = "Failure"


class Outcome(Struct):
    """What became of one change: one entry of a batch's log."""

    doi: str
    status: Status
    code: str
    message: str
    line: int | None = None
    path: str = ""
    # The version that the change made, if it made one.
    version: int | None = None
    # The codes of its warnings, once each.
    warnings: tuple[str, ...] = ()
    # The DOIs that seem to name the same work.
    conflicts: tuple[str, ...] = ()
    # For the log to fill in: see `deposits.worker.reference_report`.
    citations: list[tuple[str, str, str]] | None = None
    # Whether it failed only because an older file repeats the record of its journal or series.
    repeats_container: bool = False
    # The text of each warning. `message` has them too, each on a line after its first.
    warning_messages: tuple[str, ...] = ()
    # The faults for which a reader rejected the record. `message` is made from them.
    faults: tuple[Fault, ...] = ()

    def warn(self, code: str, message: str) -> None:
        """Add a warning to the outcome of a change that was accepted."""
        self.status = Status.WARNING
        self.message += "\n" + message
        self.warning_messages += (message,)
        if code not in self.warnings:
            self.warnings += (code,)

    def set_headline(self, headline: str) -> None:
        """Replace what the message says before its warnings."""
        self.message = "\n".join((headline, *self.warning_messages))
