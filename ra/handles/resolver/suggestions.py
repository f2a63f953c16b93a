"""Guesses how a name that is not found was miscopied, for the 404 page. Pure functions."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import NamedTuple
from urllib.parse import unquote

from ra.handles import look_alikes
from schemas import names

_DASHES = re.compile("[‐‑‒–—−]")
_DROPPED_ENDINGS = "./)#"
# The most that RA_MAX_DOI_BYTES can be.
_LONGEST_NAME = 2_500


class Suggestion(NamedTuple):
    """A likely mistake in a name."""

    hint: str
    # The name with that mistake repaired.
    name: str


def suggestions_for(name: str) -> Iterator[Suggestion]:
    """Yield the likely mistakes. Each repair builds on the last, as a name often has several."""
    for hint, repair in _REPAIRS:
        repaired = repair(name)
        if repaired != name and "\0" not in repaired:
            name = repaired
            yield Suggestion(hint, name)


def near_names(name: str) -> list[str]:
    """Return the names to look for: each repair, and the name with an ending that software drops."""
    found = []
    if not name[-1:].isalnum():
        found.append(name[:-1])
    found += [suggestion.name for suggestion in suggestions_for(name)]
    found += [name + ending for ending in _DROPPED_ENDINGS]
    return found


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
    """Return the name with its accents composed.

    One that is too long to exist is left alone, because a run of accents takes quadratic time.
    """
    return name if len(name) > _LONGEST_NAME else unicodedata.normalize("NFC", name)


# Each hint, with the repair that it belongs to, in the order in which they are tried.
_REPAIRS: tuple[tuple[str, Callable[[str], str]], ...] = (
    ("It starts or ends with a space.", str.strip),
    ("It has a resolver's address or a label before it.", names.as_typed),
    ("It holds % codes, so it may have been encoded twice.", unquote),
    ("It holds spaces or invisible characters.", _without_spaces),
    (
        "It ends in a full stop, which may belong to the sentence round it.",
        lambda name: name.rstrip("."),
    ),
    (
        "It ends in punctuation, which may not be part of it.",
        lambda name: name.rstrip(".,;:)]}>\"'”’"),
    ),
    ("It ends in a slash.", lambda name: name.rstrip("/")),
    ("It has two slashes in a row.", lambda name: re.sub("/{2,}", "/", name)),
    ("It has a dash where a hyphen is usual.", lambda name: _DASHES.sub("-", name)),
    ("Its accents are written as separate characters.", _composed),
    ("It has a character that only looks like the usual one.", _without_look_alikes),
)
