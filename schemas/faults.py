"""What is wrong with an input, where, and what to change."""

import difflib
from collections.abc import Collection, Iterable, Sequence

from msgspec import Struct

_SHOWN_CHARACTERS = 120
_SHOWN_CHOICES = 50


class Fault(Struct, frozen=True, omit_defaults=True):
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
        if fault not in self._faults and len(self._faults) == self._limit:
            message = (
                f"The file has more faults than the {self._limit} that a log lists. "
                "Correct these and send it again to see the rest."
            )
            raise self.refusal(Fault("too-many-faults", message))
        self._faults[fault] = None

    def refusal(self, *last: Fault) -> Refused:
        return Refused(*sorted(self._faults, key=lambda fault: fault.line or 0), *last)


def quoted(text: str) -> str:
    """A sender's text as it stands in a message: short, and on one line."""
    if len(text) > _SHOWN_CHARACTERS:
        text = text[:_SHOWN_CHARACTERS] + "…"
    shown = (char if char.isprintable() else ascii(char)[1:-1] for char in text)
    return '"' + "".join(shown) + '"'


def join_words(words: Sequence[str], joint: str = "or") -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} {joint} {words[-1]}"


def nearest(value: str, choices: Iterable[str]) -> str | None:
    by_case = {choice.lower(): choice for choice in choices}
    found = difflib.get_close_matches(value.strip().lower()[:100], by_case, n=1, cutoff=0.75)
    return by_case[found[0]] if found else None


def use_one_of(value: str, choices: Collection[str]) -> str:
    """Advice for a value that is not in its list."""
    if value.strip() in choices:
        return "remove the white space round it"
    listed = sorted(choices, key=str.lower)
    advice = "use one of " + ", ".join(listed[:_SHOWN_CHOICES])
    if len(listed) > _SHOWN_CHOICES:
        advice += f" and {len(listed) - _SHOWN_CHOICES} more"
    if likely := nearest(value, choices):
        advice += f" (did you mean {likely}?)"
    return advice
