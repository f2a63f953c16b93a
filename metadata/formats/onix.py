"""ONIX for DOI 2.0: a registration message with one record."""

from email.utils import parseaddr

from django.conf import settings
from msgspec.structs import replace

from metadata.formats.item import Item
from metadata.models import Declaration
from ra.handles.values import first_url
from schemas.crossref.writer import InexpressibleError
from schemas.onix import messages, writer
from schemas.xml.elements import Element


def write(item: Item) -> str:
    """Return a message that registers the record. Raises InexpressibleError."""
    declaration = item.declaration
    if declaration is None:
        raise InexpressibleError("ONIX for DOI has no place for a profile or a service.")
    address = parseaddr(settings.DEFAULT_FROM_EMAIL)[1]
    header = writer.Header(settings.RA_NAME, address, "PublicService", declaration.changed_at)
    return writer.message_file(header, [record_element(declaration)]).decode()


def record_element(declaration: Declaration) -> Element:
    """Return a stored record as ONIX. Raises InexpressibleError."""
    handle, description = declaration.handle, declaration.description
    if handle is None:
        raise InexpressibleError("A record that is mirrored from another agency has no URL here.")
    work = description.work
    if work.source != messages.SOURCE and not work.registrant:
        work = replace(work, registrant=handle.owner.name)
    url = first_url(handle.values)
    try:
        return writer.record_element(
            declaration.name, url, work, description.parts, settings.RA_NAME
        )
    except writer.NoRecordKindError as error:
        raise InexpressibleError(str(error)) from None


def can_express(item: Item) -> bool:
    """Return whether the record is our own, and of a kind that ONIX for DOI has."""
    if item.declaration is None or item.declaration.handle_id is None:
        return False
    try:
        writer.record_name(item.description.work)
    except writer.NoRecordKindError:
        return False
    return True
