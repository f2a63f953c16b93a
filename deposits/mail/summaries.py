"""The readable summary of a deposit, which a member may choose in place of the bare XML log."""

from itertools import islice

from django.template.loader import render_to_string

from deposits import row_reports
from deposits.models import Batch
from ra.db import sql

# A summary lists so many failures, warnings and generated names. The log has them all.
_LISTED_FAULTS = 20
_LISTED_NAMES = 500


def is_wanted(batch: Batch) -> bool:
    """Return whether the batch's mail is a summary. The answers to queries never are."""
    chosen = "deposits_summarychoice WHERE member_id = %s"
    return batch.kind == Batch.Kind.DEPOSIT and sql.exists(chosen, [batch.member_id])


def subject_of(batch: Batch) -> str:
    """Return a subject such as `issue-3.xml: 12 added (submission 7)`."""
    return f"{batch.heading}: {batch.verdict[0]} (submission {batch.pk})"


def text_of(batch: Batch, *, has_log: bool) -> str:
    """Return the summary. `has_log` says whether the log is attached to it."""
    outcomes = batch.diagnostics.defer("citations").order_by("position")
    failed = outcomes.filter(status="Failure", is_repeat=None)
    if batch.count_unregistered():
        failed = failed.exclude(Batch.UNREGISTERED)
    generated = []
    if batch.as_records:
        first_rows = islice(row_reports.all_of(batch), _LISTED_NAMES)
        generated = [(outcome, row) for outcome, row in first_rows if row.is_generated]
    context = {
        "batch": batch,
        "failed": failed[:_LISTED_FAULTS],
        "warned": outcomes.filter(status="Warning")[:_LISTED_FAULTS],
        "generated": generated,
        "is_cut": max(batch.to_fix, batch.warnings) > _LISTED_FAULTS
        or (generated and batch.done > _LISTED_NAMES),
        "has_log": has_log,
    }
    return render_to_string("mail/summary.txt", context)
