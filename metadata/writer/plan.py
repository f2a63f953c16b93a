"""Decides a chunk of changes, one after the other, without touching the database."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from django.conf import settings
from msgspec import Raw, Struct
from msgspec.structs import replace

from metadata.index.entries import Index, Indexed, indexes_of
from metadata.writer import edits, reservations, rules
from metadata.writer.changes import (
    LOWEST_TIMESTAMP,
    Actor,
    Change,
    DoiState,
    Edit,
    Outcome,
    RuleError,
    Status,
)
from ra.handles.profiles.rules import ProfileRules
from schemas.faults import Fault
from schemas.model.records import Amendment, Record, Rejected
from schemas.names import key_of

_NO_INDEX = Index()
_UNCHANGED = "Successfully processed. The DOI already has this content, so nothing changed."
_EDITED_SINCE = (
    "Successfully processed. This record was applied before, so nothing changed.\n"
    "The DOI has been changed in another way since. To undo that, use a timestamp of at least {}."
)


class Step(Struct):
    """One accepted change, which becomes a version when the chunk is saved."""

    key: str
    change: Record | Edit
    # The DOI's state after the change.
    standing: DoiState
    index: Index
    outcome: Outcome
    # The description after the change, as JSON.
    encoded: Raw
    # The DOI's state before the change.
    before: DoiState | None = None

    @property
    def describes(self) -> bool:
        """Return whether the change states the DOI's metadata, as a record or the form does."""
        return _describes(self.change)


@dataclass
class Plan:
    """The decisions on one chunk. Each change is judged against the state that earlier ones left."""

    author: Actor
    # Each of the agency's prefixes that the chunk touches, with the member that holds it.
    holders: Mapping[str, int | None]
    profiles: ProfileRules
    # The current state of each registered DOI that the chunk names, by key.
    standings: dict[str, DoiState]
    # The time of the changes, in seconds since 1970.
    now: int
    base_url: str = field(default_factory=lambda: settings.RA_BASE_URL)
    steps: list[Step] = field(default_factory=list)
    # The member that has reserved each key that is a draft.
    drafts: Mapping[str, int] = field(default_factory=dict)
    # Whether each change also hides its DOI or publishes it. With None it does neither.
    hidden: bool | None = None
    agency_key: str = field(default_factory=lambda: key_of(settings.RA_DOI))

    def decide(self, change: Change) -> Outcome:
        """Return the outcome of a change, and add a step if it changes the DOI."""
        return self.decide_all([change])[0]

    def decide_all(self, changes: Iterable[Change]) -> list[Outcome]:
        """Return the outcome of each change, and add a step for each that changes its DOI."""
        earlier_steps = len(self.steps)
        outcomes = [self._outcome_of(change) for change in changes]
        _add_indexes(self.steps[earlier_steps:])
        return outcomes

    def _outcome_of(self, change: Change) -> Outcome:
        if isinstance(change, Rejected):
            return _rejected_outcome(change)
        if isinstance(change, Amendment):
            change = edits.for_amendment(change, self.author)
        try:
            return self._accept(change)
        except RuleError as error:
            return Outcome(
                change.doi,
                Status.FAILURE,
                error.code,
                error.message,
                change.line,
                change.path,
                repeats_container=error.repeats_container,
            )

    def _accept(self, change: Record | Edit) -> Outcome:
        key = key_of(change.doi)
        current = self.standings.get(key) or self._unregistered(change)
        open_to_guests = isinstance(change, Edit) and change.open_to_guests
        rules.check_authority(current, self.author, open_to_guests and self.hidden is None)
        if key in self.drafts and current.version == 0:
            reservations.check_takeover(change, self.author, self.drafts[key])
        if isinstance(change, Record):
            after = rules.deposited(current, change, self.now)
        else:
            after = self._edited(current, change)
        if self.hidden is not None:
            after = replace(after, hidden=self.hidden)
        if after == current:
            return self._unchanged_outcome(current, change)

        rules.check_target(after, self.base_url)
        rules.check_hiding(after)
        rules.check_referent(current.description, after.description)
        if not current.version:
            rules.check_agency_name(key, self.agency_key, after.description)
        self._check_profiles(current, after, _describes(change))
        after = replace(after, version=current.version + 1)
        self.standings[key] = after
        outcome = _accepted_outcome(change, after.version)
        encoded = after.description.as_json if after.description else Raw(b"null")
        self.steps.append(Step(key, change, after, _NO_INDEX, outcome, encoded, current))
        return outcome

    def _unchanged_outcome(self, current: DoiState, change: Record | Edit) -> Outcome:
        message = _UNCHANGED
        if isinstance(change, Edit):
            if change.keeps_message:
                message = change.message
        elif change.timestamp is not None and rules.is_edited_since(current, change, self.now):
            message = _EDITED_SINCE.format(change.timestamp + 1)
        return Outcome(change.doi, Status.SUCCESS, "unchanged", message, change.line, change.path)

    def _check_profiles(self, current: DoiState, after: DoiState, describes: bool) -> None:
        if not (after.profiles or self.profiles.demanding):
            return
        if after.description and (describes or after.profiles != current.profiles):
            joined = set(current.profiles)
            joining = [key for key in after.profiles if key not in joined]
            fault = self.profiles.fault(
                after.name, after.owner_id, after.profiles, joining, after.description
            )
            if fault:
                raise RuleError(fault.code, fault.message)

    def _unregistered(self, change: Record | Edit) -> DoiState:
        if isinstance(change, Edit) and not change.may_create:
            message = (
                f"{change.doi} is not registered; check the name, or deposit it in full first."
            )
            raise RuleError("unknown-doi", message)
        return rules.unregistered(change.doi, self.author, self.holders)

    def _edited(self, current: DoiState, edit: Edit) -> DoiState:
        after = edit.change(current)
        timestamp, issue_number = after.timestamp, current.issue_number
        if timestamp is None and after.description is not None:
            timestamp = LOWEST_TIMESTAMP
        if after.description != current.description:
            issue_number += 1
        values = rules.dated(after.values, current.values, self.now)
        return replace(after, timestamp=timestamp, values=values, issue_number=issue_number)


