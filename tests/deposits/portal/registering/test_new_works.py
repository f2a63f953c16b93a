"""A new work's form: its rows, its checks, its preview, and what the public then gets."""

import pytest
from django.test import Client

from metadata.editing.form.kinds import OFFERED
from schemas.crossref.versions import SCHEMA_FILES
from tests.metadata.reading_back import xml
from tests.support import reference, stored
from tests.support.batches import record
from tests.support.clients import target
from tests.support.forms import WorkForm
from tests.support.pages import words

DOI, URL = "10.5555/tides", "https://press.example.org/tides"
LEAST = {"doi": DOI, "url": URL, "title": "Tides", "date": "2026-05"}
ADA, FIRST_AFFILIATION = "people-person1-", "people-person1-affiliations-new1-"
CC_BY = "https://creativecommons.org/licenses/by/4.0/"
ARTICLE = LEAST | {
    "title": "CO<sub>2</sub> in <i>Fucus</i> where x < y & z",
    "language": "french",
    "container": "Journal of Tides",
    "online_issn": "0036-8075",
    "volume": "4",
    "issue": "2",
    "pages": "10–19",
    ADA + "given": "Ada",
    ADA + "family": "Okafor",
    ADA + "orcid": "orcid.org/0000-0002-1825-0097",
    FIRST_AFFILIATION + "name": "Brown University",
    FIRST_AFFILIATION + "ror": "05gq02987",
    "abstracts-new1-text": "One, wrapped\nhere.\n\nTwo m<sup>2</sup>.",
    "keywords": "tides, algae",
    "licences-new1-listed": CC_BY,
    "funders-new1-funder": "Sea Fund",
    "funders-new1-identifier": "100000001",
    "funders-new1-awards": "SF-7, SF-8",
    "relations-new1-relation": "HasPreprint",
    "relations-new1-target": "arXiv:2101.00001",
    "references": "Frank H (1970) Water. <i>Science</i>. https://doi.org/10.9999/w.\n10.9999/x",
}
# What each kind has beyond the others, where its form has the input.
PARTICULARS = {
    "event_name": "Tide Days",
    "print_isbn": "9780306406157",
    "institutions-new1-name": "Brown University",
    "degrees": "PhD",
    "number": "TR-7",
    "version": "2.1",
}


def public_work(doi=DOI):
    return Client().get(f"/api/records/{doi}").json()["work"]


def test_all_that_is_typed_comes_back(press):
    WorkForm.new(press, kind="article").register(ARTICLE)

    work = public_work()
    assert work["titles"] == [{"text": "CO<sub>2</sub> in <i>Fucus</i> where x &lt; y &amp; z"}]
    assert work["contributors"] == [
        {
            "family": "Okafor",
            "given": "Ada",
            "roles": ["author"],
            "identifiers": [{"scheme": "ORCID", "value": "https://orcid.org/0000-0002-1825-0097"}],
            "affiliations": [
                {
                    "name": "Brown University",
                    "identifiers": [{"scheme": "ROR", "value": "https://ror.org/05gq02987"}],
                }
            ],
        }
    ]
    assert work["descriptions"][0]["text"] == "<p>One, wrapped here.</p><p>Two m<sup>2</sup>.</p>"
    assert work["containers"][0]["identifiers"] == [
        {"scheme": "ISSN", "value": "0036-8075", "medium": "electronic"}
    ]
    assert (work["language"], work["first_page"], work["last_page"]) == ("fr", "10", "19")
    assert work["subjects"] == [{"text": "tides"}, {"text": "algae"}]
    assert [(one["url"], one["identifier"]) for one in work["licences"]] == [(CC_BY, "CC-BY-4.0")]
    assert work["funding"] == [
        {
            "funder": "Sea Fund",
            "identifiers": ["https://doi.org/10.13039/100000001"],
            "awards": ["SF-7", "SF-8"],
        }
    ]
    assert work["relations"] == [
        {"relator": "HasPreprint", "target": "2101.00001", "scheme": "arxiv"}
    ]
    assert [(one["doi"], "<i>" in one.get("markup", "")) for one in work["references"]] == [
        ("10.9999/w", True),
        ("10.9999/x", False),
    ]
    assert (target(DOI), stored.audit()) == (URL, [])
    shown = WorkForm.of(press, DOI).inputs
    assert (shown["title"], shown["language"]) == (ARTICLE["title"], "French")
    assert shown["abstracts-0-text"] == "One, wrapped here.\n\nTwo m<sup>2</sup>."


