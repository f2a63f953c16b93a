"""Deletes old sent mail and old dry runs. Nothing that was acknowledged as a deposit is deleted."""

from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet

from deposits.models import Batch, Diagnostic, Mail, Piece, RowReport

# So many mails go in one transaction, so that none holds its locks for long.
_MAILS_AT_ONCE = 1_000


def old_mail(before: datetime) -> QuerySet[Mail]:
    """Return the mail that was sent before a moment. Mail that was not delivered is never old."""
    return Mail.objects.filter(state=Mail.State.SENT, sent_at__lt=before)


def old_dry_runs(before: datetime) -> QuerySet[Batch]:
    """Return the dry runs that finished before a moment."""
    return Batch.objects.filter(dry_run=True, finished_at__lt=before)


def prune_mail(before: datetime) -> int:
    """Delete the `old_mail`, and return how many there were."""
    count, last_id = 0, 0
    while True:
        with transaction.atomic():
            remaining = old_mail(before).filter(pk__gt=last_id).order_by("pk").select_for_update()
            ids = list(remaining.values_list("pk", flat=True)[:_MAILS_AT_ONCE])
            if not ids:
                return count
            mails = Mail.objects.filter(pk__in=ids)
            # `ra audit` checks that each finished batch's log was posted.
            logged = mails.filter(body="").values("batch_id")
            Batch.objects.filter(pk__in=logged).update(mail_pruned=True)
            mails.delete()
        count, last_id = count + len(ids), ids[-1]


def prune_dry_runs(before: datetime) -> int:
    """Delete the `old_dry_runs` with their files and logs, each whole. Return how many."""
    count = 0
    for number in list(old_dry_runs(before).values_list("pk", flat=True)):
        with transaction.atomic():
            # Staff may have set it running again meanwhile.
            if batch := old_dry_runs(before).select_for_update().filter(pk=number).first():
                for model in (Diagnostic, RowReport, Piece, Mail):
                    model.objects.filter(batch=batch).delete()
                batch.delete()
                count += 1
    return count
