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

_MOST_LAYERS = 4
_MOST_FILES = 1_000
# A zip's directory is read whole. Each entry in it takes at least 46 bytes.
_ENTRY_SIGNATURE = b"PK\x01\x02"
_BLOCK_BYTES = 1 << 18
_OFFICE_DOCUMENT = "The file is an office document; save it as CSV or as XML text, and send that."
# Files in a zip whose names start like this are no batches. The last is the note in our exports.
_SKIPPED_NAMES = (".", "thumbs.db", "desktop.ini", "about-this-export.txt")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError),
    *(NotImplementedError, ValueError, OverflowError),
)


@contextmanager
def unpacked(upload: Upload, member: Member | None) -> Iterator[list[Upload]]:
    """The files inside. One that cannot be opened comes back as it is, with its refusal."""
    with ExitStack() as stack:
        yield _Unpacker(member, stack).open(upload, _MOST_LAYERS)


@contextmanager
def single(upload: Upload) -> Iterator[Upload]:
    """For a route that answers one file. Raises ProblemError."""
    with unpacked(upload, None) as files:
        file = uploads.Form(files).upload()
        if file.refusal:
            raise ProblemError(422, file.refusal.code, file.refusal.message)
        if spreadsheets.is_zip(next(file.blocks(), b"")):
            raise ProblemError(422, "bad-archive", _OFFICE_DOCUMENT)
        yield file


class _Unpacker:
    def __init__(self, member: Member | None, stack: ExitStack) -> None:
        self._member, self._stack = member, stack
        # What each layer may still unpack to, over all the files.
        self._room = [settings.RA_MAX_UPLOAD_BYTES] * (_MOST_LAYERS + 1)
        self._room_for_files = settings.RA_MAX_UPLOAD_BYTES
        self._files = 0

    def open(self, upload: Upload, layers: int) -> list[Upload]:
        upload.file.seek(0)
        start = upload.file.read(1024)
        try:
            if upload.detached_signature or formats.is_message(start):
                inner = [self._from_pgp(upload, layers)]
            elif start.startswith(b"\x1f\x8b"):
                inner = [self._from_gzip(upload, layers)]
            elif start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                _check_directory(upload)
                if (size := spreadsheets.unpacked_size(upload.file)) is not None:
                    return [self._kept(upload, max(size, upload.size))]
                inner = self._from_zip(upload, layers)
            else:
                return [self._kept(upload, upload.size)]
        except Refused as refusal:
            return [replace(upload, refusal=refusal.faults[0])]
        if layers == 0:
            message = f"The file is packed in more than {_MOST_LAYERS} layers; pack it once."
            return [replace(upload, refusal=Fault("bad-archive", message))]
        return [file for packed in inner for file in self.open(packed, layers - 1)]

    def _kept(self, upload: Upload, size: int) -> Upload:
        """Count a file that is stored as it is. A workbook counts as what it unpacks to."""
        self._room_for_files -= size
        if self._room_for_files < 0:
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
                for entry in _wanted(archive):
                    self._files += 1
                    if self._files > _MOST_FILES:
                        raise _too_many()
                    with archive.open(entry) as content:
                        name = uploads.printable(posixpath.basename(entry.filename))
                        file = self._copy(content, layers)
                        files.append(Upload(file, name, upload.charset, signed_by=upload.signed_by))
        except _DAMAGE:
            raise _damaged() from None
        return files

    def _copy(self, source: IO[bytes], layers: int) -> IO[bytes]:
        spool = uploads.new_spool(self._stack)
        while True:
            try:
                block = source.read(_BLOCK_BYTES)
            except _DAMAGE:
                raise _damaged() from None
            if not block:
                return spool
            self._room[layers] -= len(block)
            if self._room[layers] < 0:
                raise _too_large()
            spool.write(block)


def _check_directory(upload: Upload) -> None:
    if sum(block.count(_ENTRY_SIGNATURE) for block in upload.blocks()) > _MOST_FILES * 10:
        raise _too_many()


def _wanted(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """The entries, less folders and what operating systems slip in."""
    entries = [
        entry
        for entry in archive.infolist()
        if entry.filename
        and not entry.is_dir()
        and not posixpath.basename(entry.filename).lower().startswith(_SKIPPED_NAMES)
    ]
    if {"[Content_Types].xml", "META-INF/manifest.xml"} & set(archive.namelist()):
        message = f"{_OFFICE_DOCUMENT} A list of URLs may also be .xlsx."
    elif any(entry.flag_bits & 1 for entry in entries):
        message = "The zip has a password; send one without, and use PGP to encrypt it."
    elif any(
        entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries
    ):
        # Python unpacks the other methods without a bound on memory.
        message = "The zip uses an unusual compression method; make it with the usual one, Deflate."
    elif not entries:
        message = "The zip holds no file; add the batches to it."
    else:
        return entries
    raise Refused(Fault("bad-archive", message))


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
        413, "too-large", f"The zip holds more than the limit of {_MOST_FILES:,} files; split it."
    )
