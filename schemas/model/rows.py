"""One row of a table of works, which states some of a work's facts and leaves the rest alone."""

from schemas.faults import Fault
from schemas.model.kernel import Stored
from schemas.model.parts import Funding
from schemas.model.people import Contributor
from schemas.text.rich import RichText


class StatedFacts(Stored, frozen=True):
    """What a row's cells say. None leaves a fact as it is, and an empty value removes it."""

    url: str | None = None
    type: str | None = None
    title: RichText | None = None
    subtitle: RichText | None = None
    authors: tuple[Contributor, ...] | None = None
    editors: tuple[Contributor, ...] | None = None
    date: str | None = None
    publisher: str | None = None
    journal: str | None = None
    book: str | None = None
    issn: tuple[str, ...] | None = None
    isbn: tuple[str, ...] | None = None
    volume: str | None = None
    issue: str | None = None
    pages: str | None = None
    article_number: str | None = None
    abstract: RichText | None = None
    keywords: tuple[str, ...] | None = None
    language: str | None = None
    licence: tuple[str, ...] | None = None
    funder: tuple[Funding, ...] | None = None
    # In the order of the funders. One that has no award has an empty text here.
    award: tuple[str, ...] | None = None


class TableRow(Stored, frozen=True, tag="row"):
    """A row that registers its DOI, or changes the facts that it states. It has no timestamp."""

    # A name, or a bare prefix, which asks for a generated suffix.
    doi: str
    facts: StatedFacts
    # Its cells as JSON, by the names of their columns.
    source: bytes = b""
    # The row's number, as a spreadsheet shows it.
    line: int | None = None
    warnings: tuple[Fault, ...] = ()

    @property
    def wants_suffix(self) -> bool:
        """Whether its DOI is a bare prefix."""
        return "/" not in self.doi
