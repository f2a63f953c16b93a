"""The buttons that add, remove, move and unfold rows. Each sends the form, which is shown again."""

from metadata.editing.form.elements import InvalidError
from metadata.editing.form.entries import MOST_OPEN_ROWS, Entry
from metadata.editing.form.people import PEOPLE, inputs_for_name

_STEPS = {"up": -1, "down": 1}


def press(entry: Entry, action: str) -> str:
    """Do what a button such as `add people person` or `remove people 3` asks.

    Returns the name of the row or the list that gets the focus. Raises InvalidError.
    """
    verb, name, key = [*action.split(), "", "", ""][:3]
    row_list = next((one for one in entry.all_lists() if one.name == name), None)
    if row_list is None:
        return ""
    if verb == "add" and key in row_list.definition.blanks:
        _check_room(entry, 1)
        return row_list.add(key).prefix
    row = next((one for one in row_list.rows if one.key == key), None)
    if row is None:
        return name
    if verb == "remove":
        row_list.rows.remove(row)
        return name
    _check_room(entry, int(not row.is_open))
    row_list.move(row, _STEPS.get(verb, 0))
    row.is_open = True
    return row.prefix


def add_names(entry: Entry, text: str) -> None:
    """Add a person for each name in a pasted list, in place of blank rows. Raises InvalidError."""
    names = [name for line in text.splitlines() for name in line.split(";") if name.strip()]
    if not names or PEOPLE.name not in entry.lists:
        return
    # Each person's row comes with one for an affiliation.
    _check_room(entry, 2 * len(names))
    people = entry.lists[PEOPLE.name]
    people.rows = [row for row in people.rows if not (row.is_new and row.is_empty())]
    for name in names:
        people.add("person").typed = inputs_for_name(" ".join(name.split()))


def _check_room(entry: Entry, more: int) -> None:
    if more and entry.open_rows() + more > MOST_OPEN_ROWS:
        raise InvalidError(
            f"One page takes {MOST_OPEN_ROWS:,} rows of people, affiliations and the like. Save what "
            "you have, and add the rest afterwards."
        )
