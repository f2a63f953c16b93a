"""A work's references as lines of text, and its parts after those lines were edited."""

from collections.abc import Callable
from itertools import count

from msgspec.structs import replace

from metadata.editing.alignment import Alignment
from schemas import names
from schemas.model.parts import Parts, Reference
from schemas.text.rich import NO_TEXT, from_plain, to_plain
from schemas.text.rich.markup import has_markup
from schemas.text.rich.typed import from_typed, to_typed
from schemas.xml.elements import collapse


def reference_line(reference: Reference) -> str:
    """Return a reference as one line of plain text."""
    fields = (
        reference.author,
        reference.year,
        reference.title,
        reference.journal,
        reference.book,
        reference.volume,
        reference.page,
        reference.doi,
    )
    return " ".join((reference.text or " ".join(fields)).split()) or f"[{reference.key}]"


def typed_line(reference: Reference) -> str:
    """Return a reference as it is typed into a form: on one line, with its markup and its DOI."""
    line = to_typed(reference.markup or from_plain(reference_line(reference)))
    if reference.doi.lower() not in reference_line(reference).lower():
        line = f"{line} {to_typed(from_plain(reference.doi))}"
    return collapse(line)


def typed_reference(key: str, line: str) -> Reference:
    """Return a typed reference. A DOI at its end is the DOI of the work that it cites."""
    markup = from_typed(line)
    text = to_plain(markup)
    last_word = text.rpartition(" ")[2]
    doi = names.as_typed(last_word.rstrip(".,;"))
    if not names.looks_like_name(doi):
        doi = ""
    elif text == last_word:
        return Reference(key, doi=doi)
    return Reference(key, doi=doi, text=text, markup=markup if has_markup(markup) else NO_TEXT)


def _free_text(key: str, line: str) -> Reference:
    return Reference(key, text=line)


def with_references(
    parts: Parts,
    lines: list[str],
    write: Callable[[Reference], str] = reference_line,
    read: Callable[[str, str], Reference] = _free_text,
) -> Parts:
    """Return the parts with these references. A line that was changed is a new reference.

    `write` gave the lines that were shown, and `read` makes a reference of a key and a new line.
    """
    earlier = parts.references or ()
    pairs = Alignment(list(map(write, earlier)), lines).pairs
    taken_keys = {reference.key for reference in earlier}
    free_keys = (key for number in count(1) if (key := f"ref{number}") not in taken_keys)
    seen = {lines[position] for position in pairs}
    references = []
    for position, line in enumerate(lines):
        if position in pairs:
            references.append(earlier[pairs[position]])
        elif line not in seen:
            references.append(read(next(free_keys), line))
            seen.add(line)
    return replace(parts, references=tuple(references))
