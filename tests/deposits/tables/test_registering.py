"""POST /deposits?as=records: what a row registers, what it updates, and what it leaves alone."""

import re

import pytest
from django.core.management import call_command

from deposits.intake import storing
from deposits.models import Batch
from deposits.worker import pipeline, progress
from metadata.drafts import suffixes
from metadata.models import OutdatedBatch
from ra.handles.models import Handle
from ra.members.authentication import Caller
from tests.metadata.states import draft
from tests.schemas.workbooks import workbook
from tests.support.batches import batch, fixture, record
from tests.support.clients import target
from tests.support.tables import ARTICLE, ORCID, grid, new, table

DEPOSITED = "10.5555/jtr.2020.170"


def send(press, *rows, query=""):
    return press.deposit(table(*rows), f"?as=records{query}")


def work_of(client, doi):
    return client.get(f"/api/records/{doi}").json()["work"]


def names_in(log):
    return [line.doi for line in log.records]


def test_a_row_registers_all_that_it_states(press, client):
    line = press.deposit(workbook(grid(ARTICLE)), "?as=records").only

    assert (line.status, line.code, line.message, line.line) == (
        *("Success", "added", "Successfully added", 2),
    )
    assert target(ARTICLE["DOI"]) == ARTICLE["URL"]
    assert work_of(client, ARTICLE["DOI"]) == {
        "type": "JournalArticle",
        "source": "table",
        "titles": [
            {"text": "CO<sub>2</sub> in ponds, &amp; p&lt;0.05", "subtitle": "A year of readings"}
        ],
        "contributors": [
            {
                "family": "Carberry",
                "given": "Josiah",
                "roles": ["author"],
                "identifiers": [{"scheme": "ORCID", "value": f"https://orcid.org/{ORCID}"}],
                "affiliations": [{"name": "Brown University"}, {"name": "Pond Lab"}],
            },
            {"family": "Müller", "given": "Zoë", "roles": ["author"]},
            {"name": "Ponds, Inc.", "organization": True, "roles": ["author"]},
            {"family": "Okafor", "given": "Ada", "roles": ["editor"]},
        ],
        "descriptions": [
            {"text": "<p>We measured.</p><p>We found little.</p>", "kind": "abstract"}
        ],
        "dates": [{"kind": "published", "value": "2020-04-25"}],
        "language": "en",
        "subjects": [{"text": "ponds"}, {"text": "carbon dioxide"}],
        "publishers": [{"name": "Pond Press"}],
        "containers": [
            {
                "type": "Journal",
                "titles": [{"text": "Pond Ecology"}],
                "identifiers": [{"scheme": "ISSN", "value": "0036-8075"}],
            }
        ],
        "volume": "12",
        "issue": "3",
        "first_page": "101",
        "last_page": "118",
        "article_number": "e7",
        "funding": [
            {
                "funder": "Pond Trust",
                "identifiers": ["https://ror.org/02mhbdp94"],
                "awards": ["PT-17"],
            },
            {"funder": "Rain Fund", "awards": ["RF-4"]},
        ],
        "licences": [{"url": "https://creativecommons.org/licenses/by/4.0/"}],
    }
    for name in ("kernel", "crossref", "datacite-json", "bibtex"):
        assert client.get(f"/metadata/{ARTICLE['DOI']}?format={name}").status_code == 200, name
    assert send(press, ARTICLE).codes == ["unchanged"]


def test_a_chapter_takes_its_type_and_its_editors_from_its_book(press, client):
    send(press, new(1, Book="Small Waters", Editors="Li, Wei", ISBN="978-0-306-40615-7"))

    cited = client.get("/metadata/10.5555/w1?format=csl").json()

    assert [cited[key] for key in ("type", "container-title", "editor", "publisher")] == [
        *("chapter", "Small Waters", [{"family": "Li", "given": "Wei"}], "Press")
    ]


