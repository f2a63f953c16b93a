"""Each site's robots.txt, which is fetched before any of its pages and kept for a day."""

from datetime import timedelta
from functools import lru_cache

from django.utils import timezone
from protego import Protego

from deposits.link_checks import verdicts
from deposits.link_checks.fetching import AGENT, Reply, Target, target_of
from deposits.link_checks.verdicts import UNKNOWN, Verdict
from deposits.models import RobotsFile
from ra.db.storable import storable

MAX_BYTES = 500 * 1024

_KEPT = timedelta(days=1)
_KEPT_AFTER_A_FAILURE = timedelta(hours=1)
_MAX_REDIRECTS = 5
# Each rule is stored for each agent of its group, so the work is their product.
_MAX_AGENTS_TIMES_LINES = 1_000_000


def file_for(page: Target) -> RobotsFile:
    """Return what is known of the robots.txt that governs a page."""
    return RobotsFile.objects.filter(origin=page.origin).first() or RobotsFile(origin=page.origin)


def request_needed(file: RobotsFile) -> Target | None:
    """Return what must be fetched before the file can be used, or None if it is fresh."""
    if file.expires_at and file.expires_at > timezone.now():
        return None
    return target_of(file.next_url or f"{file.origin}/robots.txt")


def obstacle(file: RobotsFile, page: Target) -> Verdict | None:
    """Return the verdict on a page that must not or cannot be visited, and None for any other."""
    if file.result:
        return Verdict(file.result, file.reason)
    if not _rules(file.text).can_fetch(page.url, AGENT):
        return Verdict(UNKNOWN, "The site's robots.txt asks us not to visit it.")
    return None


def crawl_delay(file: RobotsFile) -> float:
    """Return the seconds that the file asks for between requests."""
    return _rules(file.text).crawl_delay(AGENT) or 0


def note_reply(file: RobotsFile, asked: Target, reply: Reply) -> None:
    """Store the rules, or where they have moved. A site that has no such file allows everything."""
    moved = verdicts.redirect_of(asked, reply)
    if moved and file.redirects < _MAX_REDIRECTS:
        file.next_url = moved.url
        file.redirects += 1
        file.save()
    elif verdicts.is_challenge(reply) or verdicts.pause_asked(reply) is not None:
        note_failure(file, verdicts.of_reply(reply))
    elif reply.status >= 500:
        reason = f"The site's robots.txt gives an error ({reply.status}), so we may not visit it."
        note_failure(file, Verdict(UNKNOWN, reason))
    elif 200 <= reply.status < 300:
        _note_rules(file, storable(reply.body.decode("utf-8-sig", "replace")))
    else:
        _note_rules(file, "")


def note_failure(file: RobotsFile, verdict: Verdict) -> None:
    """Store why the file could not be had. For a while, that is the verdict on all the site's pages."""
    if file.next_url and verdict.result != UNKNOWN:
        # What failed is another address, which says nothing of this site's pages.
        verdict = Verdict(UNKNOWN, f"The site's robots.txt has moved. {verdict.reason}")
    _settle(file, "", verdict, _KEPT_AFTER_A_FAILURE)


def _note_rules(file: RobotsFile, text: str) -> None:
    if text.lower().count("agent") * len(text.splitlines()) > _MAX_AGENTS_TIMES_LINES:
        _settle(file, "", Verdict(UNKNOWN, "The site's robots.txt is too large to read."), _KEPT)
        return
    _rules(text)  # A file that the parser fails on is never stored.
    _settle(file, text, Verdict(""), _KEPT)


def _settle(file: RobotsFile, text: str, verdict: Verdict, kept: timedelta) -> None:
    file.text, file.result, file.reason = text, verdict.result, verdict.reason
    file.next_url, file.redirects = "", 0
    file.expires_at = timezone.now() + kept
    file.save()


@lru_cache(maxsize=64)
def _rules(text: str) -> Protego:
    return Protego.parse(text)
