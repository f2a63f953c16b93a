"""Compresses what is written once and seldom read. PostgreSQL's own way is many times slower."""

import threading

import zstandard


class _Contexts(threading.local):
    """A compressor and a decompressor for each thread, since threads cannot share one."""

    def __init__(self) -> None:
        self.compressor = zstandard.ZstdCompressor(level=1, write_checksum=True)
        self.decompressor = zstandard.ZstdDecompressor()


_contexts = _Contexts()


def compress(data: bytes) -> bytes:
    """Return the data as one Zstandard frame, with a checksum."""
    return _contexts.compressor.compress(data)


def decompress(data: bytes | memoryview) -> bytes:
    """Return the data that `compress` was given."""
    return _contexts.decompressor.decompress(data)
