"""The monthly mail that tells a member of its broken links."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from deposits.link_checks.results import DAYS_UNTIL_BROKEN
from deposits.mail import outbox
from deposits.models import LinkCheck, LinkReport
from ra.db import locks
from ra.db.locks import Lock
from ra.members.models import Member

_BETWEEN_MAILS = timedelta(days=30)
_LISTED = 50


@transaction.atomic
def send_due() -> None:
    """Queue a mail for each member that has broken links, and has had no such mail for a month."""
    if not locks.try_for_transaction(Lock.LINK_REPORTS):
        return
    now = timezone.now()
    broken = LinkCheck.objects.current().filter(state=LinkCheck.State.BROKEN)
    told = LinkReport.objects.filter(sent_at__gt=now - _BETWEEN_MAILS).values("member")
    for member in Member.objects.filter(pk__in=broken.values("handle__owner")).exclude(pk__in=told):
        own = broken.filter(handle__owner=member)
        count = own.count()
        outbox.enqueue_template(
            member.email,
            f"{count:,} of your DOIs {'has a broken link' if count == 1 else 'have broken links'}",
            "broken_links",
            member=member,
            count=count,
            listed=own.order_by("pk").values_list("handle__name", "url", "reason")[:_LISTED],
            days=DAYS_UNTIL_BROKEN,
        )
        LinkReport.objects.update_or_create(member=member, defaults={"sent_at": now})
