"""The data dictionary: every kernel element and allowed value, with its parents and mappings.

Readers and writers take their type mappings from here and from nowhere else.
"""

from schemas.dictionary.model import Dictionary, Term, ValueList
from schemas.dictionary.shipped import shipped

__all__ = ["Dictionary", "Term", "ValueList", "shipped"]
