"""What a finished batch's mail says: its log, or the answers to its queries."""

from django.template.loader import render_to_string

from deposits import logs
from deposits.models import Batch
from deposits.queries import stored

# Mail servers refuse more than about this.
_LARGEST_BODY = 20_000_000


def as_mail(batch: Batch) -> str:
    logged = batch.kind == Batch.Kind.DEPOSIT or batch.state == Batch.State.SET_ASIDE
    pieces, size = [], 0
    for piece in logs.as_xml(batch) if logged else stored.result_of(batch):
        pieces.append(piece)
        size += len(piece)
        if size > _LARGEST_BODY:
            return render_to_string("mail/too_large.txt", {"batch": batch})
    return "".join(pieces)
