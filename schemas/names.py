"""DOI names: how they compare, what they may hold, and how people write them."""

import re
import string
import unicodedata
from itertools import pairwise
from urllib.parse import quote, unquote

PREFIX = re.compile(r"10(?:\.[0-9]+)+")

_FOLD = str.maketrans(string.ascii_lowercase, string.ascii_uppercase)
_SHAPE = re.compile(r"10(?:\.[^./@\s]+)+/.", re.DOTALL)
_RESOLVER = re.compile(r"(?:https?://)?(?:(?:dx\.|www\.)?doi\.org|hdl\.handle\.net)/+", re.I)
_LABEL = re.compile(r"(?:doi|hdl):\s*|doi\s+|info:(?:doi|hdl)/", re.I)
_URN = re.compile(r"urn:(?:doi|hdl|eidr):", re.I)
_INVISIBLE = frozenset({"Cc", "Cf", "Cs", "Co", "Zl", "Zp"})
# What XML cannot hold. PostgreSQL cannot hold the NUL and the surrogates among them.
_UNSTORABLE = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def key_of(name: str) -> str:
    """The form in which names compare. Only a to z fold: `é` and `É` are different names."""
    return name.upper() if name.isascii() else name.translate(_FOLD)


def prefix_of(name: str) -> str:
    return name.partition("/")[0]


def looks_like_name(text: str) -> bool:
    return _SHAPE.match(text) is not None


def problem_with(name: str, max_bytes: int) -> str | None:
    """Why `name` cannot be registered, as the end of a sentence; None if it can."""
    if not _SHAPE.match(name):
        bare = as_typed(name)
        if looks_like_name(bare):
            return f"is not a bare DOI name; write {shortened(bare, max_bytes)}"
        return "is not a DOI name; write a prefix, a slash and a suffix, as in 10.5555/abc"
    if not name.isprintable():
        for char in name:
            if unicodedata.category(char) in _INVISIBLE:
                return f"holds the invisible character U+{ord(char):04X}; remove it"
    size = len(name.encode())
    if size > max_bytes:
        return f"is {size:,} bytes long; shorten it to the limit of {max_bytes:,}"
    return None


def without_label(text: str) -> str:
    """Drop a leading `doi:`, `info:doi/`, `urn:doi:` or the like."""
    if label := _LABEL.match(text):
        return text[label.end() :]
    if label := _URN.match(text):
        rest = text[label.end() :]
        # In a URN the first colon stands for the slash, unless a slash comes earlier.
        return rest.replace(":", "/", 1) if ":" in prefix_of(rest) else rest
    return text


def as_typed(text: str) -> str:
    """The name in a label or a resolver's link, such as `https://doi.org/10.5555/a%3Cb`."""
    text = without_label(text.strip())
    if resolver := _RESOLVER.match(text):
        return without_label(percent_decoded(text[resolver.end() :]))
    return _storable(text)


def percent_decoded(text: str) -> str:
    """Decode the % codes, except those of characters that cannot be stored, such as `%00`."""
    return _storable(unquote(text))


def _storable(text: str) -> str:
    if text.isprintable():
        return text
    return _UNSTORABLE.sub(lambda found: quote(found[0], errors="surrogatepass"), text)


def shortened(name: str, max_bytes: int) -> str:
    """The longest start of `name` that takes at most `max_bytes` in UTF-8."""
    return name[:max_bytes].encode(errors="replace")[:max_bytes].decode(errors="ignore")


def to_path(name: str) -> str:
    """The name as it goes into a URL's path."""
    segments = quote(name, safe="/!$&'()*+;=:@").split("/")
    path = segments[0]
    for previous, segment in pairwise(segments):
        # Clients rewrite `.` and `..` segments, and some proxies merge slashes.
        fragile = segment in ("", ".", "..") or previous in (".", "..")
        path += ("%2F" if fragile else "/") + segment
    return path
