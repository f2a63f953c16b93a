"""The form for one DOI, and a DOI's page with its versions."""

import pytest
from msgspec.structs import replace

from metadata import editing
from ra.members.models import Member
from schemas.names import to_path
from tests.metadata.reading_back import xml
from tests.support import reference, stored
from tests.support.batches import EXAMPLE, fixture, record
from tests.support.clients import Depositor, target
from tests.support.pages import confirm, fields, submit, words

ARTICLE = {
    "doi": "https://doi.org/10.5555/form",
    "url": "https://press.example.org/form",
    "type": "JournalArticle",
    "title": "Tides & <times>",
    "subtitle": "A study",
    "authors": "Okafor, Ada https://orcid.org/0000-0002-1825-0097\nLi, Wei",
    "publisher": "Press",
    "date": "2024-02",
    "container": "Journal of Tides",
    "issn": "0036-8075",
    "isbn": "",
    "volume": "4",
    "issue": "2",
    "pages": "10-19",
    "article_number": "e17",
    "abstract": "Where x < y.",
    "licence": "https://creativecommons.org/licenses/by/4.0/",
    "references": "Frank H (1970) The structure of ordinary water. Science 169:635\nAnother",
}


def title_of(doi):
    return stored.description(doi).work.main_title.text


def register(member, **changes):
    return submit(member.browser, "/portal/register", **ARTICLE | changes)


def test_the_form_registers_a_doi_that_resolves_and_is_found(press):
    assert "The DOI is registered" in words(register(press))

    assert target("10.5555/form") == ARTICLE["url"]
    assert press.post("/queries", b"|J Tides|Okafor|4||10|2024|||").text.endswith("form|resolved\n")
    shown = fields(press.browser.get("/portal/edit/10.5555/form"))
    typed = {name: text for name, text in ARTICLE.items() if name != "doi"}
    assert {name: shown.get(name, "").strip() for name in typed} == typed
    description = stored.description("10.5555/form")
    assert (description.stored_kernel, description.stored_work.volume) == (None, "4")
    assert press.send(record("10.5555/form"), timestamp=1).codes == ["updated"]
    assert stored.audit() == []


@reference.needed
def test_the_kernel_of_a_doi_from_the_form_is_valid(press):
    register(press)

    reference.kernel_schema().assertValid(xml("10.5555/form", "kernel"))


@pytest.mark.parametrize(
    ("change", "advice"),
    [
        ({"doi": "10.6666/a"}, "Use one of your own prefixes"),
        ({"doi": "10.5555/"}, "a prefix, a slash and a suffix"),
        ({"doi": "10.5555/WATER.1970"}, "registered already"),
        ({"url": "javascript:alert(1)"}, "must start with https://"),
        ({"authors": "Li, Wei; Okafor, Ada"}, "a line of their own"),
        ({"url": "https://doi.org/10.5555/FORM"}, "own link"),
        ({"title": " "}, "required"),
        ({"title": "a\x01"}, "U+0001"),
        ({"date": "2024-02-30"}, "a real date"),
        ({"type": "Nonsense"}, "valid choice"),
        ({"container": ""}, "Name the journal"),
        ({"authors": "", "publisher": ""}, "Name an author or the publisher"),
    ],
)
def test_a_refused_form_says_why_and_keeps_what_was_typed(press, rival, change, advice):
    press.deposit(EXAMPLE)

    page = register(press, **change)

    assert advice in words(page, "//*[contains(@class, 'errorlist')]")
    assert (fields(page)["volume"], target("10.5555/form")) == ("4", None)
    assert stored.handle("10.5555/water.1970").version == 1


def test_the_form_warns_of_a_duplicate(press):
    register(press)

    assert "already registered as 10.5555/form" in words(register(press, doi="10.5555/twin"))


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"doi": "10.5555/a."}, 'has "."'),
        ({"issn": "0036-8076"}, "check digit"),
        ({"date": "2999"}, "future"),
    ],
)
def test_a_likely_mistake_is_asked_about_before_it_is_permanent(press, change, warning):
    assert warning in words(register(press, **change), "//*[@role='alert']")
    assert not press.member.handles.exists()

    assert "is registered" in words(
        confirm(press.browser, "/portal/register", ARTICLE | change | {"version": 0})
    )


@pytest.mark.parametrize("name", ["crossref-journal.xml", "every-element.xml"])
def test_an_edit_keeps_all_that_the_form_does_not_show(press, name):
    for line in press.deposit(fixture(name)).records:
        path, before = f"/portal/edit/{to_path(line.doi)}", stored.description(line.doi)
        timestamp = stored.handle(line.doi).timestamp
        assert "Nothing needed to change" in words(submit(press.browser, path))

        submit(press.browser, path, title="Another")

        after = stored.description(line.doi)
        assert title_of(line.doi) == "Another"
        assert replace(after.kernel, names=before.kernel.names) == before.kernel
        assert replace(after.work, titles=before.work.titles) == before.work
        assert after.parts == before.parts
        assert stored.handle(line.doi).timestamp == timestamp


