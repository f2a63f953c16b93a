"""Holds a file's records until the whole file is known to be valid."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import IO

import msgspec

from schemas.model.records import Entry, Record, Rejected
from schemas.names import key_of

_CHUNK_SOURCE_BYTES = 4_000_000
_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder(list[Entry]).decode


class Keys:
    """A set of DOI keys at eight bytes each, as a file may hold a million."""

    def __init__(self, hashes: Iterable[int]) -> None:
        self._hashes = array("q", sorted(hashes))

    def __contains__(self, key: object) -> bool:
        place = bisect_left(self._hashes, hash(key))
        return place < len(self._hashes) and self._hashes[place] == hash(key)


class Staged:
    """The records in chunks. All but the last wait in a scratch file, not in memory."""

    def __init__(self, entries: Iterable[Entry], scratch: IO[bytes], chunk_records: int) -> None:
        self.total = 0
        self._scratch = scratch
        self._last: list[Entry] = []
        self._of_records, self._of_amendments = array("q"), array("q")
        size = 0
        for entry in entries:
            if len(self._last) >= chunk_records or size > _CHUNK_SOURCE_BYTES:
                scratch.write(_encode(self._last) + b"\n")
                self._last, size = [], 0
            self._last.append(entry)
            self.total += 1
            if not isinstance(entry, Rejected):
                size += len(entry.source)
                hashes = self._of_records if isinstance(entry, Record) else self._of_amendments
                hashes.append(hash(key_of(entry.doi)))

    def registered(self) -> Keys:
        """The DOIs that the file has a full record for."""
        return Keys(self._of_records)

    def repeated(self) -> Keys:
        """The DOIs that it names more than once."""
        hashes = sorted(chain(self._of_records, self._of_amendments))
        return Keys(one for one, following in pairwise(hashes) if one == following)

    def chunks(self, skip: int) -> Iterator[list[Entry]]:
        """The chunks, less the first `skip` records."""
        self._scratch.seek(0)
        for chunk in map(_decode, self._scratch):
            if skip < len(chunk):
                yield chunk[skip:]
            skip = max(0, skip - len(chunk))
        yield self._last[skip:]
