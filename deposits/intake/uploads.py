"""Reads a request's file and form fields, within the size limit."""

import io
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from tempfile import SpooledTemporaryFile
from typing import IO

import multipart
from django.conf import settings
from django.http import HttpRequest

from deposits.intake.pgp import formats as pgp_formats
from ra.web.api import ProblemError
from schemas.faults import Fault, quoted
from schemas.readers import BLOCK_BYTES

_BLOCK_BYTES = 1 << 18
_IN_MEMORY_BYTES = 1 << 21
# Room for a multipart body's boundaries and fields, beside a file of the largest size.
_ENVELOPE_BYTES = 1 << 16
_FIELD_BYTES = 4096
_MAX_NAME_LENGTH = 255
_MEGABYTE = 1 << 20


@dataclass(frozen=True)
class Upload:
    """One received file, with what the request and its packing say about it."""

    file: IO[bytes]
    name: str = ""
    # The charset that the request states. It applies only to text files, as XML states its own.
    charset: str = ""
    # A chunked body that broke off looks to us like one that ended.
    may_be_cut: bool = False
    detached_signature: bytes = b""
    signed_by: str = ""
    # Why it cannot be opened, where that is known before a worker reads it.
    refusal: Fault | None = None

    def blocks(self) -> Iterator[bytes]:
        """Return the file's bytes from its start, in blocks."""
        self.file.seek(0)
        return iter(lambda: self.file.read(BLOCK_BYTES), b"")

    @property
    def size(self) -> int:
        """The file's size in bytes. Asking for it rewinds the file."""
        size = self.file.seek(0, io.SEEK_END)
        self.file.seek(0)
        return size


@dataclass
class Form:
    """The files and the text fields of a request."""

    files: list[Upload] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)

    def upload(self) -> Upload:
        """Return the one file, with its detached signature if a second file is that.

        A form with no file gives an empty one. Raises ProblemError if there are several.
        """
        if len(self.files) == 2:
            first, second = self.files
            for signature, file in ((first, second), (second, first)):
                content = next(signature.blocks(), b"")
                if pgp_formats.is_signature(content):
                    return replace(file, detached_signature=content)
        if len(self.files) > 1:
            message = f"The request holds {len(self.files)} files; send one, or a zip of them."
            raise ProblemError(400, "several-files", message)
        return self.files[0] if self.files else Upload(io.BytesIO())


def too_large(what: str = "The upload") -> ProblemError:
    """Return the error for something that is larger than RA_MAX_UPLOAD_BYTES."""
    limit = settings.RA_MAX_UPLOAD_BYTES
    size = f"{limit // _MEGABYTE} MB" if limit % _MEGABYTE == 0 else f"{limit:,} bytes"
    message = f"{what} is larger than the limit of {size}; split it into smaller batches."
    return ProblemError(413, "too-large", message)


def is_sent_as_records(parameters: Mapping[str, str]) -> bool:
    """Return whether `as` says that a table holds works. Raises ProblemError if it is unclear."""
    text = parameters.get("as", "urls")
    if text.lower() not in ("records", "urls"):
        message = f"as is {quoted(text)}; use records for a table of works, or urls for a URL list."
        raise ProblemError(400, "bad-parameter", message)
    return text.lower() == "records"


def new_spool(stack: ExitStack) -> IO[bytes]:
    """Return a temporary file that stays in memory while small, and closes with the stack."""
    return stack.enter_context(SpooledTemporaryFile(_IN_MEMORY_BYTES))


@contextmanager
def received(request: HttpRequest, field_names: frozenset[str]) -> Iterator[Form]:
    """Read the request's body, and yield its files and fields. Raises ProblemError.

    The body is the file unless it is multipart, because curl labels any body as a form. A part is a
    field if it has one of `field_names` and no file name, and otherwise a file.
    """
    with ExitStack() as stack:
        body = _read_body(request, new_spool(stack))
        kind, options = multipart.parse_options_header(request.META.get("CONTENT_TYPE", ""))
        boundary = options.get("boundary", "") if kind.startswith("multipart/") else ""
        if boundary and b"--" + boundary.encode() in body.read(_FIELD_BYTES):
            body.seek(0)
            form = _read_multipart(body, boundary, field_names, stack)
        else:
            disposition = multipart.parse_options_header(
                request.headers.get("Content-Disposition", "")
            )
            name = printable(disposition[1].get("filename", ""))
            charset = printable(options.get("charset", ""))
            may_be_cut = not request.META.get("CONTENT_LENGTH")
            form = Form([Upload(body, name, charset, may_be_cut)])
        if any(upload.size > settings.RA_MAX_UPLOAD_BYTES for upload in form.files):
            raise too_large()
        yield form


def _read_body(request: HttpRequest, spool: IO[bytes]) -> IO[bytes]:
    """Copy the request's body to `spool`. Raises ProblemError if too large or cut short."""
    max_bytes = settings.RA_MAX_UPLOAD_BYTES + _ENVELOPE_BYTES
    stated = request.META.get("CONTENT_LENGTH") or ""
    if stated.isdigit() and int(stated) > max_bytes:
        raise too_large()
    # Django takes a body with no length, as a chunked one has, for empty.
    chunked = not stated and request.META.get("wsgi.input_terminated")
    stream = request.META["wsgi.input"] if chunked else request
    cut_short = ProblemError(
        400, "cut-short", "The upload broke off; nothing was stored. Send it again."
    )
    while True:
        try:
            block = stream.read(_BLOCK_BYTES)
        except (OSError, RuntimeError):
            raise cut_short from None
        if not block:
            break
        spool.write(block)
        if spool.tell() > max_bytes:
            raise too_large()
    if stated.isdigit() and spool.tell() != int(stated):
        raise cut_short
    spool.seek(0)
    return spool


def _read_multipart(
    body: IO[bytes], boundary: str, field_names: frozenset[str], stack: ExitStack
) -> Form:
    form = Form()
    nameless = []
    try:
        for part in multipart.MultipartParser(body, boundary):
            stack.callback(part.close)
            labels = multipart.parse_options_header(part.headers.get("Content-Type", ""))[1]
            charset = printable(labels.get("charset", ""))
            if part.filename is not None:
                form.files.append(Upload(part.file, printable(part.filename), charset))
            elif part.name in field_names and part.size <= _FIELD_BYTES:
                form.fields[part.name] = as_text(part.raw)
            else:
                nameless.append(Upload(part.file, charset=charset))
    except multipart.MultipartError as error:
        message = f"The multipart body cannot be read ({error}); send the file as the whole body."
        raise ProblemError(400, "bad-multipart", message) from None
    # A browser sends a file input that was left empty as a part with no name and no bytes.
    form.files = [upload for upload in form.files if upload.name or upload.size]
    if nameless and not form.files:
        form.files = [max(nameless, key=lambda upload: upload.size)]
    return form


def as_text(raw: bytes) -> str:
    """Decode a form's bytes as UTF-8, or as Latin-1 if they are not that."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def printable(name: str) -> str:
    """Return a name from a request without its unprintable characters, cut to length."""
    return "".join(filter(str.isprintable, name))[:_MAX_NAME_LENGTH]
