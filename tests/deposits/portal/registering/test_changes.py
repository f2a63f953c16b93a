"""Editing a DOI in the full form changes what was touched, and nothing else."""

import pytest
from msgspec.structs import replace

from metadata.editing.form.entries import OPEN_ROWS
from schemas.model.bibliographic import authors_of
from tests.metadata.states import hide
from tests.support import first_release, stored
from tests.support.batches import EXAMPLE, fixture, record
from tests.support.clients import target
from tests.support.forms import WorkForm

ARTICLE = "10.5555/jtr.2020.170"


@pytest.mark.parametrize("deposit", [lambda one, file: one.deposit(file), first_release.deposit])
def test_a_form_that_is_saved_untouched_changes_nothing(press, deposit):
    for name in ("crossref-journal.xml", "every-element.xml"):
        for line in deposit(press, fixture(name)).records:
            form = WorkForm.of(press, line.doi)
            if "all" in form.form.xpath(".//button/@value"):
                form.press("all")

            assert "Nothing needed to change" in form.press("save").words


def test_a_person_who_is_moved_and_corrected_keeps_the_rest(press):
    press.deposit(fixture("crossref-journal.xml"))
    before = stored.description(ARTICLE)

    WorkForm.of(press, ARTICLE).press("down people 0", {"people-0-given": "I."}).save()

    person, body, editor = before.work.contributors
    people = (replace(body, first=True), replace(person, given="I.", first=False), editor)
    after = stored.description(ARTICLE)
    assert (after.work, after.parts) == (replace(before.work, contributors=people), before.parts)
    assert authors_of(after.work)[0].name == body.name


def test_a_long_list_is_folded_and_any_row_of_it_can_be_edited(press):
    names = [f"Author{number}, A." for number in range(1_200)]
    press.register(record("10.5555/a", authors=names))
    form = WorkForm.of(press, "10.5555/a")
    assert sum(name.endswith("-family") for name in form.inputs) == OPEN_ROWS

    form.press("open people 900").press("remove people 901").save({"people-900-given": "B."})

    names[900:902] = ["Author900, B."]
    kernel = stored.description("10.5555/a").stored_kernel
    assert [agent.name.value for agent in kernel.agents if agent.role == "Author"] == names


def test_a_stale_form_overwrites_nothing_and_keeps_what_was_typed(press):
    press.register(record("10.5555/a", title="First"))
    form, previewed = WorkForm.of(press, "10.5555/a"), WorkForm.of(press, "10.5555/a")
    previewed.press("preview", volume="9")
    press.register(record("10.5555/a", title="Second", authors=["Li, Wei"]), timestamp=101)

    for _ in range(2):
        assert "has changed since you opened" in form.press("save", volume="9").words
    assert "has changed since you opened" in previewed.press("confirm").words

    assert (form.inputs["volume"], form.inputs["people-0-family"]) == ("9", "Okafor")
    assert stored.handle("10.5555/a").version == 2


def test_a_likely_mistake_is_asked_about_and_what_a_record_needs_stays(press):
    press.register(record("10.5555/a"))
    form = WorkForm.of(press, "10.5555/a")

    assert form.press("save", title="", url="").errors.keys() == {"title", "url"}
    form.press("save", title="Tides", url="https://b.example/", date="2999")
    assert "far in the future" in form.words
    assert stored.handle("10.5555/a").version == 1
    form.press("confirm")
    assert target("10.5555/a") == "https://b.example/"


def test_a_hidden_record_stays_hidden(press, client):
    press.register(record("10.5555/a"))
    hide(press, "10.5555/a")

    WorkForm.of(press, "10.5555/a").save(title="Ebb")

    assert WorkForm.of(press, "10.5555/a").inputs["title"] == "Ebb"
    assert "Ebb" not in client.get("/metadata/10.5555/a").text


def test_an_organisation_with_a_doi_is_renamed(press):
    press.deposit(EXAMPLE)
    doi = "10.5555/party/example-press"
    before = stored.description(doi).kernel

    WorkForm.of(press, doi).save(title="Another Press")

    renamed = replace(before.names[0], value="Another Press")
    assert stored.description(doi).kernel == replace(before, names=(renamed, *before.names[1:]))
