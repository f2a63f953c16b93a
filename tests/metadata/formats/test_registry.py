"""Which formats can express a record."""

import pytest

from metadata.dictionary import dictionary
from metadata.finding import declaration_named
from metadata.formats.item import Item
from metadata.formats.registry import DOWNLOADS
from tests.support.batches import record

DOI = "10.5555/a"


@pytest.mark.parametrize(
    ("kind", "refused"),
    [("JournalArticle", []), ("Film", ["crossref", "unixref", "unixsd", "onix"])],
)
def test_the_quick_test_agrees_with_the_answer(press, client, kind, refused):
    press.register(record(DOI, kind=kind))
    item = Item.of(declaration_named(DOI), dictionary())

    statuses = {
        f.name: client.get(f"/metadata/{DOI}?format={f.name}").status_code for f in DOWNLOADS
    }

    assert [name for name, status in statuses.items() if status != 200] == refused
    assert [f.name for f in DOWNLOADS if not f.can_express(item)] == refused
