"""Drafts that the form makes or opens, and forms that are filled from a citation."""

from metadata.drafts.models import Draft, Media
from tests.metadata.reading_back import fetch
from tests.metadata.states import draft
from tests.support import stored
from tests.support.clients import target
from tests.support.datacite import EVERYTHING, values_in
from tests.support.forms import WorkForm
from tests.support.pages import file, words

URL = "https://press.example.org/a"
BIBTEX = r"""@article{a, author = {M{\"u}ller, Zo{\"e} and Li, Wei}, title = {On \emph{Fucus}},
  journal = {Tides}, year = 2020, volume = 4, pages = {10--19}, doi = {10.5555/bib},
  url = {https://press.example.org/a}}
"""
RIS = "TY  - CHAP\nAU  - Li, Wei\nTI  - Ebb\nT2  - Tides\nPY  - 2020\nDO  - 10.9999/x\nER  - \n"


def opened(member, query=""):
    return WorkForm(
        member, member.browser.get(f"/portal/drafts/{Draft.objects.get().pk}/edit{query}")
    )


def filled(member, **data):
    return WorkForm(member, member.browser.post("/portal/fill", data))


def test_an_incomplete_draft_is_finished_and_registered(press, client):
    WorkForm.new(press, kind="dataset").press("draft", {"people-person1-given": "Ada"})
    name = Draft.objects.get().name
    assert (target(name), client.get(f"/metadata/{name}").status_code) == (None, 404)
    assert press.client.get(f"/dois/{name}").json()["data"]["attributes"]["state"] == "draft"
    assert opened(press, "?preview").errors.keys() == {"url", "title", "people-0-family"}

    opened(press).press("draft", {"people-0-family": "Okafor"}, url=URL, title="Tides")
    opened(press, "?preview").press("confirm")

    assert (target(name), Draft.objects.exists()) == (URL, False)
    description = stored.description(name)
    assert (description.work.contributors[0].inverted_name, description.fallback_name) == (
        "Okafor, Ada",
        "",
    )


def test_a_draft_keeps_its_media_under_another_name(press):
    draft(press, "10.5555/a", "Tides", url=URL, media=(Media("text/csv", f"{URL}.csv"),))

    opened(press).press("draft", doi="10.5555/b")
    assert Draft.objects.get().name == "10.5555/b"
    opened(press).register(doi="10.5555/c")

    [collection] = stored.description("10.5555/c").parts.collections
    assert (collection.resources[0].url, Draft.objects.exists()) == (f"{URL}.csv", False)


def test_a_stale_form_overwrites_no_draft(press):
    draft(press, "10.5555/a", "Tides", url=URL)
    first, second = opened(press), opened(press).press("preview", title="Late")
    opened(press).press("draft", title="Newer")

    assert "has changed since you opened" in first.press("draft", title="Late").words
    assert "has changed since you opened" in second.press("confirm").words
    assert (Draft.objects.get().title, target("10.5555/a")) == ("Newer", None)


def test_a_new_form_does_not_take_a_drafts_name(press):
    draft(press, "10.5555/a", "Tides")
    form = WorkForm.new(press, kind="dataset")

    for action in ("preview", "draft"):
        assert "draft" in form.press(action, doi="10.5555/a", url=URL, title="Ebb").errors["doi"]


def test_bibtex_fills_the_form(press):
    filled(press, text=BIBTEX).register()

    item = fetch("10.5555/bib", "csl").json()
    assert (item["title"], item["author"][0]["given"]) == ("On <i>Fucus</i>", "Zoë")
    assert (item["container-title"], item["page"], target("10.5555/bib")) == ("Tides", "10-19", URL)
    assert "<volume>4</volume>" in fetch("10.5555/bib", "crossref").text


def test_one_of_several_entries_is_chosen_and_anothers_doi_is_pointed_out(press):
    text = RIS.replace("Ebb", "Flood") + RIS
    assert "Which of these works?" in filled(press, file=file(text.encode("utf-16"))).words

    form = filled(press, text=text, entry=1)

    assert "has the DOI 10.9999/x already" in form.words
    shown = form.inputs
    assert (shown["doi"], shown["title"], shown["container"]) == ("10.5555/", "Ebb", "Tides")


def test_datacite_xml_fills_the_form_and_comes_back_whole(press):
    form = filled(press, file=file(EVERYTHING))
    doi = form.inputs["doi"]

    form.register(url=URL)

    assert not values_in(EVERYTHING) - values_in(fetch(doi, "datacite").content)


def test_what_cannot_fill_a_form_is_explained(press):
    for content, advice in {
        b"Some words": "not BibTeX, RIS or DataCite XML",
        b"<resource": "Line 1",
        b"%PDF-1.4": "PDF",
        RIS.replace("Ebb", "E\uffff").encode(): "U+FFFF",
    }.items():
        page = filled(press, file=file(content)).page
        assert advice in words(page, "//*[contains(@class, 'errorlist')]")
