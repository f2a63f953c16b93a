"""The outcomes of a table of works, each with the report on its row."""

from collections.abc import Iterator, Sequence

from deposits.models import Batch, Diagnostic
from deposits.models.outcomes import ReportedRow

_ROWS_PER_QUERY = 1_000


def beside(table: Batch, outcomes: Sequence[Diagnostic]) -> list[tuple[Diagnostic, ReportedRow]]:
    """Return each outcome with its report. A fault of the whole file has only its message."""
    stored = table.row_reports.filter(position__in=[outcome.position for outcome in outcomes])
    reports = dict(stored.values_list("position", "row"))
    return [
        (outcome, reports.get(outcome.position) or ReportedRow(faults=(outcome.advice,)))
        for outcome in outcomes
    ]


def all_of(table: Batch) -> Iterator[tuple[Diagnostic, ReportedRow]]:
    """Yield all of a table's outcomes in order, each with its report."""
    outcomes = table.diagnostics.order_by("position")
    for start in range(0, table.done, _ROWS_PER_QUERY):
        some = outcomes.filter(position__gte=start, position__lt=start + _ROWS_PER_QUERY)
        yield from beside(table, list(some))
