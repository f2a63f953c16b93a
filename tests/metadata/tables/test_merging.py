"""Any row can be written into any record, and writing it again changes nothing."""

from hypothesis import given, settings
from hypothesis import strategies as st

from metadata.tables import edits
from metadata.tables.cells import cells_of
from metadata.writer import DoiState, RuleError
from ra.handles.values import HandleValue
from schemas import readers
from schemas.model.records import Record
from schemas.model.rows import TableRow
from schemas.options import Options
from tests.support.batches import EXAMPLE, fixture
from tests.support.tables import ARTICLE, ORCID, new, table

STORED = [
    DoiState(
        "10.5555/a",
        1,
        1,
        values=(HandleValue(1, "URL", "https://a.example/"),),
        description=entry.description,
    )
    for content in (EXAMPLE, fixture("crossref-journal.xml"))
    for entry in readers.read([content], Options()).entries
    if isinstance(entry, Record)
]
PEOPLE = ["Okafor, Ada", f"Li, Wei {ORCID}; Okafor, Ada (Leeds)", "{A}; {A}", "Ada Okafor"]
OTHER_TEXTS = {
    "Type": ["book", "chapter", "dataset"],
    "Authors": PEOPLE,
    "Editors": PEOPLE,
    "Date": ["1999", "2020-04"],
    "Book": ["Small Waters"],
    "ISBN": ["9780306406157"],
    "Pages": ["7", "B-17", "S1 - S9"],
    "Funder": ["Rain Fund", "A; A; B", "10.13039/100000001"],
    "Award": ["1", "1;2", "1;;3", "1;2;3"],
}
CELLS = st.fixed_dictionaries(
    {},
    optional={
        name: st.sampled_from([ARTICLE.get(name, ""), "[remove]", *OTHER_TEXTS.get(name, ())])
        for name in (ARTICLE | OTHER_TEXTS)
        if name not in ("DOI", "URL", "Title")
    },
)


@settings(max_examples=200)
@given(st.sampled_from([DoiState("10.5555/a", 1), *STORED]), CELLS)
def test_a_row_that_is_sent_again_changes_nothing(stored, cells):
    (row,) = readers.read([table(new(1, **cells))], Options(as_records=True)).entries
    if not isinstance(row, TableRow):
        return
    change = edits.for_row(row, "Press").change
    try:
        once = change(stored)
    except RuleError:
        return

    assert change(once) == once
    assert (cells_of(once)["Title"], once.description.kernel.names[0].value) == ("Work 1",) * 2
