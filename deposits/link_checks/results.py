"""Turns the verdicts of single visits into the state of a link, and sets its next visit."""

from datetime import timedelta

from django.utils import timezone

from deposits.link_checks import hosts
from deposits.link_checks.fetching import target_of
from deposits.link_checks.verdicts import FAILS, WORKS, Verdict
from deposits.models import LinkCheck

State = LinkCheck.State

# A link is broken once it has failed on this many days, with no other verdict between.
DAYS_UNTIL_BROKEN = 3

_DAY = timedelta(days=1)
_NEXT_VISIT = {
    State.WORKING: 30 * _DAY,
    State.FAILING: _DAY,
    State.BROKEN: 7 * _DAY,
    State.UNKNOWN: 7 * _DAY,
}


def record(check: LinkCheck, verdict: Verdict) -> None:
    """End a visit with this verdict."""
    now = timezone.now()
    if verdict.result == FAILS:
        check.failing_since = check.failing_since or now
        # Days are counted from the first failure, so two visits round midnight are not two days.
        if now - check.failing_since >= check.failed_days * _DAY:
            check.failed_days += 1
        state = State.BROKEN if check.failed_days >= DAYS_UNTIL_BROKEN else State.FAILING
    else:
        check.failing_since, check.failed_days = None, 0
        state = State.WORKING if verdict.result == WORKS else State.UNKNOWN
    check.state, check.reason = state, verdict.reason
    check.checked_at, check.due_at = now, now + _NEXT_VISIT[state]
    check.next_url, check.redirects = "", 0
    queue_at(check, host_of(check.url))


def queue_at(check: LinkCheck, host: str) -> None:
    """Save the check, to wait for the turn of this host."""
    if host != check.host:
        hosts.add({host})
        check.host = host
    check.save()


def host_of(url: str) -> str:
    """Return the host of a URL, or an empty string if it is not one that can be visited."""
    target = target_of(url)
    return target.host if target else ""
