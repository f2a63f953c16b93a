"""Registers or edits one DOI from the plain form. `registering` has the full one."""

from typing import Any

from django.db import transaction
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from msgspec.structs import replace

from deposits.portal import access
from deposits.portal.access import for_depositors, own_handle
from deposits.portal.records.dois import report
from deposits.portal.records.record_form import RecordForm
from deposits.worker import failures
from metadata import editing
from metadata.editing.form.kinds import OFFERED
from metadata.hidden import declaration_for_owner
from metadata.writer import Actor, DoiState, Edit, Outcome, Status, Writer, edits, rules
from ra.db import sql
from ra.handles.models import Handle
from ra.handles.values import HandleValue, first_url
from ra.members.authentication import Caller
from ra.web.forms import fingerprint, is_confirmed, posted_data
from schemas.names import key_of


@for_depositors
def register(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Offer the kinds of work and the plain form, or register the DOI that the form describes."""
    member = caller.member()
    form = RecordForm(posted_data(request))
    prefixes = member.prefixes.all()
    doi_field = form.fields["doi"]
    doi_field.initial = f"{prefixes[0].prefix}/" if prefixes else ""
    doi_field.help_text = "A prefix of yours, a slash, and a suffix. It can never be changed."
    form.fields["publisher"].initial = member.name
    return _save_or_show(request, caller, form, None)


@for_depositors
def edit(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    """Show the form for one of the member's DOIs, or save what was changed in it."""
    with sql.snapshot():
        handle = own_handle(caller, name)
        declaration = declaration_for_owner(handle)
    fields = editing.fields_of(declaration.description if declaration else editing.BLANK)
    initial = {**fields, "url": first_url(handle.values), "version": handle.version}
    return _save_or_show(request, caller, RecordForm(posted_data(request), initial), handle)


def _save_or_show(
    request: HttpRequest, caller: Caller, form: RecordForm, handle: Handle | None
) -> HttpResponseBase:
    """Save a valid form, unless it has warnings that the user has not yet seen."""
    actor = access.author(caller)
    warnings = []
    if form.is_valid() and not is_confirmed(request, form):
        warnings = list(form.warnings())
    if form.is_valid() and not warnings:
        outcome = _save(actor, caller, form.cleaned_data, handle)
        if outcome.status != Status.FAILURE:
            done = "Your change is saved." if handle else "The DOI is registered, and resolves now."
            return report(request, outcome, done)
        form.add_error(None, outcome.message)
    context = {
        "form": form,
        "handle": handle,
        "kinds": OFFERED.values(),
        "warnings": warnings,
        "fingerprint": fingerprint(form) if warnings else "",
    }
    return render(request, "portal/record.html", context)


def _save(actor: Actor, caller: Caller, given: dict[str, Any], handle: Handle | None) -> Outcome:
    if handle:
        change = edits.made_on(given["version"], _as_edit(handle.name, given, "edited"))
    else:
        change = edits.made_on(0, _as_edit(given["doi"], given, "registered"))
    with transaction.atomic():
        outcome = Writer(actor).apply_one(change)
        if outcome.version:
            failures.forget(caller.member(), [key_of(change.doi)])
    return outcome


def _as_edit(name: str, given: dict[str, Any], action: str) -> Edit:
    def change(current: DoiState) -> DoiState:
        values = current.values or (HandleValue(1, "URL", given["url"]),)
        return replace(
            current,
            values=rules.with_url(values, given["url"]),
            description=editing.with_fields(current.description or editing.BLANK, given),
        )

    return Edit(name, action, change, may_create=True, describes=True)
