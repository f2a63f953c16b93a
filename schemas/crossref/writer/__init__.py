"""Writes records as Crossref deposit XML. Reading the result gives the same records."""

from schemas.crossref.writer.batches import BatchHead, deposit_file, record_body
from schemas.crossref.writer.builder import InexpressibleError, Registered

__all__ = ["BatchHead", "InexpressibleError", "Registered", "deposit_file", "record_body"]
