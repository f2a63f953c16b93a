"""Tells members what staff have decided about two DOIs that seemed to name one work."""

from deposits.mail import outbox
from deposits.mail.recipient_limit import allowed_recipient
from ra.handles.models import Handle
from ra.members.models import Member


def tell_owners(kept: Handle, other: Handle, *, is_alias: bool) -> None:
    """Queue one mail for each owner. With `is_alias`, `other` now leads to `kept`."""
    subject = f"{other} is now an alias of {kept}" if is_alias else f"{kept} and {other} both stay"
    for owner in Member.objects.filter(pk__in=(kept.owner_id, other.owner_id)).order_by("pk"):
        recipient = allowed_recipient(owner, owner.email)
        outbox.enqueue_template(
            recipient, subject, "duplicate_settled", kept=kept, other=other, is_alias=is_alias
        )