def test_an_update_keeps_all_that_its_row_does_not_state(press, client):
    press.deposit(fixture("crossref-journal.xml"))
    before, handle = work_of(client, DEPOSITED), Handle.objects.named(DEPOSITED)
    authors = [one for one in before["contributors"] if "family" in one]
    same_names = "; ".join(
        f"{one['family']}, {one.get('given', '')}" if "family" in one else f"{{{one['name']}}}"
        for one in before["contributors"]
        if "author" in one["roles"]
    )
    row = {"DOI": DEPOSITED.upper(), "Title": "", "Authors": same_names, "Pages": "1-9"}

    assert send(press, row).codes == ["updated"]

    assert any(one.get("affiliations") for one in authors)
    assert work_of(client, DEPOSITED) == before | {"first_page": "1", "last_page": "9"}
    after = Handle.objects.named(DEPOSITED)
    assert (after.timestamp, after.url) == (handle.timestamp, handle.url)
    assert set(press.deposit(fixture("crossref-journal.xml")).codes) == {"unchanged"}
    OutdatedBatch.objects.create(batch_id=Batch.objects.get(as_records=True).pk)
    call_command("reread", "--all")
    assert work_of(client, DEPOSITED)["last_page"] == "9"


def test_a_kernel_record_can_be_updated_too(press, client):
    press.register(record("10.5555/a", title="Old"))

    send(press, {"DOI": "10.5555/a", "Title": "New", "Abstract": "Short."})

    assert "<value>New</value>" in client.get("/metadata/10.5555/a?format=kernel").text
    assert work_of(client, "10.5555/a")["descriptions"][0]["text"] == "<p>Short.</p>"


def test_only_the_word_remove_removes(press, client):
    send(press, ARTICLE)
    needed = {name: ARTICLE[name] for name in ("DOI", "URL", "Type", "Title")}

    assert send(press, dict.fromkeys(ARTICLE, "") | needed).codes == ["unchanged"]
    assert send(press, needed | {"Title": "[remove]"}).codes == ["bad-cell"]
    assert send(press, dict.fromkeys(ARTICLE, "[Remove]") | needed).codes == ["updated"]

    assert {key for key, value in work_of(client, ARTICLE["DOI"]).items() if value} == {
        *("type", "source", "titles")
    }


def test_people_and_funders_keep_what_a_cell_does_not_repeat(press, client):
    send(press, ARTICLE)
    doi = {"DOI": ARTICLE["DOI"]}

    send(press, doi | {"Authors": "Li, Wei; Carberry, Josiah", "Funder": "Rain Fund; Sun Fund"})
    work = work_of(client, ARTICLE["DOI"])

    li, carberry, editor = work["contributors"]
    assert (len(li), len(carberry["affiliations"]), editor["family"]) == (3, 2, "Okafor")
    assert carberry["identifiers"][0]["value"].endswith(ORCID)
    assert work["funding"] == [{"funder": "Rain Fund", "awards": ["RF-4"]}, {"funder": "Sun Fund"}]
    assert "cannot tell whose" in send(press, doi | {"Award": "A; B; C"}).only.message
    send(press, doi | {"Authors": "Carberry, Joan", "Award": "; S-1"})
    work = work_of(client, ARTICLE["DOI"])
    assert work["contributors"][0] == {"family": "Carberry", "given": "Joan", "roles": ["author"]}
    assert work["funding"] == [{"funder": "Rain Fund"}, {"funder": "Sun Fund", "awards": ["S-1"]}]


def test_each_row_stands_alone(press, rival):
    rival.register(record("10.6666/theirs"))
    draft(press, "10.5555/w5", "Reserved")
    rows = [new(1, URL=""), new(2, "10.6666/theirs"), new(3, "10.6666"), new(4, Date="x"), new(5)]

    log = send(press, *rows)

    assert [(line.line, line.code) for line in log.records] == [
        *(
            (2, "missing-cell"),
            (3, "not-owner"),
            (4, "foreign-prefix"),
            (5, "bad-date"),
            (6, "added"),
        )
    ]
    assert (log.records[3].path, target("10.5555/w4")) == ("Date", None)


