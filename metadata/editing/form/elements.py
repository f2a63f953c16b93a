"""What a form is made of: fields and lists of rows, each of which reads and writes a stored value."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from operator import attrgetter
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from schemas.model.parts import Parts
from schemas.model.work import Work


class Registration(Struct, frozen=True):
    """All that the form edits."""

    doi: str
    url: str
    work: Work
    parts: Parts


class InvalidError(ValueError):
    """A typed value cannot be stored. The message says what to change."""


class Widget(StrEnum):
    """How a field's text is laid out."""

    LINE = "line"
    # One entry on each line.
    LINES = "lines"
    PARAGRAPHS = "paragraphs"


def _always(value: Any) -> bool:
    return True


def _no_problem(value: Any) -> tuple[str, str] | None:
    return None


@dataclass(frozen=True)
class Field:
    """One input. `put` returns the value with the typed text in it, or raises InvalidError."""

    name: str
    label: str
    get: Callable[[Any], str]
    put: Callable[[Any, str], Any]
    help: str = ""
    widget: Widget = Widget.LINE
    # For a drop-down list: the label of each value.
    choices: Callable[[], Mapping[str, str]] | None = None
    # The id of the page's list of suggestions.
    suggestions: str = ""
    # In quarters of the form's width.
    width: int = 4
    takes_markup: bool = False
    # In a row, whether it is left out until it has a value or all fields are asked for.
    rare: bool = False
    applies_to: Callable[[Any], bool] = _always

    @property
    def only_qualifies(self) -> bool:
        """Whether it says nothing by itself, as a language does, or a choice that must be made."""
        return bool(self.suggestions or (self.choices and "" not in self.choices()))


@dataclass(frozen=True)
class Blank:
    """What a new row starts from, and the label of the button that adds it."""

    item: Any
    button: str


@dataclass(frozen=True)
class Rows:
    """A list, in which each item is a row with fields and lists of its own."""

    name: str
    # A heading over the rows, where that of their section does not say what they are.
    label: str
    # What one row is called.
    noun: str
    get: Callable[[Any], Sequence[Any]]
    put: Callable[[Any, tuple[Any, ...]], Any]
    elements: tuple["Field | Rows", ...]
    # By a name of lower-case letters. An empty list starts with a row of the first, unless `rare`.
    blanks: Mapping[str, Blank]
    # Returns an item in a few words, for a row that is folded.
    summary: Callable[[Any], str]
    # Returns the field that an incomplete item lacks, and what to tell the user.
    problem: Callable[[Any], tuple[str, str] | None] = _no_problem
    is_ordered: bool = False
    rare: bool = False
    applies_to: Callable[[Any], bool] = _always


Element = Field | Rows


def with_value(holder: Any, path: str, value: Any) -> Any:
    """Return a stored value with another at a path such as `work.version`."""
    name, _, rest = path.partition(".")
    if rest:
        value = with_value(getattr(holder, name), rest, value)
    return replace(holder, **{name: value})


def attribute(
    path: str,
    label: str,
    read: Callable[[str], Any] = str,
    write: Callable[[Any], str] = str,
    **options: Any,
) -> Field:
    """Return the field for the attribute at a path. `read` and `write` convert its text."""
    get = attrgetter(path)
    return Field(
        options.pop("name", path.rpartition(".")[2]),
        label,
        lambda holder: write(get(holder)),
        lambda holder, text: with_value(holder, path, read(text)),
        **options,
    )


def first_of(path: str, label: str, read: Callable[[str], str] = str, **options: Any) -> Field:
    """Return the field for the first text of the list at a path. The others are kept."""
    get = attrgetter(path)

    def put(holder: Any, text: str) -> Any:
        return with_value(holder, path, tuple(filter(None, (read(text), *get(holder)[1:]))))

    name = path.rpartition(".")[2]
    return Field(name, label, lambda holder: next(iter(get(holder)), ""), put, **options)


def items_at(path: str) -> dict[str, Any]:
    """Return the `get` and `put` of the rows for the list at a path."""
    get = attrgetter(path)
    return {
        "get": lambda holder: get(holder) or (),
        "put": lambda holder, items: with_value(holder, path, items),
    }


def items_apart_from(path: str, elsewhere: Callable[[Any], Sequence[Any]]) -> dict[str, Any]:
    """Return the same for a list of which some items have other fields. Those keep their places."""
    get = attrgetter(path)

    def shown(holder: Any) -> list[Any]:
        left_out = set(map(id, elsewhere(holder)))
        return [item for item in get(holder) if id(item) not in left_out]

    def put(holder: Any, items: tuple[Any, ...]) -> Any:
        left_out, remaining = set(map(id, elsewhere(holder))), iter(items)
        merged = [item if id(item) in left_out else next(remaining, None) for item in get(holder)]
        return with_value(holder, path, (*filter(None, merged), *remaining))

    return {"get": shown, "put": put}
