"""Each host's turn. It is kept in the database, so the rate holds across all workers."""

from datetime import timedelta

from django.utils import timezone

from deposits.models import LinkHost

# The least time from one answer of a host to our next request.
GAP = timedelta(seconds=2)

# A host stays taken for this long if the worker that asks it dies.
_LEASE = timedelta(minutes=2)
# With a delay of a day, every request would be for the robots.txt.
_LONGEST_CRAWL_DELAY_SECONDS = 6 * 3600


def add(names: set[str]) -> None:
    """Make sure that these hosts have rows."""
    LinkHost.objects.bulk_create([LinkHost(name=name) for name in names], ignore_conflicts=True)


def take_turn(name: str) -> bool:
    """Take the host for one request if it is free, and return whether it was."""
    now = timezone.now()
    return bool(LinkHost.objects.filter(name=name, free_at__lte=now).update(free_at=now + _LEASE))


def end_turn(name: str, crawl_delay: float, pause: timedelta | None) -> None:
    """Free the host after the longest of our gap, its robots.txt's delay and the pause it asked for."""
    rest = max(GAP, pause or GAP)
    if crawl_delay > 0:
        rest = max(rest, timedelta(seconds=min(crawl_delay, _LONGEST_CRAWL_DELAY_SECONDS)))
    LinkHost.objects.filter(name=name).update(free_at=timezone.now() + rest)
