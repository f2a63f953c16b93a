"""What a finished batch's mail says: its log, or the answers to its queries."""

from django.conf import settings
from django.template.loader import render_to_string

from deposits import logs
from deposits.models import Batch
from deposits.queries import stored


def as_mail(batch: Batch) -> str:
    """Return the result, or a link to it if it is larger than RA_MAX_MAIL_BYTES."""
    result = within_limit(batch)
    return as_link(batch) if result is None else result


def within_limit(batch: Batch) -> str | None:
    """Return the result, or None if it is larger than RA_MAX_MAIL_BYTES."""
    if batch.kind == Batch.Kind.DEPOSIT or batch.state == Batch.State.SET_ASIDE:
        result = logs.as_xml(batch)
    else:
        result = stored.result_of(batch)
    pieces = []
    size = 0
    for piece in result:
        pieces.append(piece)
        size += len(piece.encode())
        if size > settings.RA_MAX_MAIL_BYTES:
            return None
    return "".join(pieces)


def as_link(batch: Batch) -> str:
    """Return the text of a mail that says where to fetch the batch's result."""
    return render_to_string("mail/too_large.txt", {"batch": batch})
