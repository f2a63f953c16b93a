"""Opens gzip, zip and PGP, in any nesting, within the size limit."""

import gzip
import lzma
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import IO

from django.conf import settings

from deposits.intake import uploads
from deposits.intake.pgp import formats, opening
from deposits.intake.uploads import Upload
from ra.members.models import Member
from ra.web.api import ProblemError
from schemas.faults import Fault, Refused
from schemas.tables import spreadsheets

_MAX_LAYERS = 4
_MAX_FILES = 1_000
# Python reads a zip's directory whole, so its entries are counted first, by their signature.
_ENTRY_SIGNATURE = b"PK\x01\x02"
_MAX_DIRECTORY_ENTRIES = 10_000
_GZIP_START = b"\x1f\x8b"
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_START_BYTES = 1024
_ENCRYPTED_FLAG = 1
# Python unpacks the other methods without a bound on memory.
_SAFE_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
# Office Open XML and OpenDocument files are zips with one of these entries.
_OFFICE_ENTRIES = frozenset({"[Content_Types].xml", "META-INF/manifest.xml"})
_BLOCK_BYTES = 1 << 18
_OFFICE_DOCUMENT = "The file is an office document; save it as CSV or as XML text, and send that."
# Files in a zip whose names start like this are no batches. The last two are in our exports:
# the note, and the records that a deposit of the whole zip must not make public.
_SKIPPED_NAMES = (".", "thumbs.db", "desktop.ini", "about-this-export.txt", "hidden-export-")
_DAMAGE_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    NotImplementedError,
    ValueError,
    OverflowError,
)


@contextmanager
def unpacked(upload: Upload, member: Member | None) -> Iterator[list[Upload]]:
    """Yield the files in the upload. One that cannot be opened is whole, with a refusal."""
    with ExitStack() as stack:
        yield _Unpacker(member, stack).open(upload, _MAX_LAYERS)


@contextmanager
def single(upload: Upload) -> Iterator[Upload]:
    """Yield the one file in the upload, for a route that takes no more. Raises ProblemError."""
    with unpacked(upload, None) as files:
        file = uploads.Form(files).upload()
        if file.refusal:
            raise ProblemError(422, file.refusal.code, file.refusal.message)
        if spreadsheets.is_zip(next(file.blocks(), b"")):
            raise ProblemError(422, "bad-archive", _OFFICE_DOCUMENT)
        yield file


