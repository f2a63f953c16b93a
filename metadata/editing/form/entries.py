"""What was typed into a form, and the stored value after it.

An input is compared with the text that the stored value gives it, and is written only if the two
differ. A row's key says which stored item it stands for. So whatever was not touched stays exactly
as it is, including all that has no input.

The second affiliation of the first person has the input `people-0-affiliations-1-name`. Each list
has an input of its own with its rows' keys in order, such as `people` with `1 0 person3`.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from metadata.editing.form import values
from metadata.editing.form.elements import Element, Field, InvalidError, Rows
from schemas.text.rich.typed import MarkupError

# A list shows inputs for so many stored rows. The others are folded until they are opened.
OPEN_ROWS = 30
# How many rows one form may have open, which keeps it within the limit on a request's fields.
MOST_OPEN_ROWS = 1_000

_KEY = re.compile(r"([a-z]*)(0|[1-9][0-9]{0,6})")

# A message for each input that is at fault.
Errors = dict[str, str]


class Entry:
    """The inputs of a whole form or of one row, with the stored value that they started from."""

    def __init__(
        self,
        elements: Sequence[Element],
        stored: Any,
        data: Mapping[str, str],
        prefix: str = "",
        key: str = "",
    ) -> None:
        self.elements = [element for element in elements if element.applies_to(stored)]
        self.stored = stored
        self.prefix = prefix
        self.key = key
        self.typed: dict[str, str] = {}
        self.lists: dict[str, RowList] = {}
        for element in self.elements:
            name = prefix + element.name
            if isinstance(element, Rows):
                self.lists[element.name] = RowList(element, stored, data, name)
            elif name in data:
                self.typed[element.name] = data[name]
        self.is_open = bool(self.typed) or self.is_new

    @property
    def is_new(self) -> bool:
        """Whether it is a row that was added in this form."""
        return self.key[:1].isalpha()

    def text(self, field: Field) -> str:
        """Return what a field's input holds."""
        if field.name in self.typed:
            return self.typed[field.name]
        return values.tidied(field.get(self.stored), field.widget)

    def has_content(self, element: Element) -> bool:
        """Return whether a field or a list holds anything, or did when the form was opened."""
        if isinstance(element, Field):
            return bool(self.text(element) or element.get(self.stored))
        row_list = self.lists[element.name]
        return bool(row_list.stored) or not row_list.is_empty()

    def is_empty(self) -> bool:
        """Return whether every input is blank, but for those that only qualify the others."""
        for element in self.elements:
            if isinstance(element, Rows):
                if not self.lists[element.name].is_empty():
                    return False
            elif self.text(element).strip() and not element.only_qualifies:
                return False
        return True

    def result(self, errors: Errors, *, checks_all: bool, allows_gaps: bool) -> Any:
        """Return the stored value with the changes made, and add each fault to `errors`.

        An incomplete row is a fault if it was changed, or with `checks_all` in any case. With
        `allows_gaps` it never is.
        """
        value = self.stored
        for element in self.elements:
            try:
                if isinstance(element, Field):
                    value = self._with_field(value, element)
                    continue
                row_list = self.lists[element.name]
                items = row_list.items(errors, checks_all=checks_all, allows_gaps=allows_gaps)
                if items != row_list.stored:
                    value = element.put(value, items)
            except (InvalidError, MarkupError) as error:
                errors[self.prefix + element.name] = str(error)
        return value

    def all_lists(self) -> Iterator["RowList"]:
        """Yield its lists, and those of its open rows."""
        for row_list in self.lists.values():
            yield row_list
            for row in row_list.rows:
                if row.is_open:
                    yield from row.all_lists()

    def open_rows(self) -> int:
        """Return how many of its rows have inputs, at any depth."""
        return sum(row.is_open for row_list in self.all_lists() for row in row_list.rows)

    def _with_field(self, value: Any, field: Field) -> Any:
        if field.name not in self.typed:
            return value
        text = values.tidied(self.typed[field.name], field.widget)
        if text == values.tidied(field.get(self.stored), field.widget):
            return value
        values.check_characters(text)
        if field.choices and text not in field.choices():
            raise InvalidError("Choose one from the list.")
        return field.put(value, text)


class RowList:
    """The rows of one list, in their present order."""

    def __init__(self, definition: Rows, holder: Any, data: Mapping[str, str], name: str) -> None:
        self.definition = definition
        self.name = name
        self.stored = tuple(definition.get(holder))
        self.rows: list[Entry] = []
        self._last_number = 0
        if name in data:
            self._read(data)
        elif self.stored or definition.rare:
            for position, item in enumerate(self.stored):
                self._append(str(position), item, data)
        else:
            self.add(next(iter(definition.blanks)))
        for row in self.rows[:OPEN_ROWS]:
            row.is_open = True

    @property
    def keys(self) -> str:
        """The value of the list's own input."""
        return " ".join(row.key for row in self.rows)

    def is_empty(self) -> bool:
        """Return whether it has no rows but blank new ones."""
        return all(row.is_new and row.is_empty() for row in self.rows)

    def add(self, blank: str) -> Entry:
        """Add an empty row at the end, and return it."""
        self._last_number += 1
        return self._append(f"{blank}{self._last_number}", self.definition.blanks[blank].item, {})

    def move(self, row: Entry, steps: int) -> None:
        """Move a row down by some steps, or up if they are negative."""
        position = self.rows.index(row)
        self.rows.insert(max(position + steps, 0), self.rows.pop(position))

    def items(self, errors: Errors, *, checks_all: bool, allows_gaps: bool) -> tuple[Any, ...]:
        """Return the list as `Entry.result` does. A row that was left or made blank is dropped."""
        items = []
        for row in self.rows:
            faults = len(errors)
            item = row.result(errors, checks_all=checks_all, allows_gaps=allows_gaps)
            if row.is_empty():
                if self._was_empty(row):
                    items.append(item)
                continue
            items.append(item)
            is_checked = (row.is_new or item != row.stored or checks_all) and not allows_gaps
            if is_checked and len(errors) == faults and (problem := self.definition.problem(item)):
                errors[row.prefix + problem[0]] = problem[1]
                row.is_open = True
        return tuple(items)

    def _was_empty(self, row: Entry) -> bool:
        """Return whether a stored row holds only what has no input, such as a place's outline."""
        return not row.is_new and Entry(row.elements, row.stored, {}).is_empty()

    def _read(self, data: Mapping[str, str]) -> None:
        """Make the rows that a form has sent. A key that stands for nothing is passed over."""
        for key in dict.fromkeys(data[self.name].split()):
            found = _KEY.fullmatch(key)
            if not found:
                continue
            blank, number = found[1], int(found[2])
            if not blank and number < len(self.stored):
                self._append(key, self.stored[number], data)
            elif blank in self.definition.blanks and self._was_shown(key, data):
                self._last_number = max(self._last_number, number)
                self._append(key, self.definition.blanks[blank].item, data)

    def _was_shown(self, key: str, data: Mapping[str, str]) -> bool:
        """Return whether a new row has sent inputs, so that a list of keys alone makes no rows."""
        return any(f"{self.name}-{key}-{one.name}" in data for one in self.definition.elements)

    def _append(self, key: str, item: Any, data: Mapping[str, str]) -> Entry:
        row = Entry(self.definition.elements, item, data, f"{self.name}-{key}-", key)
        self.rows.append(row)
        return row
