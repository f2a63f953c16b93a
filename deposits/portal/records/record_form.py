"""The plain form, which describes one DOI in lines of text with no markup."""

from collections.abc import Iterator
from typing import Any

from django import forms

from deposits.portal.registering import preview
from metadata import editing
from metadata.dictionary import dictionary
from metadata.editing.form import values
from ra.limits import limits
from ra.web.forms import Form, Lines, Text
from ra.web.templatetags import spaced
from schemas import names
from schemas.validation import identifiers, urls

_POSITION = ("volume", "issue", "pages", "article_number")
# `Family, Given, Suffix` has this many. A line with more holds several names.
_MOST_COMMAS_IN_A_NAME = 2


def _check_url(url: str) -> None:
    if problem := urls.problem_with(url, limits().url_length):
        raise forms.ValidationError(f"The address {problem}.")


class RecordForm(Form):
    """Describes a new DOI. With `initial` it edits one, and has only the fields given there.

    A value that was deposited and is left as it is is not held to the form's stricter rules.
    """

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
        if text and text != self.initial.get("date") and not values.is_date(text):
            raise forms.ValidationError("Write a real date as 2026, 2026-05 or 2026-05-31.")
        return text

    def clean_authors(self) -> str:
        text: str = self.cleaned_data["authors"]
        shown = set(self.initial.get("authors", "").splitlines())
        for line in text.splitlines():
            if line not in shown and (";" in line or line.count(",") > _MOST_COMMAS_IN_A_NAME):
                raise forms.ValidationError("Put each author on a line of their own.")
        if any(editing.ORCID.match(line) for line in text.splitlines()):
            raise forms.ValidationError("Put an ORCID iD on the same line as its name.")
        return text

    def clean(self) -> None:
        """Check the fields that depend on each other."""
        given = self.cleaned_data
        names_nobody = given.get("authors") == "" and given.get("publisher") == ""
        if names_nobody and self._changes("authors", "publisher"):
            self.add_error("publisher", "Name an author or the publisher.")
        lacks_container = any(map(given.get, _POSITION)) and given.get("container") == ""
        if lacks_container and self._changes("container", *_POSITION):
            self.add_error("container", "Name the journal or book that the volume or pages are in.")

    def warnings(self) -> Iterator[str]:
        """Yield the likely mistakes in what was typed. The user may confirm them and go on."""
        given = {name: value for name, value in self.cleaned_data.items() if self._changes(name)}
        yield from preview.name_warnings(given.get("doi", ""))
        yield from preview.year_warnings(given.get("date", "").partition("-")[0])
        for scheme, value in _identifiers_in(given):
            if identifiers.fails_check(scheme, value):
                yield identifiers.check_warning(scheme, value)

    # The method's name in the first release.
    doubts = warnings

    def _changes(self, *fields: str) -> bool:
        """Return whether any of these fields differs from what was shown. In a new DOI, all do."""
        if not self.initial:
            return True
        return any(self.cleaned_data.get(name) != self.initial.get(name) for name in fields)


def _identifiers_in(given: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield the scheme and the value of each identifier that has a check digit."""
    for scheme in ("ISSN", "ISBN"):
        for value in editing.split_numbers(given.get(scheme.lower(), "")):
            yield scheme, value
    for line in given.get("authors", "").splitlines():
        if found := editing.ORCID.search(line):
            yield "ORCID", found[1]
