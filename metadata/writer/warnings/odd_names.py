"""`odd-name`: a new DOI's suffix is probably not what its depositor meant. Pure functions."""

import re
import unicodedata
from collections.abc import Iterator

from ra.handles import look_alikes
from ra.web import contact
from schemas.faults import join_words, quoted

# Nearly every suffix is like this, and needs no closer look.
_ORDINARY = re.compile(r"(?:(?!doi|xxxx|10\.\d+/)[a-z\d._/()-])*", re.ASCII | re.IGNORECASE)
_SPACE = re.compile(r"\s")
_PERCENT_CODE = re.compile(r"%[2-9][\dA-F]|%[C-E][\dA-F]%[89AB][\dA-F]", re.IGNORECASE)
_PATTERN = re.compile(
    r"""%[A-Za-z({]                          # as in Open Journal Systems' `%j.v%vi%i.%a`
      | \$?\{+[^{}]*\}+
      | \$[A-Za-z_]{2,}
      | \[[A-Za-z_]{2,}\] | <[a-z_]{2,}>     # in a SICI, brackets hold nothing or a page too
      | (?<![A-Za-z])(?:x{4,}|X{4,})(?![A-Za-z])""",
    re.VERBOSE,
)
# A bare host name is no link: one large publisher starts every suffix with its own.
_LINK = re.compile(
    r"https?:/*|(?<![a-z])(?:doi\.org|doi:)|(?<![\w.-])10\.\d{4,}/",
    re.IGNORECASE,
)


def odd_name_warning(name: str) -> str:
    """Return the warning for a new DOI, or an empty string if its name is an ordinary one."""
    suffix = name.partition("/")[2]
    if _ORDINARY.fullmatch(suffix):
        return ""
    oddities = list(_oddities(suffix))
    if not oddities:
        return ""
    return (
        f"The DOI's suffix holds {join_words(oddities, 'and')}. It is registered as it was sent, "
        "and a DOI is never deleted. If that is a mistake, register the name that you meant, "
        f"and ask the agency to make this one its alias. {contact.how()}"
    )


def _oddities(suffix: str) -> Iterator[str]:
    if found := look_alikes.first_in(suffix):
        character, usual = found
        character_name = unicodedata.name(character, "").lower()
        yield f"U+{ord(character):04X} ({character_name}) where readers will type {quoted(usual)}"
    if _SPACE.search(suffix):
        yield "white space"
    if code := _PERCENT_CODE.search(suffix):
        yield f"the code {quoted(code[0])} from a link"
    elif pattern := _PATTERN.search(suffix):
        yield f"the unfilled pattern {quoted(pattern[0])}"
    if link := _LINK.search(suffix):
        yield f"a link or another DOI ({quoted(suffix[link.start() :])})"
