"""One line of a query file."""

from dataclasses import dataclass
from enum import Enum

from schemas.model.parts import Reference


class Shape(Enum):
    """The fields of each kind of piped line, before the key and the DOI."""

    JOURNAL = ("issn", "journal", "author", "volume", "issue", "page", "year", "type")
    BOOK = (
        "isbn",
        "series",
        "book",
        "author",
        "volume",
        "edition",
        "page",
        "year",
        "component",
        "type",
    )
    TITLE = ("title", "author", "")
    # A DOI alone, which asks for its metadata.
    REVERSE = ()


@dataclass(frozen=True, slots=True)
class Query:
    """One query as it was read: the citation to match, or the reason why there is none."""

    # None for a line that fits no shape.
    shape: Shape | None
    # What a miss answers: the fields as they were typed, with the DOI empty.
    echo: tuple[str, ...]
    reference: Reference
    # Why it cannot be answered, as a sentence; empty if it can.
    problem: str = ""
