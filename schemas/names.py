"""DOI names: how they compare, what they may hold, and how people write them."""

import re
import string
import unicodedata
from itertools import pairwise
from urllib.parse import quote, unquote

from schemas.text.characters import NOT_IN_XML

# A prefix that an agency can assign: `10.5555`, `10.5555.1`.
PREFIX = re.compile(r"10(?:\.[0-9A-Za-z]+)+")
# The prefixes of the agency's profiles and services, which no member can hold.
RESERVED_PREFIXES = ("10.profile", "10.service")

_UPPER_CASE_ASCII = str.maketrans(string.ascii_lowercase, string.ascii_uppercase)
# Any prefix, a slash and the first character of a suffix: `10.5555/a`.
_NAME_START = re.compile(r"10(?:\.[^./@\s]+)+/.", re.DOTALL)
# A resolver's address: `https://doi.org/`, `dx.doi.org/`, `hdl.handle.net/`.
_RESOLVER = re.compile(r"(?:https?://)?(?:(?:dx\.|www\.)?doi\.org|hdl\.handle\.net)/+", re.I)
# A label before a name: `doi:`, `DOI `, `info:doi/`.
_LABEL = re.compile(r"(?:doi|hdl):\s*|doi\s+|info:(?:doi|hdl)/", re.I)
# The start of a name as a URN: `urn:doi:`.
_URN = re.compile(r"urn:(?:doi|hdl|eidr):", re.I)
# Most names: segments of letters, digits and a few marks, none of which starts with a dot.
_NEEDS_NO_ESCAPE = re.compile(r"(?:[\w-][\w.();:-]*+/)*+[\w-][\w.();:-]*+", re.ASCII)
# Unicode's controls, format marks, surrogates, private characters and line separators.
_INVISIBLE_CATEGORIES = frozenset({"Cc", "Cf", "Cs", "Co", "Zl", "Zp"})


def key_of(name: str) -> str:
    """Return the form in which names compare. Only a to z fold: `é` and `É` are different names."""
    return name.upper() if name.isascii() else name.translate(_UPPER_CASE_ASCII)


def prefix_of(name: str) -> str:
    """Return what stands before a name's slash. A DOI prefix's letters come in lower case."""
    prefix = name.partition("/")[0]
    return prefix.lower() if prefix.startswith("10.") and prefix.isascii() else prefix


def looks_like_name(text: str) -> bool:
    """Return whether the text has a prefix, a slash and a suffix. `problem_with` checks the rest."""
    return _NAME_START.match(text) is not None


def problem_with(name: str, max_bytes: int) -> str | None:
    """Return why `name` cannot be registered, as the end of a sentence; None if it can."""
    if not _NAME_START.match(name):
        bare = as_typed(name)
        if looks_like_name(bare):
            return f"is not a bare DOI name; write {shortened(bare, max_bytes)}"
        return "is not a DOI name; write a prefix, a slash and a suffix, as in 10.5555/abc"
    if not name.isprintable():
        for char in name:
            if unicodedata.category(char) in _INVISIBLE_CATEGORIES:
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
    """Return the bare name in what a person typed, such as `https://doi.org/10.5555/a%3Cb`."""
    text = without_label(text.strip())
    if resolver := _RESOLVER.match(text):
        return without_label(percent_decoded(text[resolver.end() :]))
    return _storable(text)


def percent_decoded(text: str) -> str:
    """Decode the % codes, except those of characters that cannot be stored, such as `%00`."""
    return _storable(unquote(text))


def first_unstorable(text: str) -> str:
    """Return the first character that `as_typed` would turn into a % code, or an empty string."""
    found = NOT_IN_XML.search(text)
    return found[0] if found else ""


def _storable(text: str) -> str:
    """Return the text with a % code in place of each character that cannot be stored."""
    if text.isprintable():
        return text
    return NOT_IN_XML.sub(lambda found: quote(found[0], errors="surrogatepass"), text)


def shortened(name: str, max_bytes: int) -> str:
    """Return the longest start of `name` that takes at most `max_bytes` in UTF-8."""
    return name[:max_bytes].encode(errors="replace")[:max_bytes].decode(errors="ignore")


def to_path(name: str) -> str:
    """Return the name as it goes into a URL's path."""
    if _NEEDS_NO_ESCAPE.fullmatch(name):
        return name
    segments = quote(name, safe="/!$&'()*+;=:@").split("/")
    path = segments[0]
    for previous, segment in pairwise(segments):
        # Clients rewrite `.` and `..` segments, and some proxies merge slashes.
        if segment in ("", ".", "..") or previous in (".", ".."):
            path += "%2F" + segment
        else:
            path += "/" + segment
    return path
