"""The form that describes one DOI."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms
from django.utils import timezone

from metadata import editing
from metadata.dictionary import dictionary
from ra.limits import limits
from ra.web.forms import Form, Lines, Text
from ra.web.templatetags import spaced
from schemas import names
from schemas.faults import quoted
from schemas.validation import identifiers, urls

_DATE = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?", re.ASCII)
_ODD_IN_A_NAME = re.compile(r'[\s#?%"<>\\]|[.,;:/]\Z')
_POSITION = ("volume", "issue", "pages", "article_number")


def _check_url(url: str) -> None:
    if problem := urls.problem_with(url, limits().url_length):
        raise forms.ValidationError(f"The address {problem}.")


class RecordForm(Form):
    """With `initial`, it edits a DOI, and has only the fields that are given there."""

    doi = forms.CharField(label="DOI")
    version = forms.IntegerField(widget=forms.HiddenInput, initial=0, min_value=0)
    url = forms.CharField(label="URL", validators=[_check_url], help_text="Where readers are sent.")
    type = forms.ChoiceField(initial="JournalArticle")
    title = Text()
    subtitle = Text(required=False)
    authors = Lines(
        required=False,
        help_text="One on each line, as Family, Given. An ORCID iD may follow the name.",
    )
    publisher = Text(required=False)
    date = Text(
        label="Date of publication", required=False, help_text="2026, 2026-05 or 2026-05-31"
    )
    container = Text(label="Journal or book that it is part of", required=False)
    issn = Text(label="ISSN", required=False)
    isbn = Text(label="ISBN", required=False)
    volume = Text(required=False)
    issue = Text(required=False)
    pages = Text(required=False)
    article_number = Text(required=False)
    abstract = Text(required=False, widget=forms.Textarea({"rows": 5}))
    licence = forms.CharField(label="Licence URL", required=False, validators=[_check_url])
    references = Lines(required=False, rows=6, help_text="One on each line, in any style.")

    def __init__(self, data: Any, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial)
        types = sorted(dictionary().lists["creationType"].terms)
        self.fields["type"].choices = [(name, spaced(name)) for name in types]  # type: ignore[attr-defined]
        if initial is not None:
            self.fields = {name: field for name, field in self.fields.items() if name in initial}

    def clean_doi(self) -> str:
        name = names.as_typed(self.cleaned_data["doi"])
        if problem := names.problem_with(name, limits().doi_bytes):
            raise forms.ValidationError(f"This {problem}.")
        return name

    def clean_date(self) -> str:
        text: str = self.cleaned_data["date"]
        if not text or text == self.initial.get("date"):
            return text
        try:
            if found := _DATE.fullmatch(text):
                date(*(int(part or 1) for part in found.groups()))
                return text
        except ValueError:
            pass
        raise forms.ValidationError("Write a real date as 2026, 2026-05 or 2026-05-31.")

    def clean_authors(self) -> str:
        text: str = self.cleaned_data["authors"]
        shown = set(self.initial.get("authors", "").splitlines())
        if any(
            ";" in line or line.count(",") > 2 for line in text.splitlines() if line not in shown
        ):
            raise forms.ValidationError("Put each author on a line of their own.")
        if any(editing.ORCID.match(line) for line in text.splitlines()):
            raise forms.ValidationError("Put an ORCID iD on the same line as its name.")
        return text

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("authors") == given.get("publisher") == "" and self._touches(
            "authors", "publisher"
        ):
            self.add_error("publisher", "Name an author or the publisher.")
        placed = any(map(given.get, _POSITION)) and self._touches("container", *_POSITION)
        if placed and given.get("container") == "":
            self.add_error("container", "Name the journal or book that the volume or pages are in.")

    def doubts(self) -> Iterator[str]:
        """Likely slips in what was typed. They ask for a second look, and do not refuse."""
        given = {name: value for name, value in self.cleaned_data.items() if self._touches(name)}
        if odd := _ODD_IN_A_NAME.search(given.get("doi", "")):
            yield f"The DOI has {quoted(odd[0])} where it often breaks links, and it can never be changed."
        if given.get("date", "")[:4] > str(timezone.now().year + 2):
            yield f"The year {given['date'][:4]} is far in the future."
        numbers = [
            (scheme, value)
            for scheme in ("ISSN", "ISBN")
            for value in editing.split_numbers(given.get(scheme.lower(), ""))
        ]
        orcids = map(editing.ORCID.search, given.get("authors", "").splitlines())
        for scheme, value in numbers + [("ORCID", found[1]) for found in orcids if found]:
            if identifiers.fails_check(scheme, value):
                yield identifiers.check_warning(scheme, value)

    def _touches(self, *fields: str) -> bool:
        return not self.initial or any(
            self.cleaned_data.get(name) != self.initial.get(name) for name in fields
        )
