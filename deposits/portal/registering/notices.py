"""Retracts, corrects or flags a work with a notice."""

from django import forms
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from deposits.portal import access
from deposits.portal.access import for_depositors
from deposits.portal.records.dois import report
from deposits.portal.registering import origins, saving
from deposits.portal.registering.form_page import FormPage
from metadata.editing import starts
from metadata.editing.form import choices
from metadata.writer import Outcome, Status, Writer
from ra.handles.models import Handle
from ra.members.authentication import Caller
from ra.web.forms import Form, Text, posted_data
from schemas.model.parts import Update
from schemas.names import as_typed

_TYPES = {
    "correction": "Correction: the work stands, and an error in it is put right.",
    "addendum": "Addendum: the work stands, and something is added to it.",
    "expression_of_concern": "Expression of concern: readers are warned while it is looked into.",
    "partial_retraction": "Partial retraction: a part of the work is taken back.",
    "retraction": "Retraction: the whole work is taken back, and is marked so everywhere.",
}
_PLACES = {
    "new": "Register a new DOI for the notice. This is the usual way.",
    "existing": "The notice has a DOI of ours already.",
    "none": "The notice has no page of its own. Only mark the work.",
}


class NoticeForm(Form):
    """Asks what has happened to a work, and where the notice is."""

    type = forms.ChoiceField(choices=_TYPES, widget=forms.RadioSelect)
    date = forms.DateField(
        label="Day of the notice",
        initial=timezone.localdate,
        input_formats=["%Y-%m-%d"],
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
    )
    place = forms.ChoiceField(choices=_PLACES, initial="new", widget=forms.RadioSelect)
    notice = Text(label="The notice's DOI, if it has one already", required=False)

    def clean(self) -> None:
        """Check that a DOI is given just when the notice is said to have one."""
        place, notice = self.cleaned_data.get("place"), self.cleaned_data.get("notice")
        if place == "existing" and notice == "":
            self.add_error("notice", "Give the notice's DOI.")
        elif place != "existing" and notice:
            self.add_error("notice", "Choose “has a DOI of ours already” above, or clear this.")


@for_depositors
def notice(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    """Ask what has happened to a work. Then open the notice's form, or state it in a record."""
    handle, description = origins.registered(caller, name)
    access.author(caller)
    form = NoticeForm(posted_data(request))
    if form.is_valid():
        given = form.cleaned_data
        update = Update(handle.name, given["type"], given["date"].isoformat())
        label = choices.in_words(update.type)
        if given["place"] == "new":
            start = starts.notice_about(description, update, label, caller.member().name)
            origin = origins.of_new(caller, start, kind="notice", like=handle.name)
            return FormPage(request, caller, origin, {}).response()
        own = Handle.objects.filter(owner=caller.member())
        if holder := own.named(as_typed(given["notice"]) or handle.name):
            outcome = _state(caller, holder, update)
            if outcome.status != Status.FAILURE:
                return report(
                    request, outcome, f"The {label.lower()} of {handle.name} is recorded."
                )
            form.add_error(None, outcome.message)
        else:
            form.add_error("notice", "This is not one of your DOIs. Check it, or register it now.")
    context = {"handle": handle, "form": form, "work": description and description.work}
    return render(request, "portal/registering/notice.html", context)


def _state(caller: Caller, holder: Handle, update: Update) -> Outcome:
    edit = saving.amendment(holder.name, "edited", lambda old: starts.with_update(old, update))
    return Writer(access.author(caller)).apply_one(edit)
