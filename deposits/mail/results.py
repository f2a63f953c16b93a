"""What a finished batch's mail says: its log, or the answers to its queries."""

from django.conf import settings
from django.template.loader import render_to_string

from deposits import logs
from deposits.models import Batch
from deposits.queries import stored


def as_mail(batch: Batch) -> str:
    """Return the result, or a link to it if it is larger than RA_MAX_MAIL_BYTES."""
    logged = batch.kind == Batch.Kind.DEPOSIT or batch.state == Batch.State.SET_ASIDE
    pieces, size = [], 0
    for piece in logs.as_xml(batch) if logged else stored.result_of(batch):
        pieces.append(piece)
        size += len(piece.encode())
        if size > settings.RA_MAX_MAIL_BYTES:
            return as_link(batch)
    return "".join(pieces)


def as_link(batch: Batch) -> str:
    return render_to_string("mail/too_large.txt", {"batch": batch})
