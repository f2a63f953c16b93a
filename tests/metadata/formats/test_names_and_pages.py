"""Names and pages as publishers really send them, in the formats that must take them apart."""

import pytest

from tests.metadata.formats.conftest import CASES
from tests.metadata.reading_back import bibtex_entry, cite, fetch, ris_tags
from tests.support.batches import record

DOI = "10.5555/a"


@pytest.mark.parametrize(
    ("name", "in_apa", "in_bibtex"),
    [
        ("Marsh, JK", "Marsh, J. K., & ", "Marsh, J. K."),
        ("Marsh, J.R.R.", "Marsh, J. R. R., & ", "Marsh, J. R. R."),
        ("Marsh, J.-P.", "Marsh, J.-P., & ", "Marsh, J.-P."),
        ("LI, BO", "LI, B., & ", "LI, BO"),
        ("王, 小明", "王小明, & ", "王, 小明"),
    ],
)
def test_a_name_keeps_its_initials(press, name, in_apa, in_bibtex):
    press.register(record(DOI, authors=[name, "Fenn, Tom"]))

    assert cite(DOI).startswith(f"{in_apa}Fenn, T. (")
    assert bibtex_entry(DOI)["author"] == [in_bibtex, "Fenn, Tom"]
    assert fetch(DOI, "csl").json()["author"][0]["given"] == name.partition(", ")[2]


@pytest.mark.parametrize(
    ("first_page", "more", "in_apa", "in_bibtex", "in_ris"),
    [
        ("5-9", "", "5–9", "5--9", ["5", "9"]),
        ("S5–S19", "", "S5–S19", "S5--S19", ["S5", "S19"]),
        ("041101-1", "", "041101-1", "041101-1", ["041101-1"]),
        ("5", "<other_pages>20-22</other_pages>", "5, 20–22", "5, 20--22", ["5"]),
    ],
)
def test_pages(press, first_page, more, in_apa, in_bibtex, in_ris):
    file = (CASES / "retraction.xml").read_text()
    press.deposit(file.replace("252</first_page>", f"{first_page}</first_page>{more}").encode())
    doi = "10.5555/c25.notice"

    assert f"7(2), {in_apa}. " in cite(doi)
    assert bibtex_entry(doi)["pages"] == in_bibtex
    tags = ris_tags(doi)
    assert tags["SP"] + tags.get("EP", []) == in_ris


def test_a_book_is_not_credited_to_the_editor_of_its_series(press):
    series = """<book_series_metadata><series_metadata><contributors>
        <person_name sequence="first" contributor_role="editor"><surname>Reed</surname></person_name>
        </contributors><titles><title>Pond Notes</title></titles><issn>1234-5679</issn>
        </series_metadata>"""
    file = (CASES / "chapter-editors.xml").read_text().replace("<book_metadata>", series, 1)
    file = file.replace("</book_metadata>", "</book_series_metadata>", 1)
    start = file.index("<contributors>", file.index("<content_item"))
    press.deposit((file[:start] + file[file.index("<titles>", start) :]).encode())

    assert cite("10.5555/c28.3").startswith(
        "Marsh, E., & Fenn, T. (Eds.). (2020). Sedges. In Wetlands: a handbook (pp. 41–60)."
    )