def test_as_decides_how_a_table_is_read_and_leaves_xml_alone(press):
    content = table(new(1, Autors="Li, Wei"), new(2))

    as_urls = press.deposit(content)
    as_records = press.post("/deposits?as=records&format=json", content).getvalue().decode()

    assert as_urls.codes == ["unknown-doi"] * 2
    assert as_urls.root.get("notes").startswith('The columns "Title" and "Autors" were ignored.')
    assert as_urls.content.count(b"as=records") == 1
    assert ("(did you mean Authors?)" in as_records, '"added_count": 2' in as_records) == (
        True,
        True,
    )
    assert press.deposit(batch(record("10.5555/x")), "?as=records").codes == ["added"]
    assert press.post("/deposits?as=record", content).status_code == 400


def test_generated_names_are_those_of_the_preview_and_of_a_corrected_file(press):
    rows = [new(n, "10.5555", URL="https://a.example/issue") for n in range(3)]
    rows.append(new(3, "10.5555/"))

    previewed = names_in(send(press, *rows, query="&dry_run=1"))
    first = send(press, rows[0], rows[1] | {"Date": "x"}, *rows[2:])
    again = send(press, rows[3] | {"Volume": "2"}, *rows[:3])

    assert all(re.fullmatch(r"10\.5555/\w{4}-\w\w\d\d", name) for name in previewed)
    assert names_in(first) == [previewed[0], "10.5555", *previewed[2:]]
    assert names_in(again) == [previewed[3], *previewed[:3]]
    assert again.codes == ["updated", "unchanged", "added", "unchanged"]
    assert Handle.objects.filter(owner=press.member).count() == 4


def test_a_generated_name_never_replaces_another_work(press, monkeypatch):
    editorial = new(1, "10.5555", Title="Editorial", Journal="Ponds", Issue="1")
    name = send(press, editorial).only.doi

    other_issue = send(press, editorial | {"Issue": "2"}).only
    retitled = send(press, editorial | {"Title": "Foreword"}, query="&dry_run=1").only
    taken = iter([name.partition("/")[2], "free"])
    monkeypatch.setattr(suffixes, "suffix_from", lambda digest: next(taken))

    assert (other_issue.code, name in other_issue.message) == ("bad-row", True)
    assert (retitled.code, retitled.warnings) == ("added", ["shared-url"])
    assert send(press, new(2, "10.5555")).only.doi == "10.5555/free"


def test_a_resumed_batch_is_read_the_same_way_and_gives_the_same_names(
    press, settings, monkeypatch
):
    settings.RA_CHUNK_RECORDS = 2
    rows = [new(n, "10.5555") for n in range(5)]
    previewed = names_in(send(press, *rows, query="&dry_run=1"))
    record_outcomes = progress.record

    def fail_in_the_second_chunk(stored, outcomes):
        if stored.done:
            raise RuntimeError
        record_outcomes(stored, outcomes)

    with monkeypatch.context() as patched:
        patched.setattr(progress, "record", fail_in_the_second_chunk)
        number = send(press, *rows, query="&wait=0").id
    assert Batch.objects.get(pk=number).done == 2
    pipeline.process(number)

    assert (names_in(press.log(number)), press.log(number).codes) == (previewed, ["added"] * 5)
    call_command("audit")


def test_a_table_that_is_run_again_does_not_undo_a_later_one(press):
    first = send(press, new(1), new(2)).id
    send(press, new(1, Title="Newer"))

    again = storing.accept_again(Caller(press.account), Batch.objects.get(pk=first))

    assert press.log(again.pk).codes == ["superseded", "unchanged"]


@pytest.mark.parametrize(
    ("timestamp", "warnings"),
    [
        (20200101120000, ["replaces-newer"]),
        (1577880000, ["replaces-newer"]),
        (20990101120000, []),
        (7, []),
    ],
)
def test_a_file_that_is_older_than_a_tables_change_is_warned(press, timestamp, warnings):
    press.register(record("10.5555/a"), record("10.5555/b"), timestamp=5)
    send(press, {"DOI": "10.5555/a", "Abstract": "Added since."})

    log = press.send(record("10.5555/a"), record("10.5555/b"), timestamp=timestamp)
    later = press.send(record("10.5555/a"), timestamp=timestamp + 1)

    assert [line.warnings for line in log.records] == [warnings, []]
    assert ("restore version 2" in log.records[0].message) == bool(warnings)
    assert (log.codes, later.only.warnings) == (["updated"] * 2, [])
