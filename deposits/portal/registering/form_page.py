"""Answers a request to a work's form, whichever of its buttons was pressed."""

from collections.abc import Mapping
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from msgspec.structs import replace

from deposits.portal import access
from deposits.portal.records.dois import report
from deposits.portal.registering import preview, row_buttons, saving
from deposits.portal.registering.layout import Layout, for_editors
from deposits.portal.registering.origins import Origin, own_prefixes
from metadata.drafts import suffixes
from metadata.editing.form import values
from metadata.editing.form.elements import InvalidError, Registration
from metadata.editing.form.entries import Entry, Errors
from metadata.editing.form.kinds import gaps_in
from metadata.editing.wholes import whole_of
from metadata.history import outline
from metadata.writer import RuleError
from ra.members.authentication import Caller
from schemas.model.bibliographic import stand_in_title
from schemas.names import as_typed, looks_like_name, prefix_of
from schemas.text.rich import to_plain

# The key among the errors of one that belongs to no input.
_WHOLE_FORM = "form"
_ABOUT_THE_NAME = ("taken", "reserved", "foreign-prefix", "not-owner", "bad-doi")


class FormPage:
    """One request to the form. `data` is what it sent, and is empty when the form is opened."""

    def __init__(
        self, request: HttpRequest, caller: Caller, origin: Origin, data: Mapping[str, str]
    ) -> None:
        self._request, self._caller, self._origin = request, caller, origin
        self._actor = access.author(caller)
        self._data = dict(data)
        elements = origin.kind.elements(with_name=origin.handle is None)
        self._entry = Entry(elements, origin.record, data)
        self._errors: Errors = {}
        self._focus = ""
        self._unread_names = data.get("names", "")

    def response(self) -> HttpResponseBase:
        """Do what the pressed button asks. Unless that leads elsewhere, show the form again."""
        try:
            row_buttons.add_names(self._entry, self._unread_names)
            self._unread_names = ""
            return self._act(self._data.get("action", "")) or self._form()
        except InvalidError as error:
            self._errors[_WHOLE_FORM] = str(error)
        except RuleError as error:
            is_about_name = error.code in _ABOUT_THE_NAME and not self._origin.handle
            self._errors["doi" if is_about_name else _WHOLE_FORM] = error.message
        return self._form()

    def _act(self, action: str) -> HttpResponseBase | None:
        if action == "draft" and not self._origin.handle:
            return self._save_draft()
        if action in ("preview", "save", "confirm", "confirm-and-add"):
            return self._review_or_save(action)
        if action == "generate" and not self._origin.handle:
            self._generate_name(self._entry.typed.get("doi", self._origin.doi))
            self._focus = "doi"
        elif action in ("all", "usual"):
            self._data["shows"] = action
        elif action == "names":
            self._focus = "people"
        else:
            self._focus = row_buttons.press(self._entry, action)
        return None

    def _record(self, *, allows_gaps: bool) -> Registration | None:
        """Return what the form describes, or None if it has faults."""
        origin, errors = self._origin, self._errors
        is_new = origin.handle is None
        record: Registration = self._entry.result(
            errors, checks_all=is_new, allows_gaps=allows_gaps
        )
        if is_new and "doi" not in errors and not looks_like_name(record.doi):
            record = replace(record, doi=self._generate_name(record.doi))
        if not allows_gaps:
            # What a DOI was deposited without need not be supplied in order to edit the rest.
            has_metadata = origin.handle and origin.handle.has_metadata
            excused = gaps_in(origin.record) if has_metadata else {}
            for name, message in gaps_in(record).items():
                if name not in excused:
                    errors.setdefault(name, message)
        return None if errors else record

    def _generate_name(self, typed: str) -> str:
        """Put an unused name under the typed prefix into the form, and return it."""
        prefixes = own_prefixes(self._caller)
        prefix = prefix_of(as_typed(typed)) or next(iter(prefixes), "")
        if prefix not in prefixes:
            self._errors["doi"] = "You have no prefix yet. Ask for one under Account."
            if prefixes:
                self._errors["doi"] = f"Start it with a prefix of yours, as in {prefixes[0]}/."
            return typed
        [name] = suffixes.unused_names(prefix)
        self._entry.typed["doi"] = self._data["doi"] = name
        return name

    def _save_draft(self) -> HttpResponseBase | None:
        record = self._record(allows_gaps=True)
        if record is None:
            return None
        draft = saving.save_draft(self._actor, self._origin, record)
        messages.success(self._request, "The draft is saved. Its name is reserved, and not public.")
        return redirect("portal:draft", draft.pk)

    def _review_or_save(self, action: str) -> HttpResponseBase | None:
        record, origin = self._record(allows_gaps=False), self._origin
        if record is None:
            return None
        mistakes = preview.likely_mistakes(origin.record if origin.handle else None, record)
        if action == "preview" or (action == "save" and (mistakes or not origin.handle)):
            return self._preview(record, mistakes)
        outcome, parts = saving.save(self._actor, origin, record)
        done = f"The DOI is registered, and resolves now: {outcome.doi}"
        if origin.handle:
            done = "Your change is saved."
        if parts:
            done = f"Your change is saved, here and in {parts} part{pluralize(parts)}."
        response = report(self._request, outcome, done)
        if action == "confirm-and-add":
            return redirect(f"{reverse('portal:new')}?{urlencode({'after': outcome.doi})}")
        return response

    def _preview(self, record: Registration, mistakes: list[str]) -> HttpResponseBase:
        outcome, _ = saving.save(self._actor, self._origin, record, dry_run=True)
        carried = self._data | self._origin.inputs
        for name in ("action", "csrfmiddlewaretoken"):
            carried.pop(name, None)
        context = preview.page_of(record.doi, self._origin.described(record))
        context |= {
            "origin": self._origin,
            "record": record,
            "carried": carried,
            "warnings": [*mistakes, *outcome.warning_messages],
        }
        return render(self._request, "portal/registering/preview.html", context)

    def _form(self) -> HttpResponseBase:
        origin, work = self._origin, self._origin.description.work
        shows_all = self._data.get("shows") == "all"
        layout = Layout(origin.kind, self._errors, shows_all, self._focus)
        context = {
            "origin": origin,
            "sections": layout.sections(self._entry, is_new=origin.handle is None),
            "errors": self._errors,
            "shows_all": shows_all,
            "unread_names": self._unread_names,
            "languages": values.language_names().values(),
            "prefixes": own_prefixes(self._caller),
        }
        if whole_of(work):
            nearest = replace(work.containers[0], containers=work.containers[1:])
            title = nearest.main_title
            context["whole"] = (
                to_plain(title.text) if title else stand_in_title(nearest, nearest.doi)
            )
        if origin.handle or work.source == "datacite":
            context["facts"] = for_editors(outline.by_label(origin.description))
        return render(self._request, "portal/registering/form.html", context)
