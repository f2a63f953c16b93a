"""Hands the configured limits to the readers in `schemas`, which know nothing of Django."""

from django.conf import settings

from schemas.options import Limits


def limits() -> Limits:
    """Return the limits on a file and its records, from the RA_MAX_… settings."""
    return Limits(
        xml_depth=settings.RA_MAX_XML_DEPTH,
        record_nodes=settings.RA_MAX_RECORD_NODES,
        record_bytes=settings.RA_MAX_RECORD_BYTES,
        doi_bytes=settings.RA_MAX_DOI_BYTES,
        url_length=settings.RA_MAX_URL_LENGTH,
        faults=settings.RA_MAX_FAULTS,
    )
