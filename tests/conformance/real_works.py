"""The works in publishers' own files, read without a database and ready to be written out."""

from datetime import date
from functools import cache

from metadata.formats.item import Item
from schemas import readers
from schemas.dictionary import shipped
from schemas.model.records import Record
from schemas.names import key_of
from schemas.options import Options
from tests.conformance.test_whole_records import content_of, real_files


@cache
def real_items():
    """One item for each DOI. Of two files with the same DOI, the later gives it."""
    items = {}
    for name, _ in real_files():
        for entry in readers.read([content_of(name)], Options()).entries:
            if isinstance(entry, Record):
                items[key_of(entry.doi)] = Item(
                    entry.doi, entry.description, shipped(), "10.5555/ra", 1, date(2026, 1, 1)
                )
    return list(items.values())
