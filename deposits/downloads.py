"""A batch's file and its log as downloads, for the portal and the admin."""

from django.http.response import HttpResponseBase

from deposits import logs
from deposits.models import Batch
from ra.web.api import download
from schemas import readers
from schemas.tables import spreadsheets


def original_of(found: Batch) -> HttpResponseBase:
    """Return the batch's file as it was stored, with a media type that no browser would run."""
    name = found.file_name or f"submission-{found.pk}.{_suffix_of(found)}"
    return download(name, found.blocks(), "application/octet-stream")


def log_of(found: Batch) -> HttpResponseBase:
    """Return the batch's XML log as a file to save."""
    return download(f"log-{found.pk}.xml", logs.as_xml(found), logs.XML)


def _suffix_of(batch: Batch) -> str:
    """Return the suffix that suits the first bytes of a file that was sent with no name."""
    start = next(batch.blocks(), b"")
    if spreadsheets.is_zip(start):
        # Any other zip is unpacked at intake, and is stored whole only if that fails.
        is_archive = batch.diagnostics.filter(position=0, code="bad-archive").exists()
        return "zip" if is_archive else "xlsx"
    if readers.is_plain_text(start):
        return "csv" if batch.kind == Batch.Kind.DEPOSIT else "txt"
    return "xml"
