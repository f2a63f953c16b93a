"""The registry of input formats."""

import pytest

from schemas import readers
from schemas.faults import Refused
from schemas.model.records import Amendment, Head, Reading
from schemas.options import Options
from tests.support.batches import batch, crossref, resources

DESK = "desk@press.example.org"


@pytest.mark.parametrize(
    ("content", "head"),
    [
        (batch(), Head("b-1", DESK)),
        (crossref(), Head("batch-1", DESK)),
        (crossref()[:-30], Head("batch-1", DESK)),
        (crossref(version="9.9.9"), Head("batch-1", DESK)),
        (batch().replace(b"urn:doi-ra", b"urn:other"), Head("b-1", DESK)),
        (batch(batch_id="x" * 300), Head("x" * 255, DESK)),
        (resources(), Head("resources-1", DESK, amends=True)),
        (f"H:email={DESK}\n10.5555/a\thttps://a.example/".encode(), Head("", DESK, amends=True)),
        (b"PK\x03\x04", Head(amends=True)),
        (b"%PDF-1.7", Head()),
        (b"", Head()),
    ],
)
def test_a_files_head_is_read_from_its_first_bytes(content, head):
    assert readers.peek_head(content) == head


def test_one_row_adds_a_format_to_reading_peeking_and_the_advice(monkeypatch):
    moved = Amendment("10.5555/a", url="https://a.example/")
    row = readers.XmlFormat(
        "a <move>",
        {"{urn:moves}move"},
        read=lambda document, options, faults: Reading("moves", "none", iter([moved])),
        peek=lambda root: Head(root.get("id", ""), amends=True),
    )
    monkeypatch.setattr(readers, "FORMATS", (*readers.FORMATS, row))
    content = b'<move xmlns="urn:moves" id="m-1"/>'

    assert list(readers.read([content], Options()).entries) == [moved]
    assert readers.peek_head(content) == Head("m-1", amends=True)
    with pytest.raises(Refused, match=r"Send <batch .*, or Crossref's .*, or a <move>\.$"):
        readers.read([b"<other/>"], Options())
