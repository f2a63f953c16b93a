"""Takes a request's file and fields off the wire, within the size limit."""

import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from tempfile import SpooledTemporaryFile
from typing import IO, Any

import multipart
from django.conf import settings
from django.core.signals import request_started
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.http import parse_header_parameters

from deposits.intake.pgp import formats as pgp_formats
from ra.web.api import ProblemError
from schemas.faults import Fault
from schemas.readers import BLOCK_BYTES
from schemas.text.encoding import text_codec

_BLOCK_BYTES = 1 << 18
_IN_MEMORY_BYTES = 1 << 21
# Room for a multipart body's boundaries and fields, beside a file of the largest size.
_ENVELOPE_BYTES = 1 << 16
_FIELD_BYTES = 4096


@dataclass(frozen=True)
class Upload:
    file: IO[bytes]
    name: str = ""
    # As the request labels it. Only text files heed it: XML says its own.
    charset: str = ""
    # A chunked body that broke off looks to us like one that ended.
    may_be_cut: bool = False
    detached_signature: bytes = b""
    signed_by: str = ""
    # Why it cannot be opened, where that is known before a worker reads it.
    refusal: Fault | None = None

    def blocks(self) -> Iterator[bytes]:
        self.file.seek(0)
        return iter(lambda: self.file.read(BLOCK_BYTES), b"")

    @property
    def size(self) -> int:
        size = self.file.seek(0, io.SEEK_END)
        self.file.seek(0)
        return size


@dataclass
class Form:
    files: list[Upload] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)

    def upload(self) -> Upload:
        if len(self.files) == 2:
            for signature, file in (self.files, self.files[::-1]):
                content = next(signature.blocks(), b"")
                if pgp_formats.is_signature(content):
                    return replace(file, detached_signature=content)
        if len(self.files) > 1:
            message = f"The request holds {len(self.files)} files; send one, or a zip of them."
            raise ProblemError(400, "several-files", message)
        return self.files[0] if self.files else Upload(io.BytesIO())


@receiver(request_started)
def drop_unusable_charset(environ: dict[str, Any] | None = None, **_: object) -> None:
    """Remove a Content-Type's charset unless it names a character set that extends ASCII.

    Django decodes the query string with any codec that is named, even `hex`. It does so as it
    builds the request, which is too early for a middleware.
    """
    if environ is None or ";" not in environ.get("CONTENT_TYPE", ""):
        return
    stated = environ["CONTENT_TYPE"]
    try:
        options = parse_header_parameters(stated)[1]
    except (LookupError, ValueError):
        options = {}  # A parameter in RFC 2231's form names such a codec.
    else:
        if "charset" not in options or text_codec(options["charset"]):
            return
    environ["CONTENT_TYPE"] = stated.partition(";")[0]
    if boundary := options.get("boundary"):
        environ["CONTENT_TYPE"] += f'; boundary="{boundary}"'


def too_large(what: str = "The upload") -> ProblemError:
    limit = settings.RA_MAX_UPLOAD_BYTES
    size = f"{limit >> 20} MB" if limit % (1 << 20) == 0 else f"{limit:,} bytes"
    message = f"{what} is larger than the limit of {size}; split it into smaller batches."
    return ProblemError(413, "too-large", message)


def new_spool(stack: ExitStack) -> IO[bytes]:
    return stack.enter_context(SpooledTemporaryFile(_IN_MEMORY_BYTES))


@contextmanager
def received(request: HttpRequest, field_names: frozenset[str]) -> Iterator[Form]:
    """The body is the file, unless it is multipart: curl labels any body as a form.

    A part is a field if it has one of `field_names` and no file name, and otherwise a file.
    """
    with ExitStack() as stack:
        body = _spool(request, new_spool(stack))
        kind, options = multipart.parse_options_header(request.META.get("CONTENT_TYPE", ""))
        boundary = options.get("boundary", "") if kind.startswith("multipart/") else ""
        if boundary and b"--" + boundary.encode() in body.read(_FIELD_BYTES):
            body.seek(0)
            form = _parts(body, boundary, field_names, stack)
        else:
            disposition = multipart.parse_options_header(
                request.headers.get("Content-Disposition", "")
            )
            name = printable(disposition[1].get("filename", ""))
            charset = printable(options.get("charset", ""))
            form = Form([Upload(body, name, charset, not request.META.get("CONTENT_LENGTH"))])
        if any(upload.size > settings.RA_MAX_UPLOAD_BYTES for upload in form.files):
            raise too_large()
        yield form


def _spool(request: HttpRequest, spool: IO[bytes]) -> IO[bytes]:
    most = settings.RA_MAX_UPLOAD_BYTES + _ENVELOPE_BYTES
    stated = request.META.get("CONTENT_LENGTH") or ""
    if stated.isdigit() and int(stated) > most:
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
        if spool.tell() > most:
            raise too_large()
    if stated.isdigit() and spool.tell() != int(stated):
        raise cut_short
    spool.seek(0)
    return spool


def _parts(body: IO[bytes], boundary: str, field_names: frozenset[str], stack: ExitStack) -> Form:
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
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def printable(name: str) -> str:
    return "".join(filter(str.isprintable, name))[:255]
