"""Tables of works, as people and spreadsheets save them."""

import io
from datetime import date, datetime

import openpyxl
import pytest
from msgspec.structs import replace

from schemas import readers
from schemas.faults import Refused
from schemas.model.records import Rejected
from schemas.options import Options
from schemas.tables.works import template
from schemas.tables.works.columns import COLUMNS
from tests.schemas.workbooks import workbook
from tests.support.tables import ARTICLE, ORCID, as_csv, grid, new, table

CELLS = grid(ARTICLE)
TITLED = [["Our works, with their DOIs"], [], CELLS[0], [""] * 21, CELLS[1], []]


def entries(content, charset=""):
    return list(readers.read([content], Options(as_records=True, charset=charset)).entries)


def refusal(content):
    with pytest.raises(Refused) as refused:
        entries(content)
    return refused.value.faults[0]


def read_column(title, *texts, save=table):
    """The value of each cell, or the message of its fault."""
    found = entries(save(*(new(n, **{title: text}) for n, text in enumerate(texts))))
    return [
        one.faults[0].message if isinstance(one, Rejected) else getattr(one.facts, title.lower())
        for one in found
    ]


def sheet(*rows):
    return workbook(grid(*rows))


SAVED = {
    "semicolons": as_csv(CELLS, delimiter=";").encode("utf-8-sig"),
    "unicode text": as_csv(CELLS, delimiter="\t").encode("utf-16"),
    "windows-1252": as_csv(CELLS).encode("cp1252"),
    "mac line ends": as_csv(CELLS).replace("\r\n", "\r").encode(),
    "a title and empty rows": as_csv(TITLED).encode(),
    "another order and case": as_csv(
        [[t.upper() for t in CELLS[0]][::-1], CELLS[1][::-1]]
    ).encode(),
    "a second header": as_csv([*CELLS, CELLS[0]]).encode(),
    "among other sheets": workbook(
        [["Notes"], ["DOI", "ask Ada"]], TITLED, CELLS[:1], CELLS, hidden=[3]
    ),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_table_reads_the_same_however_it_is_saved(how):
    (expected,), (found,) = entries(table(ARTICLE)), entries(SAVED[how])

    assert (found.doi, found.facts, found.warnings) == (expected.doi, expected.facts, ())


def test_faults_name_the_row_and_the_column_as_a_spreadsheet_shows_them():
    cells = grid(new(1, Abstract="Two\nlines"), new(2, Date="soon", Language="Elvish"))
    in_csv = entries(as_csv([["Our works"], [], *cells]).encode())[1]
    in_sheet = entries(workbook([[], [], *([None, *row] for row in cells)]))[1]

    assert [(f.line, f.path, f.code, f.message[:19]) for f in in_csv.faults] == [
        (5, "Date", "bad-date", 'Column E (Date): "s'),
        (5, "Language", "bad-cell", "Column F (Language)"),
    ]
    assert (in_sheet.faults[0].line, in_sheet.faults[0].message[:15]) == (5, "Column F (Date)")


def test_dates_that_can_be_read_in_one_way():
    days = """2020-04-03|2020/4/3|2020-04-03T00:00:00Z|2020-04-03 0:00|3 April 2020|April 3rd, 2020
        |03-Apr-2020|20200403|43924""".split("|")
    assert read_column("Date", *days) == ["2020-04-03"] * len(days)
    assert read_column("Date", "2020", "2020.0", "04/2020", "Sept 2020", "4.4.2020") == [
        *("2020", "2020", "2020-04", "2020-09", "2020-04-04")
    ]


def test_an_unclear_date_is_settled_by_its_column_or_fails():
    assert read_column("Date", "03/04/2020", "25/12/2020") == ["2020-04-03", "2020-12-25"]
    assert read_column("Date", "03/04/2020", "12/25/2020") == ["2020-03-04", "2020-12-25"]
    alone, _, _ = read_column("Date", "03/04/2020", "2020-12-25", "31/02/2020")
    assert (
        "3 April or 4 March, and no other row settles it; write 2020-04-03 or 2020-03-04" in alone
    )
    assert "both orders" in read_column("Date", "03/04/2020", "25/12/2020", "12/25/2020")[0]
    for message in read_column("Date", "25/12/20", "Apr-20", "2020-02-30", "20200", "0000", "²⁰²⁰"):
        assert message.endswith("write it as 2026, 2026-05 or 2026-05-31.")


def test_a_workbooks_own_dates_and_numbers():
    typed = new(
        1, 10.5555, Title=1984, Date=datetime.fromisoformat("2020-04-03T09"), Volume=12.0, Pages=7
    )
    rows = [
        {**typed, "ISBN": 9780306406157, "ISSN": 368075},
        new(2, Date=2020, ISBN=306406152),
        new(3, Date=date(1905, 7, 12), Issue=date(2026, 1, 2), Pages=date(2026, 3, 4)),
        new(4, Date="25/04/2020"),
    ]
    first, second, third, _ = entries(sheet(*rows))

    facts = first.facts
    assert (first.doi, facts.title, facts.date, facts.volume, facts.pages) == (
        *("10.5555", "1984", "2020-04-03", "12", "7"),
    )
    assert (facts.isbn, facts.issn) == (("9780306406157",), ("0036-8075",))
    assert [warning.code for warning in first.warnings] == ["unclear-date"]
    assert (second.facts.date, second.facts.isbn) == ("2020", ("0306406152",))
    assert [fault.path for fault in third.faults] == ["Date", "Pages", "Issue"]
    assert "makes of the year 2020" in third.faults[0].message


def test_what_a_spreadsheet_spoilt_before_it_saved_a_csv_file():
    assert read_column("Issue", "12.0", "1.5", "Jan-Feb", "May 2020", '="07"') == [
        *("12", "1.5", "Jan-Feb", "May 2020", "07")
    ]
    for message in read_column("Pages", "03-Apr", "Dec-25", "3/4/2026", "2026-03-04 00:00:00"):
        assert "turned what was typed into the date" in message
    rounded, whole, short = read_column("ISBN", "9,78031E+12", "9.780306406157E+12", "12345")
    assert ("rounded" in rounded, whole, "10 or 13 digits" in short) == (
        True,
        ("9780306406157",),
        True,
    )
    assert read_column("ISBN", "9,780,306,406,157", "9 780 306 406 157") == [("9780306406157",)] * 2
    assert read_column("Volume", "1\xa0400", "1.000") == ["1400", "1.000"]
    assert "error #N/A" in read_column("Journal", "#N/A")[0]
    assert read_column("Volume", "\uff11\uff12") == ["12"]


def test_a_formulas_error_in_a_workbook_fails_its_row():
    book = openpyxl.Workbook()
    for row in ([], *grid(new(1, Volume="#REF!"), new(2, Volume=3)), ["#N/A"]):
        book.active.append([None, *row])
    book.save(saved := io.BytesIO())

    failed, read = entries(saved.getvalue())

    [fault] = failed.faults
    assert (fault.line, isinstance(read, Rejected)) == (3, False)
    assert fault.message.startswith("Column E (Volume): It holds the spreadsheet's error #REF!")


def test_a_merged_cell_counts_for_each_of_its_rows():
    book = openpyxl.load_workbook(io.BytesIO(sheet(new(1, Journal="Ponds"), new(2), new(3))))
    book.active.merge_cells("D2:D3")
    book.save(saved := io.BytesIO())

    assert [row.facts.journal for row in entries(saved.getvalue())] == ["Ponds", "Ponds", None]


def test_people():
    cell = (
        f"King, Martin, Jr. (Leeds (UK)) (https://orcid.org/{ORCID})\n"
        "Sukarno; {Health; Safety (HSE)};Ada Okafor;"
    )
    (row,) = entries(table(new(1, Authors=cell)))
    king, sukarno, body, okafor = row.facts.authors

    assert (king.family, king.given, king.suffix) == ("King", "Martin", "Jr.")
    assert (king.orcid[-19:], [one.name for one in king.affiliations]) == (ORCID, ["Leeds (UK)"])
    assert (sukarno.family, body.name, body.organization) == (
        "Sukarno",
        "Health; Safety (HSE)",
        True,
    )
    assert (okafor.name, okafor.organization) == ("Ada Okafor", False)
    assert [warning.code for warning in row.warnings] == ["unclear-name"]
    several = ("Okafor, A., Li, W.", "Okafor, A. and Li, W.", "Okafor A, Li W", "{A} {B}")
    assert all("more than one name" in message for message in read_column("Authors", *several))
    odd = read_column("Authors", "Li, Wei (Leeds", f"Li, Wei; {ORCID}", "Li, Wei 0000-0002")
    for message, words in zip(
        odd, ("never closed", "has no name", "more than a name"), strict=True
    ):
        assert words in message


def test_a_wrong_check_digit_is_only_a_warning():
    authors = "Li, Wei 0000-0002-1825-0098 (Leeds, https://ror.org/02mhbdp95)"

    (row,) = entries(table(new(1, Authors=authors, ISSN="0036-8076")))

    assert [warning.message.split('"')[1][-9:] for warning in row.warnings] == [
        *("02mhbdp95", "1825-0098", "0036-8076")
    ]
    assert row.facts.authors[0].affiliations[0].name == "Leeds"


def test_markup_counts_only_if_it_is_well_formed():
    assert read_column("Title", "<I>Rana</I> & co", "a <i> b", "<script>x</script>") == [
        *("<i>Rana</i> &amp; co", "a &lt;i&gt; b", "&lt;script&gt;x&lt;/script&gt;")
    ]


def test_an_unknown_code_page_fails_its_rows_unless_the_request_names_it():
    content = as_csv(grid(new(1, Title="Яблони в саду"), new(2))).encode("cp1251")

    garbled, plain = entries(content)

    assert ("CSV UTF-8" in garbled.faults[0].message, plain.facts.title) == (True, "Work 2")
    assert entries(content, "windows-1251")[0].facts.title == "Яблони в саду"


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (b"10.5555/a,https://a.example/\n", "unclear-columns", "No row names the columns"),
        (b"Title,URL\nA,https://a.example/\n", "unclear-columns", "no column DOI"),
        (b"DOI,Title,title\n10.5555/a,A,B\n", "unclear-columns", "B and C both stand for Title"),
        (b'DOI,Title\n10.5555/a,"A\n10.5555/b,B"\n', "bad-row", "never closed"),
        (b'DOI,Title\n10.5555/a,"Cut sho', "bad-row", "never closed"),
        (b"DOI,Title\n10.5555/a," + b"a" * 130_000, "bad-row", "longer than 120,000"),
        (workbook(CELLS, CELLS), "unclear-columns", '"Sheet" and "Sheet1" both hold works'),
        (template.workbook(), "no-records", "no row below its header"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_table_that_cannot_be_trusted_is_refused(content, code, words):
    fault = refusal(content)

    assert (fault.code, words in fault.message) == (code, True)


def test_a_row_fails_if_its_cells_are_shifted_or_it_repeats_a_work():
    content = table(new(1), new(1, "10.5555/W1"), new(2, "10.5555"), new(2, "10.5555/"))

    found = entries(content + b"10.5555/x,https://a.example/,One, two\n")

    assert [one.faults[0].message[:22] for one in found if isinstance(one, Rejected)] == [
        *("Row 2 has this DOI too", "Row 4 has the same URL", "The row has more cells")
    ]


def test_the_template_takes_its_own_examples():
    book = openpyxl.load_workbook(io.BytesIO(template.workbook()))
    book["Works"].append([column.example * (column.name != "Book") for column in COLUMNS])
    book.save(saved := io.BytesIO())

    (row,) = entries(saved.getvalue())

    assert (row.warnings, book["Works"].column_dimensions["P"].number_format) == ((), "@")
    assert None not in map(
        replace(row.facts, book="").__getattribute__, row.facts.__struct_fields__
    )
