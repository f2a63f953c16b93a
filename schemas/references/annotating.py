"""Gives a reference list back with the DOIs that were found for it."""

import re
from collections.abc import Iterable, Sequence

from schemas import names
from schemas.references import ris
from schemas.references.entries import Entry
from schemas.references.reading import Format
from schemas.text.lines import Line

# The start of an entry, up to the comma after its key.
_BIBTEX_KEY = re.compile(r"@[A-Za-z]+[ \t]*[{(][^,={}@]*,")
# What would end a BibTeX field.
_BRACES = str.maketrans({"{": "%7B", "}": "%7D", "\\": "%5C"})


def with_link(text: str, doi: str) -> str:
    """Return a reference with the DOI's link after it, unless it has that link or there is no DOI."""
    path = names.to_path(doi)
    has_link = re.search(rf"doi\.org/{re.escape(path)}[.,;)\]]?(?:\s|$)", text, re.I)
    return text if has_link or not doi else f"{text} https://doi.org/{path}"


def with_doi_fields(lines: Sequence[Line], kind: Format, found: Iterable[tuple[Entry, str]]) -> str:
    """Return a BibTeX or RIS file with the DOI added to each entry that has none, and nothing else changed.

    A BibTeX entry that shares its first line with another, or has its key on the next, stays as it is.
    """
    texts = {line.number: line.text for line in lines}
    for entry, doi in found:
        if entry.doi or not doi:
            continue
        text = texts[entry.line]
        if kind is Format.RIS:
            texts[entry.line] = _with_ris_field(text, doi)
        elif len(starts := _BIBTEX_KEY.findall(text)) == 1:
            field = f"\n  doi = {{{doi.translate(_BRACES)}}},"
            texts[entry.line] = text.replace(starts[0], starts[0] + field, 1)
    return "".join(f"{text}\n" for text in texts.values())


def _with_ris_field(first_line: str, doi: str) -> str:
    """Put the field after the type, or else before a first tag whose value may go on below."""
    tag = ris.TAG.match(first_line)
    field = f"DO  - {doi}"
    return f"{first_line}\n{field}" if tag and tag[1] == "TY" else f"{field}\n{first_line}"
