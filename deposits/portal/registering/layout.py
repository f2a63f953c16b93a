"""Lays a form out for its template: sections, which hold inputs and lists of rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from metadata.editing.form import choices
from metadata.editing.form.elements import Element, Field, Widget
from metadata.editing.form.entries import Entry, Errors, RowList
from metadata.editing.form.kinds import Kind
from metadata.editing.wholes import whole_of

_PUBLICATION = "publication"
# Each section's name, heading, fields, and whether it is folded while it is empty.
_SECTIONS = (
    ("address", "DOI and URL", "doi url", False),
    ("notice", "What it is a notice about", "updates", False),
    ("work", "Title and date", "title subtitle type date language version", False),
    ("people", "People", "people", False),
    (
        _PUBLICATION,
        "",
        """event_name event_acronym event_location event_start event_end container abbreviation
        online_issn print_issn issn institutions degrees number volume issue series_number edition
        online_isbn print_isbn isbn publisher place editors whole""",
        False,
    ),
    ("position", "Pages and numbering", "chapter pages article_number", False),
    ("abstract", "Abstract and keywords", "abstracts keywords", False),
    ("licence", "Licence", "licences", False),
    ("funding", "Funding", "funders", True),
    ("related", "Related works", "relations", True),
    ("cited", "References", "references", True),
    ("more", "Other titles and details", "titles dates identifiers sizes formats places", True),
)
_FEWEST_LINES, _MOST_LINES = 3, 14
_CHARACTERS_IN_A_LINE = 90
# These facts of an outline are in the DOI system's terms, and mean nothing to an editor.
_UNLISTED = ("Structural type", "Modes", "Characters", "Onix")


def for_editors(facts: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """Return the labelled facts of a record, without those that only programs need."""
    return {label: lines for label, lines in facts.items() if label not in _UNLISTED}


class Input(NamedTuple):
    """One field, as it is shown."""

    name: str
    field: Field
    value: str
    error: str
    has_focus: bool
    is_required: bool

    @property
    def options(self) -> Mapping[str, str]:
        """The choices of a drop-down list, with a stored value that is not one of them."""
        listed = self.field.choices() if self.field.choices else {}
        if not listed or self.value in listed:
            return listed
        return {self.value: choices.in_words(self.value) or "Not stated", **listed}

    @property
    def lines(self) -> int:
        """The height of a text area, or 0 for an input of one line."""
        if self.field.widget == Widget.LINE:
            return 0
        filled = self.value.count("\n") + len(self.value) // _CHARACTERS_IN_A_LINE + 2
        fewest = 2 * _FEWEST_LINES if self.field.takes_markup else _FEWEST_LINES
        return max(fewest, min(filled, _MOST_LINES))


class Row(NamedTuple):
    """One row. It has a summary in place of controls while it is folded."""

    key: str
    label: str
    controls: list["Input | Table"]
    summary: str


class Table(NamedTuple):
    """One list of rows, as it is shown."""

    row_list: RowList
    rows: list[Row]
    error: str
    has_focus: bool


class Section(NamedTuple):
    """A box of the page."""

    name: str
    heading: str
    controls: list[Input | Table]
    can_fold: bool
    is_open: bool


@dataclass(frozen=True)
class Layout:
    """Decides what is shown of one form. `focus` is the name of an input, a row or a list."""

    kind: Kind
    errors: Errors
    shows_all: bool
    focus: str

    def sections(self, entry: Entry, *, is_new: bool) -> list[Section]:
        """Return the sections that have anything to show."""
        shown = {
            element.name: element
            for element in entry.elements
            if self.kind.shows(element) or self._is_needed(entry, element)
        }
        sections = []
        for name, heading, fields, can_fold in _SECTIONS:
            elements = [shown[field] for field in fields.split() if field in shown]
            is_open = any(map(entry.has_content, elements)) or not can_fold
            if name == _PUBLICATION and is_new and whole_of(entry.stored.work):
                can_fold, is_open = True, False  # It was entered with the issue or the book.
            is_open = is_open or any(self._is_pointed_at(one.name) for one in elements)
            if elements:
                controls = [self._control(entry, element) for element in elements]
                section = Section(name, heading or self.kind.heading, controls, can_fold, is_open)
                sections.append(section)
        if self.kind.name == "issue":
            sections.sort(key=lambda section: section.name not in ("address", _PUBLICATION))
        return sections

    def _is_needed(self, entry: Entry, element: Element) -> bool:
        name = entry.prefix + element.name
        if self.shows_all or name in self.errors:
            return True
        if name == "type":  # The form's heading says it, until it is changed.
            stored_type: str = entry.stored.work.type
            return entry.typed.get(name, stored_type) != stored_type
        return entry.has_content(element)

    def _is_pointed_at(self, name: str) -> bool:
        return any(other.partition("-")[0] == name for other in (self.focus, *self.errors))

    def _control(self, entry: Entry, element: Element, *, leads: bool = False) -> Input | Table:
        name = entry.prefix + element.name
        error, has_focus = self.errors.get(name, ""), leads or name == self.focus
        if isinstance(element, Field):
            is_required = self.kind.requires(name)
            return Input(name, element, entry.text(element), error, has_focus, is_required)
        row_list = entry.lists[element.name]
        rows = [self._row(row_list, row, number) for number, row in enumerate(row_list.rows, 1)]
        return Table(row_list, rows, error, has_focus)

    def _row(self, row_list: RowList, row: Entry, number: int) -> Row:
        label = f"{row_list.definition.noun} {number}"
        if not row.is_open:
            return Row(row.key, label, [], row_list.definition.summary(row.stored))
        shown = [one for one in row.elements if not one.rare or self._is_needed(row, one)]
        has_focus = row.prefix == self.focus
        controls = [self._control(row, one, leads=has_focus and one is shown[0]) for one in shown]
        return Row(row.key, label, controls, "")
