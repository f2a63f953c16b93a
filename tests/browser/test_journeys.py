"""Publishers, registrants and staff at work, in a real browser on a running site."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import as_file, click, sign_in
from tests.support.batches import EXAMPLE, batch, record
from tests.support.sites import eventually, frozen

pytestmark = pytest.mark.slow

DROP = """text => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "fixed.xml"));
    document.querySelector(".drop").dispatchEvent(new DragEvent("drop", {dataTransfer}));
}"""


def test_a_publisher_finds_a_fault_fixes_it_and_resolves_the_doi(page, site):
    landing = f"{site.url}/dictionary/"
    good = batch(record("10.5555/tides", landing))
    sign_in(page)
    click(page, "Upload files")
    page.get_by_label("Choose files").set_input_files(as_file(good.replace(b"Visual", b"Visible")))
    click(page, "Upload", "button")
    expect(page.locator("#verdict")).to_contain_text("Refused: nothing was registered")

    click(page, "Overview")
    click(page, "10.5555/tides")
    expect(page.locator(".results")).to_contain_text('<mode> is "Visible"; use one of')
    expect(page.locator("mark")).to_contain_text("<mode>Visible</mode>")

    click(page, "upload the file again")
    page.evaluate(DROP, good.decode())
    click(page, "Upload", "button")
    expect(page.locator("#verdict")).to_contain_text("1 added")
    click(page, "Overview")
    expect(page.locator("main")).not_to_contain_text("DOIs to fix")
    click(page, "DOIs")
    click(page, "10.5555/tides")
    click(page, "Resolve")
    assert page.url == landing


def test_a_registrant_runs_a_query_file(page, site):
    site.deposit(EXAMPLE)
    sign_in(page)
    click(page, "Find DOIs")
    queries = b"|Science|Frank|169||635|1970||a|\r\n|Nature|Nobody|1||1|1900||b|\r\n"
    page.get_by_label("Or choose a text, BibTeX or RIS file").set_input_files(
        as_file(queries, "queries.txt")
    )
    click(page, "Find DOIs", "button")

    expect(page.locator("#verdict")).to_contain_text("1 of 2 matched")
    expect(page.locator("tbody td:last-child")).to_have_text(["10.5555/Water.1970", "Not found"])
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as text").click()
    assert "|a|10.5555/Water.1970|resolved\n" in download.value.path().read_text()


def test_staff_add_a_member_grant_a_prefix_and_transfer_a_doi(page, site):
    site.deposit(batch(record("10.5555/sold")))
    sign_in(page, "admin", "/admin/")
    page.goto("/admin/members/prefixblock/add/")
    page.get_by_label("First").fill("70000")
    page.get_by_label("Last").fill("70009")
    click(page, "Save", "button")

    page.goto("/admin/members/member/")
    click(page, "Add member")
    page.get_by_label("Name").fill("Buyer")
    page.get_by_label("Email").fill("office@buyer.example.org")
    page.get_by_label("First account's login").fill("buyer")
    click(page, "Save", "button")
    click(page, "Grant a prefix…")
    click(page, "Grant a prefix", "button")
    expect(page.locator(".messagelist")).to_contain_text("Granted the prefix 10.70000")

    page.goto("/admin/handles/handle/?q=10.5555/sold")
    click(page, "10.5555/sold")
    click(page, "Transfer…")
    page.get_by_label("To the member").select_option(label="Buyer")
    click(page, "Preview", "button")
    expect(page.locator("#content")).to_contain_text("1 DOI will go from Press to Buyer")
    click(page, "Transfer", "button")

    page.context.clear_cookies()
    [invitation] = eventually(lambda: [m for m in site.mails() if "Your account" in m["Subject"]])
    page.goto(re.search(r"http\S+", invitation.get_content())[0])
    for field in page.locator("[type=password]").all():
        field.fill("a fresh pass phrase")
    click(page, "Save and sign in", "button")
    expect(page.locator("main")).to_contain_text("1 DOI · Prefix 10.70000")
    assert site.deposit(batch(record("10.5555/sold"), timestamp=101)).codes == ["not-owner"]


def test_a_large_batch_shows_its_progress_and_then_its_verdict(page, site):
    content = batch(*(record(f"10.5555/large.{n}") for n in range(2_500)))
    sign_in(page)
    click(page, "Upload")
    page.get_by_label("Choose files").set_input_files(as_file(content))
    with frozen(site.named("ra.large")):
        click(page, "Upload", "button")
        expect(page.locator("#verdict")).to_contain_text("Received, not yet registered")
        halfway = {"waiting": True, "done": 1_000, "total": 2_500}
        page.route("**/progress", lambda route: route.fulfill(json=halfway))
        expect(page.get_by_label("1,000 of 2,500 done")).to_have_js_property("position", 0.4)
        page.unroute("**/progress")

    expect(page.locator("#verdict")).to_contain_text("2,500 added")
