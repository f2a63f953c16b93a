"""The forms by which a member narrows the list of its DOIs, and the completeness report."""

from typing import Any

from django import forms
from django.http import HttpRequest

from metadata.dictionary import dictionary
from metadata.index.facts import Flag
from metadata.search.criteria import Attribute, Filter, OneOf
from ra.members.models import validate_prefix
from ra.web.forms import Form, Text
from ra.web.templatetags import spaced

# What a complete record has, by its word in the `lacks` parameter.
WANTED = {
    "abstract": (Flag.ABSTRACT, "Abstract"),
    "orcid": (Flag.ORCID, "ORCID iDs"),
    "affiliation": (Flag.AFFILIATION, "Affiliations"),
    "licence": (Flag.LICENCE, "Licence"),
    "funder": (Flag.FUNDER, "Funders"),
    "references": (Flag.REFERENCES, "References"),
}
_STATES = {
    "": "Any",
    "hidden": "Hidden",
    "withdrawn": "Withdrawn",
    "retracted": "Retracted",
    "alias": "Alias",
    "broken": "Broken link",
}
_SORTS = {
    "": "Newest first",
    "oldest": "Oldest first",
    "changed": "Last changed",
    "published": "Last published",
    "doi": "DOI",
    "title": "Title",
}


def _day(label: str) -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=forms.DateInput({"type": "date"}))


class WorksForm(Form):
    """Chooses works by their prefix, their type and their year."""

    # It is typed, as a member may own DOIs under a prefix that another holds.
    prefix = Text(  # type: ignore[assignment]
        required=False,
        max_length=64,
        validators=[validate_prefix],
        widget=forms.TextInput({"list": "prefixes"}),
    )
    type = forms.ChoiceField(required=False)
    year = forms.IntegerField(label="Year published", required=False, min_value=1, max_value=9999)

    def __init__(self, request: HttpRequest, **data: Any) -> None:
        super().__init__({**request.GET.dict(), **data})
        self._dictionary = dictionary()
        types = sorted({*self._dictionary.lists["creationType"].terms, "Party"})
        self.fields["type"].choices = [("", "Any"), *((name, spaced(name)) for name in types)]  # type: ignore[attr-defined]

    def search_filters(self) -> list[Filter]:
        """Return the filters for the type, with those under it, and for the year."""
        filters: list[Filter] = []
        if kind := self.cleaned_data["type"]:
            narrower = self._dictionary.with_narrower("creationType", kind)
            filters.append(OneOf(Attribute.TYPE, sorted({kind, *narrower})))
        if year := self.cleaned_data["year"]:
            filters.append(OneOf(Attribute.YEAR, [str(year)]))
        return filters


class ListForm(WorksForm):
    """All that the list can be asked."""

    q = Text(
        label="The start of a DOI or of its suffix, or words of a title or a name",
        required=False,
        max_length=1_000,
        widget=forms.SearchInput,
    )
    sort = forms.ChoiceField(label="Order", required=False, choices=_SORTS)
    state = forms.ChoiceField(required=False, choices=_STATES)
    lacks = forms.ChoiceField(
        label="Missing",
        required=False,
        choices={"": "No matter"} | {word: label for word, (_, label) in WANTED.items()},
    )
    first = _day("Registered from")
    last = _day("Registered until")

    @property
    def filter_fields(self) -> list[forms.BoundField]:
        """The fields other than the search box and the order."""
        return [field for field in self if field.name not in ("q", "sort")]

    @property
    def has_filters(self) -> bool:
        return any(field.data for field in self.filter_fields)