@pytest.mark.slow
@pytest.mark.parametrize("kind", OFFERED)
def test_each_kind_gives_valid_records(press, kind):
    form = WorkForm.new(press, kind=kind)
    typed = {name: text for name, text in (ARTICLE | PARTICULARS).items() if name in form.inputs}

    form.register(typed)

    assert public_work()["type"] == OFFERED[kind].types[0]
    shown = WorkForm.of(press, DOI).inputs.values()
    assert all(typed[name] in shown for name in PARTICULARS.keys() & typed.keys())
    if reference.PRESENT:
        reference.kernel_schema().assertValid(xml(DOI, "kernel"))
        reference.schema("datacite/metadata.xsd").assertValid(xml(DOI, "datacite"))
    if reference.PRESENT and kind not in ("software", "other"):
        crossref = xml(DOI, "crossref")
        reference.crossref_schema(SCHEMA_FILES[crossref.nsmap[None]]).assertValid(crossref)


def test_the_preview_has_the_page_the_citation_and_the_warnings_and_registers_nothing(press):
    typed = ARTICLE | {"doi": "10.5555/", "online_issn": "0036-8076"}

    form = WorkForm.new(press, kind="article").press("preview", typed)

    doi = form.inputs["doi"]
    assert len(doi) == len("10.5555/003r-j076")
    assert "Okafor, A. (2026)" in words(form.page, "//*[@id='citation']")
    assert doi in words(form.page, "//*[@id='citation']")
    assert "CO<sub>2</sub> in <i>Fucus</i>" in form.page.text
    assert "check digit" in words(form.page, "//*[@role='alert']")
    assert target(doi) is None
    assert form.press("back").inputs.items() >= (typed | {"doi": doi}).items() - {
        (name, typed[name]) for name in ("abstracts-new1-text", "references")
    }
    form.register()
    assert target(doi) == URL


def test_rows_are_added_moved_removed_and_pasted(press):
    form = WorkForm.new(press, kind="dataset")
    form.press("names", LEAST, names="Okafor, Ada 0000-0002-1825-0097\nWei Li; Mary Ann Evans")
    form.press("add people body").press("up people body5", {"people-body5-name": "Tide Lab"})
    form.press("remove people person3", {"people-person4-role": "data-curator"})
    form.press("add people-person2-affiliations new")
    assert form.form.xpath("//*[@autofocus]/@name") == ["people-person2-affiliations-new2-name"]

    form.register({"people-person2-affiliations-new2-name": "Lagos"})

    people = stored.description(DOI).work.contributors
    assert [(one.inverted_name, one.organization, *one.roles) for one in people] == [
        ("Okafor, Ada", False, "author"),
        ("Tide Lab", True, "author"),
        ("Evans, Mary Ann", False, "data-curator"),
    ]
    assert (people[0].orcid[-4:], [one.name for one in people[0].affiliations]) == (
        "0097",
        ["Lagos"],
    )


def test_a_new_works_other_titles_and_dates_stand_beside_its_main_ones(press):
    form = WorkForm.new(press, kind="dataset").press("add titles new").press("add dates new")
    others = {"titles-new1-text": "Marées", "dates-new1-kind": "published"}

    form.register(LEAST | others | {"dates-new1-value": "2027"})

    work = public_work()
    assert work["titles"] == [{"text": "Tides"}, {"text": "Marées", "kind": "translated"}]
    assert [date["value"] for date in work["dates"]] == ["2026-05", "2027"]


