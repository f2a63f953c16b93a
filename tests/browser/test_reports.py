"""A member finds what its records lack, and takes the list away, with JavaScript off."""

import pytest

from tests.browser.steps import click, sign_in
from tests.support.batches import batch, fixture, record


@pytest.mark.slow
def test_the_reports_work_without_javascript(plain_page, site):
    page = plain_page
    site.deposit(fixture("crossref-journal.xml"))
    site.deposit(batch(record("10.5555/data.1", kind="Dataset", journal="")))
    sign_in(page)

    click(page, "Completeness")
    page.get_by_role("link", name="without Abstract").click()
    page.get_by_label("Type").select_option("Dataset")
    click(page, "Apply", "button")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as CSV").click()

    lines = download.value.path().read_text().splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == ['"10.5555/data.1"']
    click(page, "Statistics")
    page.get_by_text("New DOIs as a table").click()
    assert page.get_by_role("row").last.inner_text().split()[-1] == "6"
    click(page, "Statement")
    page.emulate_media(media="print")
    assert "Dataset, back year" in page.inner_text("body")
    assert "Download" not in page.inner_text("body")