def _add_indexes(steps: list[Step]) -> None:
    """Set the index entries of each step that leaves its DOI with metadata."""
    described, records = [], []
    for step in steps:
        after = step.standing
        if after.description:
            described.append(step)
            records.append(Indexed(after.name, after.description, after.values, after.owner_id))
    for step, index in zip(described, indexes_of(records), strict=True):
        is_hidden = step.standing.hidden
        step.index = Index(index.card, has_links=index.has_links) if is_hidden else index


def format_fault(fault: Fault, doi: str) -> str:
    """Return a fault as a log shows it: `Error on line 7, in 10.5555/a: …`."""
    place = ""
    if fault.line:
        place += f" on line {fault.line}"
    if doi:
        place += f", in {doi}"
    return f"Error{place}: {fault.message}"


def _describes(change: Record | Edit) -> bool:
    return isinstance(change, Record) or change.describes


def _rejected_outcome(rejected: Rejected) -> Outcome:
    first = rejected.faults[0]
    message = "\n".join(format_fault(fault, rejected.doi) for fault in rejected.faults)
    return Outcome(
        rejected.doi,
        Status.FAILURE,
        first.code,
        message,
        first.line,
        first.path,
        faults=rejected.faults,
    )


def _accepted_outcome(change: Record | Edit, version: int) -> Outcome:
    code = "added" if version == 1 else "updated"
    message = change.message if isinstance(change, Edit) else f"Successfully {code}"
    outcome = Outcome(change.doi, Status.SUCCESS, code, message, change.line, change.path, version)
    if isinstance(change, Record):
        for warning in change.warnings:
            outcome.warn(warning.code, f"Line {warning.line}: {warning.message}")
    return outcome
