"""Writes records as ONIX for DOI 2.0. A record that came as ONIX is read back as the same."""

from schemas.onix.writer.records import (
    Header,
    NoRecordKindError,
    message_file,
    record_element,
    record_name,
)

__all__ = ["Header", "NoRecordKindError", "message_file", "record_element", "record_name"]
