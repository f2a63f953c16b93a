"""An editor runs a press with no XML and no JavaScript, and the public API gives what was typed."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import click, sign_in, tab_to
from tests.support.batches import batch, record

pytestmark = pytest.mark.slow

ORCID, ROR = "https://orcid.org/0000-0002-1825-0097", "https://ror.org/05gq02987"
PASTE = """html => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/html", html);
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData}));
}"""


def start(page, kind):
    sign_in(page)
    page.goto("/portal/register")
    with page.expect_navigation():
        page.locator("a.card", has=page.get_by_text(kind, exact=True)).click()


def fill(place, texts):
    for label, text in texts.items():
        place.get_by_label(label, exact=True).fill(text)


def named(suffix):
    return {"DOI": f"10.5555/{suffix}", "URL": f"https://press.example.org/{suffix}"}


def press(page, *buttons):
    for button in buttons:
        click(page, button, "button")


def row(page, name):
    return page.get_by_role("group", name=name, exact=True)


def csl(site, doi, *keys):
    item = site.get(f"/metadata/{doi}?format=csl").json()
    return [item.get(key) for key in keys]


def work(site, doi):
    return site.get(f"/api/records/{doi}").json()["work"]


def parts_of(site, doi):
    return [one["target"] for one in work(site, doi)["relations"] if one["relator"] == "HasPart"]


def test_an_issue_of_five_articles_with_the_journal_typed_once(plain_page, site):
    page = plain_page
    start(page, "Issue")
    journal = {"Journal": "Tide Letters", "Online ISSN": "0036-8075", "Volume": "4", "Issue": "2"}
    fill(page, named("tl.4.2") | journal | {"Date of publication": "2026-05"})
    press(page, "Preview", "Register")
    click(page, "Add an article")
    for n in range(1, 6):
        fill(
            page, named(f"tl.{n}") | {"Title": f"CO<sub>2</sub> in pool {n}", "Pages": f"{n}1-{n}9"}
        )
        fill(page, {"Given names": "Ada", "Family name": f"Okafor{n}", "ORCID iD": ORCID})
        fill(page, {"ROR ID": ROR})
        with page.expect_navigation():
            page.get_by_role("textbox", name="Affiliation").fill("Brown University")
            page.keyboard.press("Enter")
        expect(page.locator("#citation")).to_contain_text(f"Tide Letters, 4(2), {n}1–{n}9")
        press(page, "Register and add another" if n < 5 else "Register")

    for n in range(1, 6):
        doi = f"10.5555/tl.{n}"
        assert csl(site, doi, "title", "container-title", "volume", "issue", "page", "issued") == [
            *(f"CO<sub>2</sub> in pool {n}", "Tide Letters", "4", "2", f"{n}1-{n}9"),
            {"date-parts": [[2026, 5]]},
        ]
        found = work(site, doi)
        [author], (issue, journal) = found["contributors"], found["containers"]
        assert (author["family"], author["identifiers"][0]["value"]) == (f"Okafor{n}", ORCID)
        assert author["affiliations"][0]["identifiers"][0]["value"] == ROR
        assert (issue["doi"], journal["identifiers"][0]["value"]) == ("10.5555/tl.4.2", "0036-8075")
        assert site.target(doi) == f"https://press.example.org/tl.{n}"
    assert parts_of(site, "10.5555/tl.4.2") == [f"10.5555/tl.{n}" for n in range(1, 6)]


def test_a_book_with_chapters(plain_page, site):
    page = plain_page
    start(page, "Book")
    fill(page, named("shores") | {"Title": "Shores", "Date of publication": "2025"})
    fill(page, {"Print ISBN": "9780306406157", "Given names": "Wei", "Family name": "Li"})
    page.get_by_label("Role").select_option(label="Editor")
    press(page, "Preview", "Register")
    click(page, "Add a chapter")
    for n, title in enumerate(("Sand", "Rock"), 1):
        fill(page, named(f"shores.{n}") | {"Title": title, "Chapter number": str(n)})
        fill(row(page, "Contributor 1"), {"Given names": "Ada", "Family name": "Okafor"})
        press(page, "Add a person")
        expect(row(page, "Contributor 2").get_by_label("Given names")).to_be_focused()
        fill(row(page, "Contributor 2"), {"Given names": "Omar", "Family name": "Dyke"})
        press(page, "Move up contributor 2", "Preview", "Register")
        click(page, "Add another chapter")

    for n, title in enumerate(("Sand", "Rock"), 1):
        doi = f"10.5555/shores.{n}"
        assert csl(site, doi, "type", "title", "container-title", "ISBN", "publisher") == [
            *("chapter", title, "Shores", "9780306406157", "Press")
        ]
        authors, editors = csl(site, doi, "author", "editor")
        assert [one["family"] for one in (*authors, *editors)] == ["Dyke", "Okafor", "Li"]
        assert work(site, doi)["containers"][0]["doi"] == "10.5555/shores"
    assert parts_of(site, "10.5555/shores") == ["10.5555/shores.1", "10.5555/shores.2"]


def test_a_dataset_through_a_draft(plain_page, site):
    page = plain_page
    start(page, "Dataset")
    fill(page, {"Title": "Tide gauges"})
    press(page, "Generate a suffix")
    doi = page.get_by_label("DOI", exact=True).input_value()
    press(page, "Save as a draft")
    assert (site.target(doi), site.get(f"/api/records/{doi}").status_code) == (None, 404)

    click(page, "Drafts")
    click(page, doi)
    click(page, "Edit")
    fill(page, {"URL": "https://data.example.org/1", "Date of publication": "2026", "Version": "2"})
    fill(page, {"Family name": "Okafor", "Abstract": "One.\n\nTwo.", "Keywords": "tides; gauges"})
    page.get_by_role("combobox", name="Licence").select_option(label="CC BY 4.0")
    page.get_by_text("Funding", exact=True).click()
    fill(page, {"Funder": "Sea Fund", "Grant numbers": "SF-7"})
    press(page, "Preview")
    expect(page.locator("#citation")).to_contain_text(doi)
    assert site.target(doi) is None
    press(page, "Register")

    found = site.get(f"/metadata/{doi}?format=datacite-json").json()
    assert (found["types"]["resourceTypeGeneral"], found["version"]) == ("Dataset", "2")
    assert [one["subject"] for one in found["subjects"]] == ["tides", "gauges"]
    assert found["rightsList"][0]["rightsIdentifier"] == "CC-BY-4.0"
    assert found["fundingReferences"] == [{"funderName": "Sea Fund", "awardNumber": "SF-7"}]
    assert work(site, doi)["descriptions"][0]["text"] == "<p>One.</p><p>Two.</p>"
    assert site.target(doi) == "https://data.example.org/1"


def test_a_retraction(plain_page, site):
    page = plain_page
    site.deposit(batch(record("10.5555/ebb", title="Ebb")))
    sign_in(page)
    page.goto("/portal/dois/10.5555/ebb")
    click(page, "Retract or correct…")
    page.get_by_label("Retraction: the whole work").check()
    page.get_by_label("Day of the notice").fill("2026-06-01")
    press(page, "Continue")
    fill(page, named("ebb.r") | {"Abstract": "The gauge was broken."})
    press(page, "Preview", "Register")

    found = site.get("/api/records/10.5555/ebb").json()
    assert found["status"] == "retracted"
    assert [(one["doi"], one["type"], one["date"]) for one in found["updated_by"]] == [
        ("10.5555/ebb.r", "retraction", "2026-06-01")
    ]
    assert csl(site, "10.5555/ebb.r", "title") == ["Retraction: Ebb"]
    page.goto("/metadata/10.5555/ebb")
    expect(page.locator("main")).to_contain_text("This work has been retracted")


def test_a_script_keeps_the_italics_of_pasted_text(page, site):
    start(page, "Article")
    title, abstract = (page.get_by_label(name, exact=True) for name in ("Title", "Abstract"))
    title.fill("Fucus")
    title.select_text()
    page.get_by_role("button", name="Italic").first.click()
    abstract.focus()
    page.evaluate(PASTE, "<p>CO<sub>2</sub> in\n<em>Fucus</em></p> <p>Two</p>")

    expect(title).to_have_value("<i>Fucus</i>")
    expect(abstract).to_have_value("CO<sub>2</sub> in <i>Fucus</i>\n\nTwo")


def test_a_doi_is_registered_by_keyboard_alone(page, site):
    def enter():
        with page.expect_navigation():
            page.keyboard.press("Enter")

    sign_in(page)
    tab_to(page, "Register a DOI")
    enter()
    tab_to(page, "Dataset Research data, with its version and its licence.")
    enter()
    for label, text in (named("keys") | {"Title": "Keys"}).items():
        tab_to(page, label)
        page.keyboard.type(text)
    enter()
    tab_to(page, "Register")
    enter()

    expect(page.get_by_role("status")).to_contain_text("The DOI is registered")
    assert site.target("10.5555/keys") == "https://press.example.org/keys"
