"""The only writer of DOIs, whether a change comes from a batch, a page or an API."""

from metadata.writer.changes import Author, Change, Edit, Outcome, RuleError, Standing, Status
from metadata.writer.service import Writer

__all__ = ["Author", "Change", "Edit", "Outcome", "RuleError", "Standing", "Status", "Writer"]