@pytest.mark.parametrize("field", [name for name in ARTICLE if name not in ("doi", "url")])
def test_each_field_changes_alone(press, field):
    press.deposit(fixture("crossref-journal.xml"))
    doi = "10.5555/jtr.2020.170"
    before = editing.fields_of(stored.description(doi))
    value = {"type": "Book", "isbn": "9780306406157"}.get(field, ARTICLE[field])

    submit(press.browser, f"/portal/edit/{doi}", **{field: value})

    assert editing.fields_of(stored.description(doi)) == before | {field: value}


def test_a_form_that_was_opened_before_a_deposit_does_not_overwrite_it(press):
    press.register(record("10.5555/a", title="First"))
    opened = fields(press.browser.get("/portal/edit/10.5555/a"))
    press.register(record("10.5555/a", title="Second"), timestamp=101)

    page = press.browser.post("/portal/edit/10.5555/a", opened | {"volume": "9"})

    assert "has changed since you opened" in words(page)
    assert title_of("10.5555/a") == "Second"


def test_versions_differ_and_an_old_one_is_restored_as_a_new_one(press):
    press.register(record("10.5555/a", "https://one.example.org/", title="First"))
    press.register(record("10.5555/a", "https://two.example.org/", title="Second"), timestamp=101)
    page = press.browser.get("/portal/versions/2/10.5555/a")
    assert words(page, "//del") == "100 https://one.example.org/ First"
    assert words(page, "//ins") == "101 https://two.example.org/ Second"

    restoring = fields(press.browser.get("/portal/versions/1/10.5555/a"))
    page = press.browser.post("/portal/restore/1/10.5555/a", restoring, follow=True)

    assert "Version 3 Current Restored version 1 by press" in words(page)
    assert (target("10.5555/a"), title_of("10.5555/a")) == (
        "https://one.example.org/",
        "First",
    )
    assert (stored.handle("10.5555/a").timestamp, stored.audit()) == (101, [])


def test_withdrawing_needs_a_reason_and_can_be_undone(press, client):
    press.register(record("10.5555/a"))
    assert "required" in words(submit(press.browser, "/portal/withdraw/10.5555/a"))

    submit(press.browser, "/portal/withdraw/10.5555/a", reason="Published twice.")
    assert target("10.5555/a") == "http://ra.test/metadata/10.5555/a"
    assert "Published twice." in client.get("/metadata/10.5555/a").text

    press.browser.post("/portal/reinstate/10.5555/a")
    assert target("10.5555/a") == "https://press.example.org/a"


def test_the_page_shows_values_locations_and_profiles(press):
    press.deposit(EXAMPLE)

    page = words(press.browser.get("/portal/dois/10.5555/party/example-press"))

    assert all(text in page for text in ("office@example.org", "country: gb", "ProfilesBase"))


def test_the_page_shows_the_work_first_and_handle_values_last(press):
    press.register(record("10.5555/a", title="Tides", volume=4, pages="10-19"))

    page = press.browser.get("/portal/dois/10.5555/a")

    assert words(page, "//*[@class='work']/p[position() > 1]") == "Tides Ada Okafor"
    assert "Journal of Examples, volume 4, pages 10–19" in words(page)
    assert words(page, "(//main//h2)[last()]") == "Handle values"


def test_the_list_is_searched_by_name_or_words(press, rival):
    press.deposit(EXAMPLE)
    rival.register(record("10.6666/water", title="Water"))

    for asked in ("doi:10.5555/WAT", "water", "water.19"):
        page = press.browser.get("/portal/dois", {"q": asked})
        assert words(page, "//tbody/tr/td[1]") == "10.5555/Water.1970"


@pytest.mark.parametrize("state", ["suspended", "requires_signature"])
def test_some_members_cannot_change_dois_here(press, state):
    press.register(record("10.5555/a"))
    Member.objects.update(**{state: True})

    for path, data in {
        "register": ARTICLE | {"version": 0},
        "withdraw/10.5555/a": {"reason": "None"},
        "moves": {"old": "press.example.org", "new": "new.example.org"},
    }.items():
        assert press.browser.post(f"/portal/{path}", data).status_code == 403
    assert stored.handle("10.5555/a").version == 1


@pytest.mark.slow
@reference.needed
def test_awkward_names_on_every_page(db):
    names = reference.awkward_dois()
    press = Depositor.enrol("press", *{name.partition("/")[0] for name in names})
    press.register(*map(record, names))

    for name in names:
        page = submit(press.browser, f"/portal/edit/{to_path(name)}", title="Edited")
        assert words(page, "//h1") == " ".join(stored.handle(name).name.split())
        assert press.browser.get(f"/portal/versions/2/{to_path(name)}").status_code == 200
