"""The writer's warnings: details that are probably mistakes, but do not stop a registration.

They are decided from the stored form of a record, so every input format and the portal get them.
"""

from collections.abc import Container
from dataclasses import dataclass, field

from metadata.writer.plan import Plan
from metadata.writer.warnings.content import warn_of_content
from metadata.writer.warnings.dangling_links import warn_of_dangling_links
from metadata.writer.warnings.duplicates import Filing, warn_of_duplicates
from metadata.writer.warnings.hidden_notices import warn_of_hidden_notice
from metadata.writer.warnings.isbns import UnstoredBooks, warn_of_shared_isbns

__all__ = ["Unstored", "add_warnings", "warn_of_dangling_links", "warn_of_duplicates"]


@dataclass
class Unstored:
    """The works that a run has accepted and the database does not show.

    A real run needs this for one chunk only. A dry run keeps it to the end, to give the same log.
    """

    names_by_fingerprint: dict[int, list[str]] = field(default_factory=dict)
    filings: dict[str, Filing] = field(default_factory=dict)
    books: UnstoredBooks = field(default_factory=UnstoredBooks)


def add_warnings(plan: Plan, expected: Container[str], unstored: Unstored) -> None:
    """Add every warning to the outcomes of a chunk's accepted changes.

    `expected` holds the keys of the DOIs that the same file registers.
    """
    for step in plan.steps:
        warn_of_content(step)
        warn_of_hidden_notice(step)
    warn_of_dangling_links(plan, expected)
    warn_of_shared_isbns(plan, unstored.books)
    warn_of_duplicates(plan, unstored.names_by_fingerprint, unstored.filings)
