"""Bulk URL updates."""

import pytest

from tests.deposits.api.crossref.calls import SUCCESS, upload
from tests.support import stored
from tests.support.batches import record
from tests.support.clients import target

A, B = "10.5555/é", "10.5555/b<1>;2,3"
OLD, NEW_A, NEW_B = (
    "https://press.example.org/a",
    "https://new.example.org/a",
    "https://new.example.org/b?x=1,2;3",
)
CSV = f'DOI,URL\n{A},{NEW_A}\n"{B}","{NEW_B}"\n'
FILES = {
    "crossref": f"H:email=me@example.org;fromPrefix=10.5555;toPrefix=10.5555\n{A}\t{NEW_A}\n{B}\t{NEW_B}".encode(),
    "pubpub": f"H: email=me@example.org;fromPrefix=10.5555\n{A}\t{NEW_A}\n{B}\t{NEW_B}\n".encode(),
    "more tabs": f"{NEW_A}\t{A}\tspring\n{NEW_B}\t{B}\tspring\n".encode(),
    "csv": CSV.encode(),
    "no header": CSV.partition("\n")[2].encode(),
    "bom and crlf": CSV.replace("\n", "\r\n").encode("utf-8-sig"),
    "windows-1252": CSV.encode("cp1252"),
    "unicode text": f"doi\turl\n{A}\t{NEW_A}\n{B}\t{NEW_B}\n".encode("utf-16"),
    "semicolons": f'sep=;\nDoi; New URL\n{A}; {NEW_A}\n"{B}"; "{NEW_B}"\n'.encode(),
    "title and empty rows": ("URL changes, spring,\n,\n\n" + CSV.replace("\n", "\n,\n")).encode(),
    "other columns": (
        f'\tTitle\tOld URL\tNEW_URL\tDOI\n\t"Two\nlines"\t{OLD}\t{NEW_A}\tdoi:{A}\n'
        f"\t\t{OLD}\t{NEW_B}\thttps://doi.org/10.5555/b%3C1%3E;2,3\n"
    ).encode(),
}


@pytest.fixture
def registered(press):
    press.register(record(A), record(B), timestamp=7)
    return press


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_a_list_as_people_save_it_moves_the_urls(registered, content):
    dry = registered.deposit(content, "?dry_run=1")
    assert target(A) == OLD

    log = registered.deposit(content)
    assert [(line.doi, line.code) for line in log.records] == [(A, "updated"), (B, "updated")]
    assert dry.records == log.records
    assert (target(A), target(B)) == (NEW_A, NEW_B)
    assert (stored.handle(A).timestamp, stored.declaration(A).issue_number) == (7, 1)
    assert stored.audit() == []


def test_a_bad_row_fails_alone_with_its_line(registered, rival):
    rival.register(record("10.6666/a"))
    rows = [
        f"10.6666/a,{NEW_A}",
        f"10.5555/none,{NEW_A}",
        f"{A},new.example.org",
        f"{A},",
        f"{A},{NEW_B}",
        f"x,{NEW_A}",
    ]
    log = registered.deposit("\n".join(["DOI,URL", *rows, f"{A},{NEW_A}"]).encode())

    assert log.codes == [
        "not-owner",
        "unknown-doi",
        "bad-url",
        "bad-url",
        "bad-row",
        "bad-doi",
        "updated",
    ]
    assert [line.line for line in log.records] == list(range(2, 9))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (
            f"H:email=me@example.org;fromPrefix=10.5555;toPrefix=10.6666\n{A}\t{NEW_A}",
            "no-transfer",
        ),
        (f"DOI,PDF link,Page link\n{A},{NEW_A},{NEW_A}", "unclear-columns"),
        (f'DOI,URL\n{A},{NEW_A}\n{A},"{NEW_A}\n{A},{NEW_A}\n', "bad-row"),
        ("DOI,URL\n", "no-records"),
    ],
)
def test_an_unclear_list_is_refused_whole(registered, text, code):
    log = registered.deposit(text.encode())

    assert (log.http_status, log.codes, target(A)) == (422, [code], OLD)


@pytest.mark.parametrize("operation", ["doTransferDOIsUpload", "doDOICitUpload"])
def test_through_the_servlet(registered, mailoutbox, operation):
    assert upload(FILES["crossref"], operation=operation).content == SUCCESS
    assert (target(A), mailoutbox[-1].to) == (NEW_A, ["me@example.org"])


def test_a_retried_deposit_does_not_undo_a_move(registered):
    registered.deposit(FILES["csv"])

    assert (registered.send(record(A), timestamp=7).codes, target(A)) == (["unchanged"], NEW_A)


@pytest.mark.parametrize(
    ("content", "codes"),
    [
        ("DOI,Old URL\n10.5555/slip,https://old.example/\n", ["unclear-columns"]),
        ("DOI,URL\n10.5555/slip,https://doi.org/10.5555/SLIP\n", ["bad-url"]),
        ("DOI,URL\n10.5555/slip,http://ra.test/10.5555/slip\n", ["bad-url"]),
        (
            "10.5555/slip,https://a.example/\n10.5555/SLIP,https://b.example/\n",
            ["unchanged", "bad-row"],
        ),
    ],
)
def test_a_likely_slip_moves_nothing(press, content, codes):
    press.register(record("10.5555/slip", "https://a.example/"))

    assert (press.deposit(content.encode()).codes, target("10.5555/slip")) == (
        codes,
        "https://a.example/",
    )