class _Unpacker:
    """Opens one upload, and counts its bytes and files against the limits."""

    def __init__(self, member: Member | None, stack: ExitStack) -> None:
        self._member, self._stack = member, stack
        # What each layer may still unpack to, over all the files.
        self._bytes_left_by_layer = [settings.RA_MAX_UPLOAD_BYTES] * (_MAX_LAYERS + 1)
        self._bytes_left_to_store = settings.RA_MAX_UPLOAD_BYTES
        self._file_count = 0

    def open(self, upload: Upload, layers: int) -> list[Upload]:
        """Return the files inside the upload, opening at most `layers` more layers."""
        upload.file.seek(0)
        start = upload.file.read(_START_BYTES)
        try:
            if upload.detached_signature or formats.is_message(start):
                inner = [self._from_pgp(upload, layers)]
            elif start.startswith(_GZIP_START):
                inner = [self._from_gzip(upload, layers)]
            elif start.startswith(_ZIP_STARTS):
                _check_directory(upload)
                if (size := spreadsheets.unpacked_size(upload.file)) is not None:
                    return [self._count_stored(upload, max(size, upload.size))]
                inner = self._from_zip(upload, layers)
            else:
                return [self._count_stored(upload, upload.size)]
        except Refused as refusal:
            return [replace(upload, refusal=refusal.faults[0])]
        if layers == 0:
            message = f"The file is packed in more than {_MAX_LAYERS} layers; pack it once."
            return [replace(upload, refusal=Fault("bad-archive", message))]
        return [file for packed in inner for file in self.open(packed, layers - 1)]

    def _count_stored(self, upload: Upload, size: int) -> Upload:
        """Count a file that is stored as it is. A workbook counts as what it unpacks to."""
        self._bytes_left_to_store -= size
        if self._bytes_left_to_store < 0:
            raise _too_large()
        return upload

    def _from_pgp(self, upload: Upload, layers: int) -> Upload:
        with opening.opened(upload, self._member) as (content, signer):
            file = self._copy(content, layers)
        name = _without_suffix(upload.name, ".gpg", ".pgp", ".asc")
        return Upload(file, name, upload.charset, signed_by=signer or upload.signed_by)

    def _from_gzip(self, upload: Upload, layers: int) -> Upload:
        upload.file.seek(0)
        file = self._copy(gzip.GzipFile(fileobj=upload.file, mode="rb"), layers)  # type: ignore[arg-type]
        return Upload(
            file, _without_suffix(upload.name, ".gz"), upload.charset, signed_by=upload.signed_by
        )

    def _from_zip(self, upload: Upload, layers: int) -> list[Upload]:
        files = []
        try:
            with zipfile.ZipFile(upload.file) as archive:
                for entry in _batch_entries(archive):
                    self._file_count += 1
                    if self._file_count > _MAX_FILES:
                        raise _too_many()
                    with archive.open(entry) as content:
                        name = uploads.printable(posixpath.basename(entry.filename))
                        file = self._copy(content, layers)
                        files.append(Upload(file, name, upload.charset, signed_by=upload.signed_by))
        except _DAMAGE_ERRORS:
            raise _damaged() from None
        return files

    def _copy(self, source: IO[bytes], layers: int) -> IO[bytes]:
        """Copy unpacked content to a temporary file, counting it against its layer."""
        spool = uploads.new_spool(self._stack)
        while True:
            try:
                block = source.read(_BLOCK_BYTES)
            except _DAMAGE_ERRORS:
                raise _damaged() from None
            if not block:
                return spool
            self._bytes_left_by_layer[layers] -= len(block)
            if self._bytes_left_by_layer[layers] < 0:
                raise _too_large()
            spool.write(block)


def _check_directory(upload: Upload) -> None:
    if sum(block.count(_ENTRY_SIGNATURE) for block in upload.blocks()) > _MAX_DIRECTORY_ENTRIES:
        raise _too_many()


def _batch_entries(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Return the entries that may be batches. Raises `Refused` if the zip cannot be used."""
    entries = [entry for entry in archive.infolist() if not _is_skipped(entry)]
    if _OFFICE_ENTRIES.intersection(archive.namelist()):
        message = f"{_OFFICE_DOCUMENT} A table may also be .xlsx."
    elif any(entry.flag_bits & _ENCRYPTED_FLAG for entry in entries):
        message = "The zip has a password; send one without, and use PGP to encrypt it."
    elif any(entry.compress_type not in _SAFE_METHODS for entry in entries):
        message = "The zip uses an unusual compression method; make it with the usual one, Deflate."
    elif not entries:
        message = "The zip holds no file; add the batches to it."
    else:
        return entries
    raise Refused(Fault("bad-archive", message))


def _is_skipped(entry: zipfile.ZipInfo) -> bool:
    if not entry.filename or entry.is_dir():
        return True
    return posixpath.basename(entry.filename).lower().startswith(_SKIPPED_NAMES)


def _without_suffix(name: str, *suffixes: str) -> str:
    stem, suffix = posixpath.splitext(name)
    return stem if suffix.lower() in suffixes else name


def _damaged() -> Refused:
    return Refused(
        Fault("bad-archive", "The archive is damaged or cut short; pack it and send it again.")
    )


def _too_large() -> ProblemError:
    return uploads.too_large("Unpacked, the upload")


def _too_many() -> ProblemError:
    return ProblemError(
        413, "too-large", f"The zip holds more than the limit of {_MAX_FILES:,} files; split it."
    )
