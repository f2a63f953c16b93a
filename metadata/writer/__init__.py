"""The only writer of DOIs, whether a change comes from a batch, a page or an API."""

from metadata.writer.changes import Actor, Change, DoiState, Edit, Outcome, RuleError, Status
from metadata.writer.service import Writer

__all__ = ["Actor", "Change", "DoiState", "Edit", "Outcome", "RuleError", "Status", "Writer"]
