"""Each field of the form changes alone, in every kind of record and in each stored form."""

import pytest

from metadata import editing
from schemas import readers
from schemas.model.description import Description
from schemas.model.records import Record
from schemas.options import Options
from tests.support import content_types, reference
from tests.support.batches import EXAMPLE, crossref, fixture

TYPED = {
    "title": "Tides & <times>",
    "subtitle": "A study",
    "authors": "Okafor, Ada https://orcid.org/0000-0001-5109-3700\nThe Tide Group",
    "publisher": "Another Press",
    "date": "2024-02",
    "container": "Journal of Tides",
    "issn": "0036-8075",
    "isbn": "9780306406157",
    "volume": "44",
    "issue": "22",
    "pages": "10-19",
    "article_number": "e17",
    "abstract": "Where x < y.",
    "licence": "https://example.org/licence",
    "references": "One\nAnother",
}


def stored_forms(content):
    """Yield each record as it is stored today, and a Crossref one also in format 1 and as a kernel."""
    for entry in readers.read([content], Options()).entries:
        if isinstance(entry, Record):
            today = entry.description
            yield entry.doi, today
            if today.stored_work:
                yield f"{entry.doi} in format 1", Description(today.kernel, today.details)
                yield f"{entry.doi} as a kernel", Description(today.kernel)


def surprises(content):
    """Return the edits after which the form, or the kernel, says something else than was typed."""
    found = []
    for label, description in stored_forms(content):
        shown = editing.fields_of(description)
        assert editing.with_fields(description, shown) == description, label
        for name in shown.keys() & TYPED.keys():
            typed = shown | {name: TYPED[name]}
            edited = editing.with_fields(description, typed)
            result = editing.fields_of(edited)
            if not description.work.titles and name not in ("title", "subtitle"):
                # What stands in for a title follows from the other fields.
                result["title"] = typed["title"]
            if result != typed:
                found.append((label, name, dict(result.items() - typed.items())))
            declared = editing.fields_of(Description(edited.kernel))
            if name in ("title", "authors", "date") and declared[name] != typed[name]:
                found.append((label, name, "kernel", declared[name]))
    return found


OURS = {
    "example": EXAMPLE,
    "every element": fixture("every-element.xml"),
    "journal": fixture("crossref-journal.xml"),
    **{name: crossref(body) for name, (body, _, _) in content_types.BODIES.items()},
}


@pytest.mark.parametrize("name", OURS)
def test_our_records(name):
    assert surprises(OURS[name]) == []


@reference.needed
@pytest.mark.slow
def test_real_records():
    files = map(reference.deposit, reference.full_deposits(valid=True))

    assert [one for content in files for one in surprises(content)] == []
