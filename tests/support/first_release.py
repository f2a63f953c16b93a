"""Stores Crossref files much as the first release did, so that quick tests have old records.

`tests/compatibility` does the same with the release itself.
"""

import io
from dataclasses import replace as with_fields
from unittest import mock

from django.core.management import call_command
from msgspec.structs import replace

from metadata.models import OutdatedBatch
from schemas import readers
from schemas.model.description import Description
from schemas.model.records import Amendment, Record


def deposit(member, content):
    """Deposit a file in format 1, with no funder's name, and leave its batch outdated."""
    read = readers.read

    def read_in_format_1(blocks, options):
        opened = read(blocks, options)
        return with_fields(opened, entries=map(_in_format_1, opened.entries))

    with mock.patch.object(readers, "read", read_in_format_1):
        log = member.deposit(content)
    OutdatedBatch.objects.create(batch_id=log.id)
    return log


def reread(*arguments):
    """Run `ra reread`, and return what it prints and what it complains of."""
    output, errors = io.StringIO(), io.StringIO()
    call_command("reread", *arguments, stdout=output, stderr=errors)
    return output.getvalue(), errors.getvalue()


def _in_format_1(entry):
    if isinstance(entry, Amendment):
        return replace(entry, parts=_without_funders(entry.parts))
    if isinstance(entry, Record):
        today = entry.description
        stored = Description(today.kernel, today.details, _without_funders(today.parts))
        return replace(entry, description=stored)
    return entry


def _without_funders(parts):
    if parts.funding is None:
        return parts
    return replace(parts, funding=tuple(replace(one, funder="") for one in parts.funding))
