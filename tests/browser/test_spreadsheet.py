"""An editor registers 200 works from the template, with no XML and no JavaScript."""

import csv
import io
import re
from datetime import date, timedelta

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser.steps import as_file, click, sign_in
from tests.support.tables import ORCID

FIRST_DAY = date(2024, 1, 1)


def downloaded(page, link):
    with page.expect_download() as download:
        page.get_by_role("link", name=link).click()
    return download.value.path().read_bytes()


def filled_in(template):
    """The odd works have a DOI, and the even ones ask for one."""
    book = openpyxl.load_workbook(io.BytesIO(template))
    titles = [cell.value for cell in book["Works"][1]]
    for n in range(1, 201):
        work = {
            "DOI": f"10.5555/lake.{n}" if n % 2 else 10.5555,
            "URL": f"https://press.example.org/lakes/{n}",
            "Title": f"Life in pond {n}",
            "Authors": f"Carberry, Josiah {ORCID} (Brown University); Müller, Zoë; {{Pond Watch}}",
            "Date": FIRST_DAY + timedelta(n),
            "Journal": "Pond Ecology",
            "ISSN": 368075,
            "Volume": 12.0,
            "Issue": n // 50 + 1,
            "Pages": f"{n * 10}-{n * 10 + 9}",
        }
        book["Works"].append([work.get(title) for title in titles])
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.slow
def test_200_works_from_a_workbook(plain_page, site):
    page = plain_page
    sign_in(page)
    click(page, "Spreadsheet")
    workbook = filled_in(downloaded(page, "Template for Excel"))
    page.get_by_label("Choose an .xlsx").set_input_files(as_file(workbook, "ponds.xlsx"))
    click(page, "Show the preview", "button")

    expect(page.locator("#verdict")).to_contain_text("Checked only: 200 would be added.")
    expect(page.locator("h1")).to_have_text("Preview of ponds.xlsx")
    second = page.locator(".results > li").nth(1)
    expect(second).to_contain_text("2024-01-03 · Pond Ecology · Carberry, Josiah")
    previewed = second.locator("strong").inner_text()
    assert site.sql("SELECT 1 FROM handles_handle WHERE strpos(url, '/lakes/') > 0") == []

    click(page, "Register 200 works", "button")
    expect(page.locator("#verdict")).to_have_text("200 added.")
    rows = list(csv.DictReader(io.StringIO(downloaded(page, "each row's DOI").decode("utf-8-sig"))))

    assert (len({row["DOI"] for row in rows}), rows[1]["DOI"]) == (200, previewed)
    for n, row in enumerate(rows, 1):
        assert re.fullmatch(
            rf"10\.5555/lake\.{n}" if n % 2 else r"10\.5555/\w{4}-\w{4}", row["DOI"]
        )
        assert (row["Row"], row["Title"]) == (str(n + 1), f"Life in pond {n}")
        assert site.target(row["DOI"]) == f"https://press.example.org/lakes/{n}"
    for n in (1, 2, 199, 200):
        cited = page.request.get(f"/metadata/{rows[n - 1]['DOI']}?format=csl").json()
        day = FIRST_DAY + timedelta(n)
        assert [cited[key] for key in ("type", "title", "container-title", "volume", "issue")] == [
            *("article-journal", f"Life in pond {n}", "Pond Ecology", "12", str(n // 50 + 1))
        ]
        assert (cited["page"], cited["issued"]["date-parts"]) == (
            *(f"{n * 10}-{n * 10 + 9}", [[day.year, day.month, day.day]]),
        )
        assert [one.get("family") or one["literal"] for one in cited["author"]] == [
            *("Carberry", "Müller", "Pond Watch")
        ]
        assert "0036-8075" in cited["ISSN"]
