"""Fills a new work's form from BibTeX, RIS or DataCite XML."""

import re
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render

from deposits.portal import access
from deposits.portal.access import for_depositors
from deposits.portal.registering import origins
from deposits.portal.registering.form_page import FormPage
from metadata.dictionary import vocabulary
from metadata.editing import starts
from metadata.editing.form import values
from metadata.editing.form.elements import InvalidError
from ra.limits import limits
from ra.members.authentication import Caller
from ra.web.forms import Form, posted_data
from schemas import datacite
from schemas.faults import Refused
from schemas.model.description import Description
from schemas.names import prefix_of
from schemas.options import Options
from schemas.references.entries import Entry
from schemas.references.reading import entries_in
from schemas.text.lines import read_lines

_MOST_BYTES = 1_000_000
_MOST_OFFERED = 100
_TEMPLATE = "portal/registering/fill.html"
_XML_DECLARATION = re.compile(r"\A<\?xml[^>]*>")


class CitationForm(Form):
    """Takes a description of a work, pasted or as a file."""

    text = forms.CharField(
        label="Paste BibTeX, RIS or DataCite XML",
        required=False,
        max_length=_MOST_BYTES,
        widget=forms.Textarea({"rows": 12, "class": "code", "spellcheck": "false"}),
    )
    file = forms.FileField(label="Or choose a file", required=False)
    # Which of several entries is meant, from 0.
    entry = forms.IntegerField(required=False, min_value=0)

    def clean_file(self) -> bytes:
        file = self.cleaned_data["file"]
        if file is None:
            return b""
        if file.size > _MOST_BYTES:
            raise forms.ValidationError("The file is over 1 MB. Paste just the one work.")
        return bytes(file.read())


@for_depositors
def fill(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Ask for a citation or a DataCite record, and open a new work's form with what it says."""
    access.author(caller)
    form = CitationForm(posted_data(request), request.FILES or None)
    try:
        if form.is_valid():
            return _read(request, caller, form.cleaned_data)
    except Refused as refusal:
        for fault in refusal.faults:
            place = f"Line {fault.line}: " if fault.line else ""
            form.add_error(None, place + fault.message)
    except InvalidError as error:
        form.add_error(None, str(error))
    return render(request, _TEMPLATE, {"form": form})


def _read(request: HttpRequest, caller: Caller, given: dict[str, Any]) -> HttpResponseBase:
    """Open the work's form, or ask which work is meant. Raises `Refused` or InvalidError."""
    # Pasted text is Unicode, whatever encoding it declares.
    content = given["file"] or _XML_DECLARATION.sub("", given["text"]).encode()
    lines = list(read_lines([content]))
    text = "\n".join(line.text for line in lines)
    if text.lstrip().startswith("<"):
        resource = datacite.read_xml(content, Options(limits(), vocabulary()), draft=True)
        return _open_form(request, caller, resource.description, resource.doi, "")
    if faulty := next((line for line in lines if line.problem), None):
        raise InvalidError(f"Line {faulty.number}: {faulty.problem}")
    values.check_characters(text)
    entries = entries_in(text)
    entry = _chosen(entries, given["entry"])
    if entry is None:
        form = CitationForm(initial={"text": text})
        return render(request, _TEMPLATE, {"form": form, "entries": entries[:_MOST_OFFERED]})
    if entry.work is None:
        raise InvalidError(entry.problem)
    start = starts.imported(entry.work, caller.member().name)
    return _open_form(request, caller, start, entry.doi, entry.url)


def _chosen(entries: list[Entry], number: int | None) -> Entry | None:
    """Return the entry that is meant, or None if the user has yet to say. Raises InvalidError."""
    if not entries:
        raise InvalidError(
            "This is not BibTeX, RIS or DataCite XML. BibTeX starts as in “@article{”, and RIS as "
            "in “TY  - JOUR”."
        )
    if len(entries) == 1:
        number = 0
    if number is None or number >= len(entries):
        return None
    return entries[number]


def _open_form(
    request: HttpRequest, caller: Caller, start: Description, doi: str, url: str
) -> HttpResponseBase:
    """Show the filled form. The DOI and the URL count as typed, so that they are checked."""
    typed = {"url": url}
    if prefix_of(doi) in origins.own_prefixes(caller):
        typed["doi"] = doi
    elif doi:
        message = f"The work has the DOI {doi} already. Go on only if yours is another work."
        messages.warning(request, message)
    return FormPage(request, caller, origins.of_new(caller, start), typed).response()
