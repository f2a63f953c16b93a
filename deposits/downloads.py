"""A batch's file and its log as downloads, for the portal and the admin."""

from django.http.response import HttpResponseBase

from deposits import logs
from deposits.models import Batch
from ra.web.api import download


def original_of(found: Batch) -> HttpResponseBase:
    """Return the batch's file as it was stored, with a media type that no browser would run."""
    name = (
        found.file_name or f"submission-{found.pk}.{'csv' if found.format == 'URL list' else 'xml'}"
    )
    return download(name, found.blocks(), "application/octet-stream")


def log_of(found: Batch) -> HttpResponseBase:
    """Return the batch's XML log as a file to save."""
    return download(f"log-{found.pk}.xml", logs.as_xml(found), logs.XML)
