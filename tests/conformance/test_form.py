"""The form loses nothing of real records: from Crossref, DataCite and ONIX, and as kernels."""

from collections import Counter
from functools import cache

import msgspec
import pytest

from metadata.editing.form.elements import Field, Registration
from metadata.editing.form.entries import Entry
from metadata.editing.form.kinds import kind_of
from metadata.writer import Status, Writer
from schemas import readers
from schemas.model.bibliographic import bibliographic
from schemas.model.description import Description
from schemas.model.records import Record
from schemas.names import key_of
from schemas.options import Options
from tests.conformance.test_whole_records import content_of, grant_prefixes, real_files
from tests.metadata.states import actor_of
from tests.support import datacite, reference, stored
from tests.support.batches import EXAMPLE, fixture
from tests.support.forms import WorkForm
from tests.support.pages import words

pytestmark = [reference.needed, pytest.mark.slow]

# What is typed into an input of this name. Any other gets its own text with more after it.
TYPED = {
    **dict.fromkeys(("date", "value", "start", "end", "event_start", "event_end"), "1999-01-02"),
    **dict.fromkeys(("url", "award_uri"), "https://changed.example/"),
    **dict.fromkeys(("doi", "whole", "target", "grant_dois"), "10.5555/changed"),
    **dict.fromkeys(("identifier",), "https://ror.org/02mhbdp94"),
    "ror": "02mhbdp94",
    "orcid": "0000-0001-5109-3700",
    "language": "Zulu",
    "pages": "901-902",
}
# The stored attributes that an input may change, where they are not just the one of its own name.
# The further ones restate the old value, and would contradict the new.
STORED_AS = {
    **dict.fromkeys(("title", "container"), "text"),
    **dict.fromkeys(("orcid", "ror"), "value authenticated label scheme scheme_uri"),
    **dict.fromkeys(("online_issn", "print_issn", "issn", "number"), "value"),
    **dict.fromkeys(("online_isbn", "print_isbn", "isbn"), "value"),
    **{f"event_{name}": name for name in ("name", "acronym", "location", "start", "end")},
    **dict.fromkeys(("listed", "url"), "url name identifier identifier_scheme scheme_uri language"),
    "abbreviation": "text",
    "date": "value date season quarter note",
    "family": "family anonymous",
    "identifier": "identifiers identifier_scheme scheme_uri",
    "keywords": "",
    "pages": "first_page last_page",
    "place": "places",
    "publisher": "name registrant",
    "references": "",
    "relation": "relator stated_as datacite_type onix_code",
    "role": "roles",
    "scheme": "scheme label scheme_uri",
    "target": "target scheme value label",
    "text": "text media_type",
    "type": "type genre subtype",
    "whole": "doi url",
}


@cache
def real_records():
    """One record for each DOI. The reference data has no kernels, so it has ours and derived ones."""
    files = [content_of(name) for name, _ in real_files()]
    files += [path.read_bytes() for path in (reference.FOLDER / "records/onix").glob("*.xml")]
    for path in datacite.real_files(valid=True):
        files.append(datacite.batch_of(datacite.record(path.read_bytes())))
    files += [EXAMPLE, fixture("every-element.xml")]
    entries = [entry for file in files for entry in readers.read([file], Options()).entries]
    records = list({key_of(one.doi): one for one in entries if isinstance(one, Record)}.values())
    kernels = [
        Record(f"10.5555/kernel.{n}", 1, "https://a.example/", Description(one.description.kernel))
        for n, one in enumerate(records[::5])
    ]
    return records + kernels


def test_each_input_changes_alone(db):
    changed, faults = Counter(), []
    for record in real_records():
        description = record.description
        before = Registration(record.doi, record.url or "", description.work, description.parts)
        elements, held = kind_of(before.work).elements(with_name=False), leaves_of(before)
        for name, field, text in inputs_of(Entry(elements, before, {})):
            if not text:
                continue
            entry, errors = Entry(elements, before, {name: another(field, text)}), {}
            after = leaves_of(entry.result(errors, checks_all=False, allows_gaps=True))
            gone = {attribute for attribute, _ in held - after}
            gone -= set(STORED_AS.get(field.name, field.name).split())
            if errors or gone or after == held:
                faults.append((record.doi, name, errors, gone))
            changed[field.name] += 1
    print(len(real_records()), "records,", changed.total(), "changes,", len(changed), "inputs")
    assert not faults, "\n".join(map(str, faults))
    assert len(changed) > 50


def test_a_form_that_is_saved_changes_only_what_was_typed(press):
    records = real_records()
    grant_prefixes(press, [record.doi for record in records])
    outcomes = Writer(actor_of(press)).apply(records)
    sources, faults = Counter(), []
    for doi in [outcome.doi for outcome in outcomes if outcome.status != Status.FAILURE]:
        faults += [(doi, fault) for fault in faults_in_saving(press, doi)]
        sources[stored.description(doi).work.source] += 1
    print(dict(sources))
    assert not faults, "\n".join(map(str, faults))
    assert sources.keys() == {"crossref", "datacite", "onix", "kernel"}
    assert sources.total() > 0.95 * len(records)


def faults_in_saving(press, doi):
    """Save the form untouched, and then with another title."""
    before, handle = stored.description(doi), stored.handle(doi)
    form = WorkForm.of(press, doi).form
    sent = dict(form.form_values()) | {"action": "save"}
    for version, data in enumerate((sent, sent | {"title": "Another <i>title</i>"})):
        answer = press.browser.post(form.action, data)
        if answer.status_code != 302:
            yield words(answer, "//*[@role='alert']")
        if stored.handle(doi).version != handle.version + version:
            yield f"It did not make {version} versions."
    after = stored.description(doi)
    if bibliographic(after.work).title.text != "Another <i>title</i>":
        yield "The title did not change."
    if (after.parts, stored.handle(doi).values) != (before.parts, handle.values):
        yield "Its parts or handle values changed."
    for old, new in ((before.work, after.work), (before.stored_kernel, after.stored_kernel)):
        gone = leaves_of(old) - leaves_of(new)
        if gone.total() > 1 or any(name not in ("text", "value") for name, _ in gone):
            yield gone


def inputs_of(entry):
    """Each input of a form, with those of the first stored row of each list."""
    for element in entry.elements:
        if isinstance(element, Field):
            yield entry.prefix + element.name, element, entry.text(element)
        elif entry.lists[element.name].stored:
            yield from inputs_of(entry.lists[element.name].rows[0])


def another(field, text):
    if field.choices:
        return next(value for value in field.choices() if value and value != text)
    if field.widget == "lines":
        return f"{text}\nOne more"
    return TYPED.get(field.name, f"{text} x")


def leaves_of(stored_value):
    """Count each stored text, number and flag, with the name of its attribute."""
    found, waiting = Counter(), [("", msgspec.to_builtins(stored_value))]
    while waiting:
        name, value = waiting.pop()
        if isinstance(value, dict):
            waiting += value.items()
        elif isinstance(value, list | tuple):
            waiting += [(name, part) for part in value]
        else:
            found[name, value] += 1
    return found
