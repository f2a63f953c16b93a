"""Holds a file's records until the whole file is known to be valid."""

from collections.abc import Iterable, Iterator
from typing import IO

import msgspec

from schemas.names import key_of
from schemas.records import Entry, Record, Rejected

_CHUNK_SOURCE_BYTES = 4_000_000
_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder(list[Entry]).decode


class Staged:
    """The records in chunks. All but the last wait in a scratch file, not in memory."""

    def __init__(self, entries: Iterable[Entry], scratch: IO[bytes], chunk_records: int) -> None:
        self.total = 0
        self._scratch = scratch
        self._sizes: list[int] = []
        self._last: list[Entry] = []
        self._hashes: set[int] = set()
        size = 0
        for entry in entries:
            if len(self._last) >= chunk_records or size > _CHUNK_SOURCE_BYTES:
                self._sizes.append(scratch.write(_encode(self._last)))
                self._last, size = [], 0
            self._last.append(entry)
            self.total += 1
            size += 0 if isinstance(entry, Rejected) else len(entry.source)
            if isinstance(entry, Record):
                self._hashes.add(hash(key_of(entry.doi)))

    def __contains__(self, key: object) -> bool:
        """Whether the file has a record for this DOI key."""
        return hash(key) in self._hashes

    def chunks(self, skip: int) -> Iterator[list[Entry]]:
        """The chunks, less the first `skip` records."""
        self._scratch.seek(0)
        for chunk in map(_decode, map(self._scratch.read, self._sizes)):
            if skip < len(chunk):
                yield chunk[skip:]
            skip = max(0, skip - len(chunk))
        yield self._last[skip:]
