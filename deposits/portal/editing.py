"""Registers or edits one DOI from a form, through the writer."""

from typing import Any

from django.db import transaction
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from msgspec.structs import replace

from deposits.portal import access
from deposits.portal.access import for_members, own_handle
from deposits.portal.dois import report
from deposits.portal.record_form import RecordForm
from deposits.worker import failures
from metadata import editing
from metadata.models import Declaration
from metadata.writer import DoiState, Edit, Status, Writer, edits, rules
from ra.db import sql
from ra.handles.models import Handle
from ra.handles.values import HandleValue, first_url
from ra.members.authentication import Caller
from ra.web.forms import fingerprint, is_confirmed, posted_data
from schemas.names import key_of


@for_members
def register(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    member, form = caller.member(), RecordForm(posted_data(request))
    prefixes = [prefix.prefix for prefix in member.prefixes.all()]
    form.fields["doi"].initial = f"{prefixes[0]}/" if prefixes else ""
    form.fields[
        "doi"
    ].help_text = "A prefix of yours, a slash, and a suffix. It can never be changed."
    form.fields["publisher"].initial = member.name
    return _submit(request, caller, form, None)


@for_members
def edit(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    with sql.snapshot():
        handle = own_handle(caller, name)
        declaration = Declaration.objects.filter(id=handle.pk).first()
    fields = editing.fields_of(declaration.description if declaration else editing.BLANK)
    initial = {**fields, "url": first_url(handle.values), "version": handle.version}
    return _submit(request, caller, RecordForm(posted_data(request), initial), handle)


def _submit(
    request: HttpRequest, caller: Caller, form: RecordForm, handle: Handle | None
) -> HttpResponseBase:
    author = access.author(caller)
    doubts = list(form.doubts()) if form.is_valid() and not is_confirmed(request, form) else []
    if form.is_valid() and not doubts:
        given = form.cleaned_data
        name, version = (handle.name, given["version"]) if handle else (given["doi"], 0)
        with transaction.atomic():
            outcome = Writer(author).apply_one(
                edits.made_on(version, _as_edit(name, given, "edited" if handle else "registered"))
            )
            if outcome.version:
                failures.forget(caller.member(), [key_of(name)])
        if outcome.status != Status.FAILURE:
            done = "Your change is saved." if handle else "The DOI is registered, and resolves now."
            return report(request, outcome, done)
        form.add_error(None, outcome.message)
    return render(
        request,
        "portal/record.html",
        {
            "form": form,
            "handle": handle,
            "doubts": doubts,
            "fingerprint": doubts and fingerprint(form),
        },
    )


def _as_edit(name: str, given: dict[str, Any], action: str) -> Edit:
    def change(current: DoiState) -> DoiState:
        values = current.values or (HandleValue(1, "URL", given["url"]),)
        return replace(
            current,
            values=rules.with_url(values, given["url"]),
            description=editing.with_fields(current.description or editing.BLANK, given),
        )

    return Edit(name, action, change, may_create=True, describes=True)
