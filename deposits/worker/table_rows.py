"""Turns the rows of a table of works into edits, and reports on each row."""

from collections.abc import Sequence
from typing import cast

from msgspec.structs import replace

from deposits.models import Batch, RowReport
from deposits.models.outcomes import ReportedRow
from deposits.worker.ordering.arrival_order import ArrivalOrder
from metadata.tables import edits
from metadata.tables.cells import cells_of
from metadata.tables.naming import Namer
from metadata.writer import Change, DoiState, Edit, Outcome, RuleError, Status
from ra.db.storable import storable
from schemas.model.records import Entry, Rejected
from schemas.model.rows import TableRow
from schemas.names import key_of, prefix_of

# A report holds so much of a long cell, such as an abstract.
_REPORTED_CHARACTERS = 500
_SUPERSEDED = (
    "The DOI has had a newer change since this table first arrived, so it is left alone. "
    "If this row should replace that change, send the table again."
)


class TableRows:
    """Handles the rows of one batch, a chunk at a time. It lets any other batch's entries pass."""

    def __init__(self, batch: Batch, arrival_order: ArrivalOrder) -> None:
        self._batch, self._arrival_order = batch, arrival_order
        if batch.as_records:
            prefixes = [one.prefix for one in batch.member.prefixes.all()]
            self._namer = Namer(batch.member_id, prefixes)
        # Of the current chunk, by position: the named rows, and the states before and after each.
        self._named: dict[int, TableRow | Rejected] = {}
        self._states: dict[int, tuple[DoiState, DoiState]] = {}

    def as_changes(self, chunk: Sequence[Entry]) -> Sequence[Change]:
        """Return the chunk with an edit for each row. Call it in the chunk's transaction."""
        if not self._batch.as_records:
            return cast(Sequence[Change], chunk)
        rows = {at: entry for at, entry in enumerate(chunk) if isinstance(entry, TableRow)}
        unnamed = {at: row for at, row in rows.items() if row.wants_suffix}
        generated = zip(unnamed, self._namer.named(list(unnamed.values())), strict=True)
        self._named, self._states = {**rows, **dict(generated)}, {}
        overtaken = self._arrival_order.overtaken({key_of(row.doi) for row in self._named.values()})
        changes: list[Change] = []
        for at, entry in enumerate(chunk):
            named = self._named.get(at, entry)
            if isinstance(named, TableRow):
                changes.append(self._edit(at, named, is_overtaken=key_of(named.doi) in overtaken))
            else:
                changes.append(named)
        return changes

    def _edit(self, at: int, row: TableRow, *, is_overtaken: bool) -> Edit:
        edit = edits.for_row(row, self._batch.member.name)

        def change(current: DoiState) -> DoiState:
            after = edit.change(current)
            if is_overtaken and after != current:
                raise RuleError("superseded", _SUPERSEDED)
            # If the writer judges the chunk again, this is overwritten with what then holds.
            self._states[at] = current, after
            return after

        return replace(edit, change=change)

    def report(self, chunk: Sequence[Entry], outcomes: Sequence[Outcome]) -> None:
        """Complete the rows' outcomes, and store their reports. Call it before `progress.record`."""
        if not self._batch.as_records:
            return
        reports = []
        for at, (entry, outcome) in enumerate(zip(chunk, outcomes, strict=True)):
            is_generated = isinstance(entry, TableRow) and entry.wants_suffix
            if outcome.status == Status.FAILURE:
                row = _failed(outcome, is_generated)
            else:
                row = self._passed(at, outcome, is_generated)
            reports.append(RowReport(batch=self._batch, position=self._batch.done + at, row=row))
        # A dry run that starts over reports its rows again.
        RowReport.objects.bulk_create(
            reports,
            update_conflicts=True,
            unique_fields=["batch", "position"],
            update_fields=["row"],
        )

    def _passed(self, at: int, outcome: Outcome, is_generated: bool) -> ReportedRow:
        row = self._named[at]
        assert isinstance(row, TableRow)
        if outcome.code == "added":
            outcome.set_headline("Successfully added")
        for warning in row.warnings:
            outcome.warn(warning.code, warning.message)
        before, after = map(cells_of, self._states[at])
        changed = []
        if outcome.code == "updated":
            changed = [name for name in before | after if before.get(name) != after.get(name)]
        cells = {name: _reported(name, text) for name, text in after.items()}
        return ReportedRow(cells, tuple(changed), is_generated=is_generated)


def _failed(outcome: Outcome, is_generated: bool) -> ReportedRow:
    if is_generated and outcome.code != "superseded":
        # Nobody must take the name that it would have had for a DOI.
        outcome.doi = prefix_of(outcome.doi)
    messages = [fault.message for fault in outcome.faults] or [outcome.message]
    return ReportedRow(faults=tuple(map(storable, messages)))


def _reported(column: str, text: str) -> str:
    """Return a cell, cut short unless it is one of those that a member downloads."""
    if column in ("URL", "Title") or len(text) <= _REPORTED_CHARACTERS:
        return text
    return text[:_REPORTED_CHARACTERS] + "…"
