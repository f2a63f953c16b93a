"""Holds a file's records until the whole file is known to be valid."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import IO

import msgspec
from msgspec.structs import astuple, replace

from metadata.writer.changes import RepeatedRecord
from schemas.model.records import Entry, Record, Rejected
from schemas.names import key_of

_CHUNK_SOURCE_BYTES = 4_000_000
_UNKNOWN_LINE = 0
_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder(list[Entry]).decode


class Keys:
    """A set of DOI keys, held as hashes of eight bytes each, since a file may have a million."""

    def __init__(self, hashes: Iterable[int]) -> None:
        self._hashes = array("q", sorted(hashes))

    def __contains__(self, key: object) -> bool:
        return self.position_of(hash(key)) is not None

    def __len__(self) -> int:
        return len(self._hashes)

    def position_of(self, key_hash: int) -> int | None:
        """Return where a key's hash is in the sorted set, or None if it is not there."""
        position = bisect_left(self._hashes, key_hash)
        if position < len(self._hashes) and self._hashes[position] == key_hash:
            return position
        return None


class _Repetitions:
    """The first two lines of each DOI that a file has more than one record for."""

    def __init__(self, hashes: "array[int]", lines: "array[int]") -> None:
        self._keys = _repeated_keys(hashes)
        self._first_lines = array("q", [_UNKNOWN_LINE]) * len(self._keys)
        self._second_lines = array("q", self._first_lines)
        if not self._keys:
            return
        for key_hash, line in zip(hashes, lines, strict=True):
            position = self._keys.position_of(key_hash)
            if position is None:
                continue
            if self._first_lines[position] == _UNKNOWN_LINE:
                self._first_lines[position] = line
            elif self._second_lines[position] == _UNKNOWN_LINE:
                self._second_lines[position] = line

    def marked(self, chunk: list[Entry]) -> list[Entry]:
        """Return the chunk, with a `RepeatedRecord` for each record that has such a DOI."""
        if not self._keys:
            return chunk
        return [self._marked(entry) if isinstance(entry, Record) else entry for entry in chunk]

    def _marked(self, record: Record) -> Record:
        position = self._keys.position_of(hash(key_of(record.doi)))
        if position is None:
            return record
        other_line = self._first_lines[position]
        if other_line == record.line:
            other_line = self._second_lines[position]
        return replace(RepeatedRecord(*astuple(record)), other_line=other_line or None)


class Staged:
    """A file's entries in chunks. All but the last chunk wait in a scratch file, not in memory."""

    def __init__(self, entries: Iterable[Entry], scratch: IO[bytes], chunk_records: int) -> None:
        self.total = 0
        self._scratch = scratch
        self._last_chunk: list[Entry] = []
        self._record_hashes = array("q")
        self._record_lines = array("q")
        self._amendment_hashes = array("q")
        source_bytes = 0
        for entry in entries:
            if len(self._last_chunk) >= chunk_records or source_bytes > _CHUNK_SOURCE_BYTES:
                scratch.write(_encode(self._last_chunk) + b"\n")
                self._last_chunk = []
                source_bytes = 0
            self._last_chunk.append(entry)
            self.total += 1
            if isinstance(entry, Rejected):
                continue
            source_bytes += len(entry.source)
            if isinstance(entry, Record):
                self._record_hashes.append(hash(key_of(entry.doi)))
                self._record_lines.append(entry.line or _UNKNOWN_LINE)
            else:
                self._amendment_hashes.append(hash(key_of(entry.doi)))

    def registered(self) -> Keys:
        """Return the keys of the DOIs that the file has a full record for."""
        return Keys(self._record_hashes)

    def repeated(self) -> Keys:
        """Return the keys of the DOIs that the file names more than once."""
        return _repeated_keys(chain(self._record_hashes, self._amendment_hashes))

    def chunks(self, skip: int) -> Iterator[list[Entry]]:
        """Yield the chunks, without the first `skip` entries, which an earlier run has applied."""
        repetitions = _Repetitions(self._record_hashes, self._record_lines)
        self._scratch.seek(0)
        for chunk in map(_decode, self._scratch):
            if skip < len(chunk):
                yield repetitions.marked(chunk[skip:])
            skip = max(0, skip - len(chunk))
        yield repetitions.marked(self._last_chunk[skip:])


def _repeated_keys(hashes: Iterable[int]) -> Keys:
    return Keys(first for first, second in pairwise(sorted(hashes)) if first == second)