def test_a_date_of_acceptance_leaves_an_article_with_its_issues_date(press):
    issue = {"doi": "10.5555/i", "url": URL, "container": "Tides", "volume": "4", "date": "2026"}
    WorkForm.new(press, kind="issue").register(issue)
    form = WorkForm.new(press, **{"in": "10.5555/i"}).press("add dates new")

    form.register({"doi": DOI, "url": URL, "title": "Ebb", "dates-new1-value": "2024-03-01"})

    assert Client().get(f"/metadata/{DOI}?format=csl").json()["issued"]["date-parts"] == [[2026]]


def test_the_first_button_which_enter_presses_is_the_preview(press):
    assert WorkForm.new(press).form.xpath(".//button/@value")[0] == "preview"


def test_each_fault_is_shown_at_its_input_and_what_was_typed_is_kept(press):
    faults = {
        "doi": ("tides", "a prefix, a slash and a suffix"),
        "url": ("javascript:alert(1)", "must start with https://"),
        "title": ("Tides of <i>Mars", "Add </i>"),
        "subtitle": ("a\x01", "U+0001"),
        "date": ("2026-02-30", "a real date"),
        "language": ("Elvish", "name in English"),
        "abstracts-new1-language": ("zz", "name in English"),
        "container": ("", "Name the journal"),
        ADA + "orcid": ("0000-0002-1825-0098", "wrong digit"),
        FIRST_AFFILIATION + "ror": ("05gq02988", "wrong character"),
        "funders-new1-identifier": ("NSF", "ROR ID"),
        "relations-new1-target": ("that paper", "Write a DOI"),
    }
    form = WorkForm.new(press, kind="article")

    form.press("preview", ARTICLE | {name: text for name, (text, _) in faults.items()})

    errors = form.errors
    assert errors.keys() == faults.keys()
    assert all(advice in errors[name] for name, (_, advice) in faults.items()), errors
    assert (form.inputs["volume"], form.inputs["date"]) == ("4", "2026-02-30")
    assert (
        "family name"
        in form.press("preview", ARTICLE | {ADA + "family": ""}).errors[ADA + "family"]
    )


def test_a_name_that_is_taken_or_anothers_is_refused(press, rival):
    form = WorkForm.new(press, kind="dataset")
    for doi in ("10.6666/a", "10.6666/"):
        assert "prefix" in form.press("preview", LEAST, doi=doi).errors["doi"]
    form.press("preview", doi=DOI)
    press.register(record(DOI, title="First"))

    assert "registered already" in form.press("confirm").errors["doi"]
    assert public_work()["titles"][0]["text"] == "First"


def test_no_input_causes_a_server_error(press):
    form = WorkForm.new(press, kind="article").press("all", ARTICLE)
    sent = form.inputs
    for text in ("\0", "9" * 5_000, "<i>" * 300 + "</i>" * 300, '<a href="&">x</a>', "0 0 new1 ²"):
        odd = dict.fromkeys(sent.keys() - {"start"}, text)
        keys = {name: sent[name] for name in ("people", "funders", "relations", "licences")}
        for data in (odd, odd | keys):
            for action in ("preview", "draft", f"add people {text}", text):
                answer = press.browser.post("/portal/new", sent | data | {"action": action})
                assert answer.status_code == 200
    assert not press.member.handles.exists()


def test_a_form_starts_only_from_the_members_own(press, rival):
    press.register(record("10.5555/a", kind="Book"))
    start = WorkForm.new(press, copy="10.5555/a").inputs["start"]

    for asked in ("in", "after", "copy"):
        assert WorkForm.new(rival, **{asked: "10.5555/a"}).page.status_code == 404
    assert rival.browser.post("/portal/new", {"start": start}).status_code == 400
    assert press.browser.post("/portal/new", {"start": "x" + start}).status_code == 400
