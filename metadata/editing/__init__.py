"""Edits a stored record through the fields of a form. Pure functions.

Only the fields that changed are written, so whatever else was deposited stays as it is.
"""

from metadata.editing.authors import ORCID
from metadata.editing.fields import BLANK, Fields, fields_of, with_changes, with_fields
from metadata.editing.placement import split_numbers

__all__ = [
    "BLANK",
    "ORCID",
    "Fields",
    "fields_of",
    "split_numbers",
    "with_changes",
    "with_fields",
]
