"""What may have happened to a name that is not found. Pure functions."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote

from ra.handles import look_alikes
from schemas import names

_DASHES = re.compile("[‐‑‒–—−]")
# The most that RA_MAX_DOI_BYTES can be.
_LONGEST_NAME = 2_500


class Suggestion(NamedTuple):
    hint: str
    # The name without the slip.
    name: str


def suggestions_for(name: str) -> Iterator[Suggestion]:
    """Each builds on those before it, as a copied name often has several."""
    repairs = (
        ("It starts or ends with a space.", str.strip),
        ("It has a resolver's address or a label before it.", names.as_typed),
        ("It holds % codes, so it may have been encoded twice.", unquote),
        ("It holds spaces or invisible characters.", _without_spaces),
        (
            "It ends in a full stop, which may belong to the sentence round it.",
            lambda n: n.rstrip("."),
        ),
        (
            "It ends in punctuation, which may not be part of it.",
            lambda n: n.rstrip(".,;:)]}>\"'”’"),
        ),
        ("It ends in a slash.", lambda n: n.rstrip("/")),
        ("It has two slashes in a row.", lambda n: re.sub("/{2,}", "/", n)),
        ("It has a dash where a hyphen is usual.", lambda n: _DASHES.sub("-", n)),
        ("Its accents are written as separate characters.", _composed),
        ("It has a character that only looks like the usual one.", _without_look_alikes),
    )
    for hint, repair in repairs:
        if (repaired := repair(name)) != name and "\0" not in repaired:
            name = repaired
            yield Suggestion(hint, name)


def near_names(name: str) -> list[str]:
    """The names to look for: each repair, and the name with an ending that software drops."""
    one_less = [] if name[-1:].isalnum() else [name[:-1]]
    return [
        *one_less,
        *(slip.name for slip in suggestions_for(name)),
        *(name + end for end in "./)#"),
    ]


def typed_and_repaired(name: str) -> set[str]:
    """Return the name as it came and with every repair made, if it could be a DOI."""
    repaired = name
    for suggestion in suggestions_for(name):
        repaired = suggestion.name
    return {
        spelling
        for spelling in (name, repaired)
        if names.problem_with(spelling, _LONGEST_NAME) is None
    }


def _without_look_alikes(name: str) -> str:
    if len(name) > _LONGEST_NAME or look_alikes.first_in(name) is None:
        return name
    return look_alikes.usual_spelling(name)


def _without_spaces(name: str) -> str:
    return "".join(char for char in name if char.isprintable() and not char.isspace())


def _composed(name: str) -> str:
    """Leave a name alone if it is too long to exist: a run of accents takes quadratic time."""
    return name if len(name) > _LONGEST_NAME else unicodedata.normalize("NFC", name)
