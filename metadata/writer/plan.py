"""Decides a chunk of changes, one after the other, without touching the database."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from django.conf import settings
from msgspec import Raw, Struct
from msgspec.structs import replace

from metadata.index.entries import Index, index_of
from metadata.writer import edits, rules
from metadata.writer.changes import Actor, Change, DoiState, Edit, Outcome, RuleError, Status
from ra.handles.profiles.rules import ProfileRules
from schemas.faults import Fault
from schemas.model.records import Amendment, Record, Rejected
from schemas.names import key_of

_SUCCESS = Status.SUCCESS
_UNCHANGED = "Successfully processed. The DOI already has this content, so nothing changed."
_EDITED_SINCE = (
    "Successfully processed. This record was applied before, so nothing changed.\n"
    "The DOI has been changed in another way since. To undo that, use a timestamp of at least {}."
)


class Step(Struct):
    """One accepted change: a version to be."""

    key: str
    change: Record | Edit
    standing: DoiState
    index: Index
    outcome: Outcome
    # Its description, as JSON.
    encoded: Raw
    # The DOI's state before the change.
    before: DoiState | None = None

    @property
    def describes(self) -> bool:
        return _describes(self.change)


@dataclass
class Plan:
    author: Actor
    # Each of the agency's prefixes that the chunk touches, with the member that holds it.
    holders: Mapping[str, int | None]
    profiles: ProfileRules
    standings: dict[str, DoiState]
    now: int
    base_url: str = field(default_factory=lambda: settings.RA_BASE_URL)
    steps: list[Step] = field(default_factory=list)

    def decide(self, change: Change) -> Outcome:
        if isinstance(change, Rejected):
            first = change.faults[0]
            message = "\n".join(format_fault(fault, change.doi) for fault in change.faults)
            return Outcome(
                change.doi,
                Status.FAILURE,
                first.code,
                message,
                first.line,
                first.path,
                faults=change.faults,
            )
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
        rules.check_authority(
            current, self.author, isinstance(change, Edit) and change.open_to_guests
        )
        if isinstance(change, Record):
            after = rules.deposited(current, change, self.now)
            message = "Successfully updated" if current.version else "Successfully added"
        else:
            after, message = self._edited(current, change), change.message
        outcome = Outcome(change.doi, _SUCCESS, "unchanged", _UNCHANGED, change.line, change.path)
        if after == current:
            if isinstance(change, Edit) and change.keeps_message:
                outcome.message = message
            if isinstance(change, Record) and rules.is_edited_since(current, change, self.now):
                outcome.message = _EDITED_SINCE.format(change.timestamp + 1)
            return outcome
        rules.check_target(after, self.base_url)
        rules.check_referent(current.description, after.description)
        self._check_profiles(current, after, _describes(change))
        after = self.standings[key] = replace(after, version=current.version + 1)
        outcome.code = "updated" if current.version else "added"
        outcome.message, outcome.version = message, after.version
        if isinstance(change, Record):
            for warning in change.warnings:
                outcome.warn(warning.code, f"Line {warning.line}: {warning.message}")
        index = (
            index_of(after.name, after.description, after.values, after.owner_id)
            if after.description
            else Index()
        )
        encoded = after.description.as_json if after.description else Raw(b"null")
        self.steps.append(Step(key, change, after, index, outcome, encoded, current))
        return outcome

    def _check_profiles(self, current: DoiState, after: DoiState, deposited: bool) -> None:
        if not (after.profiles or self.profiles.demanding):
            return
        if after.description and (deposited or after.profiles != current.profiles):
            joined = set(current.profiles)
            joining = [key for key in after.profiles if key not in joined]
            fault = self.profiles.fault(
                after.name, after.owner_id, after.profiles, joining, after.description.kernel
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
        reissued = after.description != current.description
        # Metadata that no deposit brought has the lowest timestamp, so that any deposit replaces it.
        first = after.timestamp is None and after.description is not None
        return replace(
            after,
            timestamp=0 if first else after.timestamp,
            values=rules.dated(after.values, current.values, self.now),
            issue_number=current.issue_number + reissued,
        )


def _describes(change: Record | Edit) -> bool:
    return isinstance(change, Record) or change.describes


def format_fault(fault: Fault, doi: str) -> str:
    """A fault's message, after where it is."""
    place = f" on line {fault.line}" if fault.line else ""
    return f"Error{place}{f', in {doi}' if doi else ''}: {fault.message}"
