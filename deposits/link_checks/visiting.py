"""Visits the links that are due, one request at a time for each host.

A visit may take several requests: for a robots.txt, and for each redirect. Between them its place
is kept in its row, so each request waits for its own host's turn and no thread sleeps for it.
Threads do only the network's part, and never use the database.
"""

import logging
import time
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import NamedTuple

from django.db import Error
from django.utils import timezone

from deposits.link_checks import fetching, hosts, listing, results, robots, verdicts
from deposits.link_checks.fetching import Reply, Target
from deposits.link_checks.verdicts import UNKNOWN, Verdict
from deposits.models import LinkCheck, RobotsFile
from ra.db import locks, sql
from ra.db.locks import Lock

logger = logging.getLogger(__name__)

_AT_ONCE = 8
_PAGE_BYTES = 32 * 1024
_MAX_REDIRECTS = 10
_POLL_SECONDS = 0.25
# The check that has waited longest at each free host. The hosts that have rested longest go first.
_DUE = """
    SELECT c.handle_id FROM deposits_linkhost AS h, LATERAL (
        SELECT handle_id FROM deposits_linkcheck WHERE host = h.name AND due_at <= %(now)s
        ORDER BY due_at LIMIT 1) AS c
    WHERE h.free_at <= %(free_by)s ORDER BY h.free_at LIMIT %(most)s
"""


class _Request(NamedTuple):
    """One request of a visit: for a page, or for the robots.txt that governs it."""

    check: LinkCheck
    target: Target
    robots_file: RobotsFile
    is_for_robots: bool


def take_a_turn(seconds: float) -> None:
    """Check links for about this long, unless another worker is doing so or none is due."""
    with locks.holding(Lock.LINK_CHECKS) as locked:
        if locked:
            listing.step()
            _visit_until(time.monotonic() + seconds)


def _visit_until(deadline: float) -> None:
    under_way: dict[Future[Reply], _Request] = {}
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        while time.monotonic() < deadline:
            due = _due(_AT_ONCE - len(under_way))
            for check in LinkCheck.objects.filter(pk__in=due):
                if request := _next_request(check):
                    size = robots.MAX_BYTES if request.is_for_robots else _PAGE_BYTES
                    under_way[pool.submit(fetching.get, request.target, size)] = request
            if under_way:
                for answer in wait(under_way, _POLL_SECONDS, FIRST_COMPLETED).done:
                    _finish(under_way.pop(answer), answer)
            elif not due:
                if not _due(1, after_a_rest=True):
                    return
                time.sleep(_POLL_SECONDS)
        for answer, request in under_way.items():
            _finish(request, answer)


def _due(most: int, *, after_a_rest: bool = False) -> list[int]:
    """Return the ids of checks whose hosts are free, or will be after the usual gap."""
    now = timezone.now()
    free_by = now + hosts.GAP if after_a_rest else now
    return [pk for (pk,) in sql.execute(_DUE, {"now": now, "free_by": free_by, "most": most})]


def _next_request(check: LinkCheck) -> _Request | None:
    """Return the visit's next request, with its host's turn taken. None if it has ended or must wait."""
    if not LinkCheck.objects.current().filter(pk=check.pk).exists():
        check.delete()
        return None
    page = fetching.target_of(check.next_url or check.url)
    if page is None:
        results.record(check, Verdict(UNKNOWN, "Only http and https addresses are checked."))
        return None
    file = robots.file_for(page)
    for_robots = robots.request_needed(file)
    if for_robots is None and (verdict := robots.obstacle(file, page)):
        results.record(check, verdict)
        return None
    target = for_robots or page
    if target.host != check.host:
        results.queue_at(check, target.host)
    if not hosts.take_turn(target.host):
        return None
    return _Request(check, target, file, is_for_robots=for_robots is not None)


def _finish(request: _Request, answer: Future[Reply]) -> None:
    """Store what a request has found, and free its host."""
    pause = None
    if error := answer.exception():
        _note_failure(request, verdicts.of_error(error))
    else:
        try:
            pause = verdicts.pause_asked(answer.result())
            _note_reply(request, answer.result())
        except Error:
            raise
        except Exception:
            # One site's answer must not stop the checks of the others.
            logger.exception("The answer from %s could not be judged", request.target.host)
            _note_failure(request, Verdict(UNKNOWN, "The site's answer could not be read."))
    hosts.end_turn(request.target.host, robots.crawl_delay(request.robots_file), pause)


def _note_reply(request: _Request, reply: Reply) -> None:
    check = request.check
    if request.is_for_robots:
        robots.note_reply(request.robots_file, request.target, reply)
        return
    moved = verdicts.redirect_of(request.target, reply)
    if moved is None:
        results.record(check, verdicts.of_reply(reply))
    elif check.redirects >= _MAX_REDIRECTS:
        reason = "The site redirects without end. It may need cookies, which we do not keep."
        results.record(check, Verdict(UNKNOWN, reason))
    else:
        check.next_url = moved.url
        check.redirects += 1
        results.queue_at(check, moved.host)


def _note_failure(request: _Request, verdict: Verdict) -> None:
    if request.is_for_robots:
        robots.note_failure(request.robots_file, verdict)
    else:
        results.record(request.check, verdict)
