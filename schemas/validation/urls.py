"""Which URLs a DOI may point to."""

import re
import string
from contextlib import suppress
from urllib.parse import quote, urlsplit

import idna

SCHEMES = ("http", "https", "ftp")

# The usual kind of URL, which needs no parsing or encoding: `https://example.org/a?b`.
_ORDINARY = re.compile(r"https?://[a-z0-9][a-z0-9.-]*(?:/[!-~]*)?")
# A host's name or address: `example.org`, `münchen.example`, `2001:db8::1`.
_HOST = re.compile(r"[\w.:~%-]+")


def problem_with(url: str, max_length: int) -> str | None:
    """Return why a DOI cannot point to `url`, as the end of a sentence; None if it can."""
    if len(url) > max_length:
        return f"is {len(url):,} characters long; shorten it to the limit of {max_length:,}"
    if _ORDINARY.fullmatch(url):
        return None
    if not url:
        return "is empty; write the address, such as https://example.org/page"
    if not url.isprintable():
        return "holds a line break or another invisible character; remove it"
    try:
        parts = urlsplit(url)
        host = parts.hostname
        _ = parts.port  # Reading it raises if it is not a valid port.
    except ValueError:
        return "has a host or port that cannot be read; write it as https://example.org/page"
    if parts.scheme not in SCHEMES:
        return "must start with https://, http:// or ftp://"
    if not host or not _HOST.fullmatch(host) or "\\" in parts.netloc:
        return "has no usable host name; write it as https://example.org/page"
    return None


def to_ascii(url: str) -> str:
    """Return the URL as a header may carry it. What is already percent-encoded stays as it is."""
    if _ORDINARY.fullmatch(url):
        return url
    host = urlsplit(url).netloc
    if not host.isascii():
        with suppress(idna.IDNAError):
            name, colon, port = host.partition(":")
            url = url.replace(host, idna.encode(name, uts46=True).decode() + colon + port, 1)
    return quote(url, safe=string.punctuation)
