"""Goes through all the DOIs, and gives each new or changed URL a fresh check.

Doing this in the background means that a deposit has no work to do for link checks.
"""

from datetime import timedelta

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from deposits.link_checks import hosts
from deposits.link_checks.results import host_of
from deposits.models import LinkCheck, LinkScan
from deposits.models.link_checks import has_landing_page
from ra.handles.models import Handle

_PAGE = 5_000
_BETWEEN_SCANS = timedelta(hours=1)


@transaction.atomic
def step() -> None:
    """Look at the next few thousand DOIs, unless the last scan has only just ended."""
    scan, _ = LinkScan.objects.get_or_create(pk=1)
    if scan.due_at > timezone.now():
        return
    following = Handle.objects.filter(pk__gt=scan.after).order_by("pk")
    ids = list(following.values_list("pk", flat=True)[:_PAGE])
    if ids:
        _list(ids[0], ids[-1])
    if len(ids) == _PAGE:
        scan.after = ids[-1]
    else:
        scan.after, scan.due_at = 0, timezone.now() + _BETWEEN_SCANS
    scan.save()


def _list(first: int, last: int) -> None:
    checks = LinkCheck.objects.filter(handle_id__gte=first, handle_id__lte=last)
    handles = Handle.objects.filter(has_landing_page(), pk__range=(first, last))
    checks.exclude(url=F("handle__url")).delete()
    unlisted = handles.exclude(pk__in=checks.values("pk")).values_list("pk", "url")
    fresh = [LinkCheck(handle_id=pk, url=url, host=host_of(url)) for pk, url in unlisted]
    hosts.add({check.host for check in fresh})
    LinkCheck.objects.bulk_create(fresh)
