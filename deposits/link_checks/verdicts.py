"""What an answer, or the lack of one, says about a link. Whatever is in doubt is `UNKNOWN`."""

import errno
import re
import socket
import ssl
import time
from datetime import timedelta
from urllib.parse import quote, urljoin

from django.utils.http import parse_http_date
from msgspec import Struct

from deposits.link_checks.fetching import NotPublicError, Reply, Target, target_of

WORKS = "works"
FAILS = "fails"
UNKNOWN = "unknown"

_REDIRECTS = (301, 302, 303, 307, 308)
_GONE = {404: "The page was not found (404).", 410: "The page is gone (410)."}
_PAUSE_AFTER_429 = timedelta(hours=1)
_LONGEST_PAUSE_SECONDS = 7 * 24 * 3600
_CHALLENGE_HEADERS = ("cf-mitigated", "x-amzn-waf-action")
# The whole title must match, since an article may be about robots.
_CHALLENGE_TITLE = re.compile(
    rb"<title>\s{0,40}(?:just a moment|attention required! \| cloudflare|checking your browser"
    rb"|making sure you.{1,6}re not a bot|client challenge|ddos-guard|access denied|captcha"
    rb"|are you a robot|human verification|verify(?:ing)? you are human)[\s.!?]{0,40}</title>",
    re.IGNORECASE,
)
_CHALLENGE_WORDS = re.compile(rb"captcha|challenge-platform|checking your browser", re.IGNORECASE)
# OpenSSL's codes for a missing intermediate certificate, which browsers fetch for themselves.
_INCOMPLETE_CHAIN = (20, 21)
_NO_SUCH_HOST = (socket.EAI_NONAME, socket.EAI_NODATA)


class Verdict(Struct, frozen=True):
    """`WORKS`, `FAILS` or `UNKNOWN`, with a sentence for the member."""

    result: str
    reason: str = ""


def of_reply(reply: Reply) -> Verdict:
    """Return the verdict on an answer that is not a redirect to follow."""
    status = reply.status
    if is_challenge(reply):
        return Verdict(UNKNOWN, "The site asks visitors to prove that they are human.")
    if pause_asked(reply) is not None:
        return Verdict(UNKNOWN, f"The site asked us to come back later ({status}).")
    if 200 <= status < 300:
        return Verdict(WORKS)
    if status in _GONE:
        return Verdict(FAILS, _GONE[status])
    if 500 <= status < 600:
        return Verdict(FAILS, f"The server reports an error ({status}).")
    if 300 <= status < 400:
        return Verdict(UNKNOWN, f"The site redirects to no address that we can visit ({status}).")
    return Verdict(UNKNOWN, f"The site turned our checker away ({status}).")


def of_error(error: BaseException) -> Verdict:
    """Return the verdict on a request that got no answer."""
    match error:
        case NotPublicError():
            return Verdict(UNKNOWN, "It leads to an address that is not on the public web.")
        case socket.gaierror() if error.errno in _NO_SUCH_HOST:
            return Verdict(FAILS, "The host name does not exist.")
        case socket.gaierror():
            return Verdict(UNKNOWN, "The host name could not be looked up.")
        case ssl.SSLCertVerificationError() if error.verify_code in _INCOMPLETE_CHAIN:
            return Verdict(UNKNOWN, "The site's certificate could not be traced to its issuer.")
        case ssl.SSLCertVerificationError():
            return Verdict(FAILS, f"The site's certificate is not valid: {error.verify_message}")
        case TimeoutError():
            return Verdict(FAILS, "The server did not answer in time.")
        case OSError(errno=errno.ECONNREFUSED | errno.EHOSTUNREACH):
            return Verdict(FAILS, "The server takes no connections.")
    return Verdict(UNKNOWN, "The connection broke, or the answer could not be read.")


def is_challenge(reply: Reply) -> bool:
    """Return whether a defence against robots has answered in place of the page."""
    if any(name in reply.headers for name in _CHALLENGE_HEADERS):
        return True
    if reply.status == 503 and _CHALLENGE_WORDS.search(reply.body):
        return True
    return bool(_CHALLENGE_TITLE.search(reply.body))


def pause_asked(reply: Reply) -> timedelta | None:
    """Return how long the server wants to be left alone, or None if it does not say so."""
    if reply.status not in (429, 503):
        return None
    try:
        seconds = _seconds_until(str(reply.headers.get("Retry-After", "")).strip())
    except (ValueError, OverflowError):
        return _PAUSE_AFTER_429 if reply.status == 429 else None
    return timedelta(seconds=min(seconds, _LONGEST_PAUSE_SECONDS))


def redirect_of(target: Target, reply: Reply) -> Target | None:
    """Return where the answer redirects to, if it does and that is a web address."""
    location = str(reply.headers.get("Location", "")).strip()
    if reply.status not in _REDIRECTS or not location:
        return None
    try:
        # The header was decoded as Latin-1, and its bytes must go back as they came.
        escaped = quote(location, safe="%/:?#[]@!$&'()*+,;=", encoding="latin-1")
        return target_of(urljoin(target.url, escaped))
    except ValueError:
        return None


def _seconds_until(retry_after: str) -> float:
    """Return the seconds in a Retry-After header, which is a number or a date. Raises ValueError."""
    if retry_after.isdecimal():
        return int(retry_after)
    return max(0, parse_http_date(retry_after) - time.time())
