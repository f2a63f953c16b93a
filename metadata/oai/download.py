"""Downloads from another agency's server, and tries again while that is down or busy."""

from typing import NamedTuple
from urllib.parse import unquote, urlsplit
from urllib.request import getproxies, proxy_bypass

import urllib3
from urllib3.exceptions import (
    HTTPError,
    InvalidHeader,
    MaxRetryError,
    ProtocolError,
    ReadTimeoutError,
)

_TIMEOUT_SECONDS = 120
_LONGEST_PAUSE_SECONDS = 300
_PASSING_STATUSES = frozenset({429, *range(500, 600)})


class DownloadError(Exception):
    """The server gave no usable answer, even after several tries."""


class Answer(NamedTuple):
    status: int
    content: bytes


class _Retry(urllib3.Retry):
    def parse_retry_after(self, retry_after: str) -> float:
        """Return the pause that the server asks for, within our limit. Ignore a malformed one.

        urllib3 has `retry_after_max`, but does not pass it on from one try to the next.
        """
        try:
            return min(super().parse_retry_after(retry_after), _LONGEST_PAUSE_SECONDS)
        except InvalidHeader:
            return 0


_RETRIES = _Retry(
    total=None,
    connect=3,
    read=3,
    status=3,
    other=3,
    redirect=10,
    status_forcelist=_PASSING_STATUSES,
    raise_on_status=False,
    backoff_factor=1,
)


def download(address: str, max_bytes: int) -> Answer:
    """Return the answer to a GET, which may be a 4xx. Raises DownloadError."""
    try:
        with _pool_for(address) as pool:
            answer = _get(pool, address, max_bytes + 1)
    except MaxRetryError as error:
        raise DownloadError(str(error.reason)) from None
    except HTTPError as error:
        raise DownloadError(str(error)) from None
    if answer.status in _PASSING_STATUSES:
        raise DownloadError(f"HTTP {answer.status}")
    if len(answer.content) > max_bytes:
        raise DownloadError(f"a page has more than {max_bytes:,} bytes")
    return answer


def _get(pool: urllib3.PoolManager, address: str, max_bytes: int) -> Answer:
    """The body is streamed to bound its size, so a break in it must be reported to the retries."""
    retries: urllib3.Retry = _RETRIES
    while True:
        response = pool.request(
            "GET", address, retries=retries, timeout=_TIMEOUT_SECONDS, preload_content=False
        )
        try:
            return Answer(response.status, response.read(max_bytes))
        except (ProtocolError, ReadTimeoutError) as error:
            retries = retries.increment("GET", address, error=error)
            retries.sleep()
        finally:
            response.close()


def _pool_for(address: str) -> urllib3.PoolManager:
    """Return a pool that honours `https_proxy` and its kin, which urllib3 does not read itself."""
    parts = urlsplit(address)
    proxy = getproxies().get(parts.scheme)
    if not proxy or proxy_bypass(parts.netloc):
        return urllib3.PoolManager()
    if "://" not in proxy:
        proxy = f"http://{proxy}"
    login = urllib3.util.parse_url(proxy).auth
    headers = urllib3.make_headers(proxy_basic_auth=unquote(login)) if login else None
    return urllib3.ProxyManager(proxy, proxy_headers=headers)
