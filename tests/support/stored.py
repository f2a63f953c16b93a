"""Looks at what is stored."""

import io

from django.core.management import CommandError, call_command

from metadata.models import Declaration
from ra.handles.models import Handle
from schemas.compat.flat_work import work_of


def handle(doi):
    return Handle.objects.named(doi)


def declaration(doi):
    return Declaration.objects.get(id=handle(doi).id)


def description(doi):
    return declaration(doi).description


def work(doi):
    return work_of(description(doi))


def audit(*arguments):
    """The audit's findings."""
    output = io.StringIO()
    try:
        call_command("audit", *arguments, stdout=output)
    except CommandError:
        return output.getvalue().splitlines()
    return []
