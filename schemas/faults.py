"""What is wrong with an input, where, and what to change."""

import difflib
from collections.abc import Collection, Iterable, Sequence

from msgspec import Struct

_SHOWN_CHARACTERS = 120
_SHOWN_CHOICES = 50
# A choice is suggested if the start of the value is this like it, from 0 to 1.
_SUGGESTED_SIMILARITY = 0.75
_COMPARED_CHARACTERS = 100


class Fault(Struct, frozen=True, omit_defaults=True):
    """One thing that is wrong: a code for programs, a message for people, and where it is."""

    code: str
    message: str
    line: int | None = None
    path: str = ""
    doi: str = ""


class Refused(Exception):  # noqa: N818
    """The whole file is refused, and none of it may be applied."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(faults[0].message)
        self.faults = faults


class FaultList:
    """Gathers a file's faults, each once, and gives up past a limit."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._faults: dict[Fault, None] = {}

    def __bool__(self) -> bool:
        return bool(self._faults)

    def add(self, fault: Fault) -> None:
        """Add a fault, unless it is there already. Raises `Refused` when there are too many."""
        if fault not in self._faults and len(self._faults) == self._limit:
            message = (
                f"The file has more faults than the {self._limit} that a log lists. "
                "Correct these and send it again to see the rest."
            )
            raise self.refusal(Fault("too-many-faults", message))
        self._faults[fault] = None

    def refusal(self, *last: Fault) -> Refused:
        """Return the exception that lists the faults by line, and then those in `last`."""
        return Refused(*sorted(self._faults, key=lambda fault: fault.line or 0), *last)


def quoted(text: str) -> str:
    """Return a sender's text as it stands in a message: in quotes, short, and on one line."""
    if len(text) > _SHOWN_CHARACTERS:
        text = text[:_SHOWN_CHARACTERS] + "…"
    shown = (char if char.isprintable() else ascii(char)[1:-1] for char in text)
    return '"' + "".join(shown) + '"'


def join_words(words: Sequence[str], joint: str = "or") -> str:
    """Return the words as a list in a sentence: `a, b or c`."""
    if len(words) == 1:
        return words[0]
    return f"{', '.join(words[:-1])} {joint} {words[-1]}"


def nearest(value: str, choices: Iterable[str]) -> str | None:
    """Return the choice of which `value` is probably a misspelling; None if there is none."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    typed = value.strip().lower()[:_COMPARED_CHARACTERS]
    found = difflib.get_close_matches(typed, by_lower_case, n=1, cutoff=_SUGGESTED_SIMILARITY)
    return by_lower_case[found[0]] if found else None


def use_one_of(value: str, choices: Collection[str]) -> str:
    """Return advice, as the end of a sentence, for a value that is not among the choices."""
    if value.strip() in choices:
        return "remove the white space round it"
    listed = sorted(choices, key=str.lower)
    advice = "use one of " + ", ".join(listed[:_SHOWN_CHOICES])
    if len(listed) > _SHOWN_CHOICES:
        advice += f" and {len(listed) - _SHOWN_CHOICES} more"
    if likely := nearest(value, choices):
        advice += f" (did you mean {likely}?)"
    return advice
