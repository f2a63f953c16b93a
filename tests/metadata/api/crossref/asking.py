"""Asks Crossref's REST API, and makes the small agency that most of its tests ask about."""

from django.test import Client

from deposits import tasks
from tests.metadata.notices import crossmark, update
from tests.support import datacite, onix
from tests.support.batches import article, batch, crossref, fixture, journal, record
from tests.support.clients import Depositor

ARTICLE, KERNEL, DATASET, ONIX = (
    f"10.5555/{suffix}" for suffix in ("jtr.2020.170", "kernel", "tides", "onix")
)
NOTICE, BOOK, PREPRINT = "10.5555/notice", "10.6666/book", "10.6666/preprint"
PARTS_OF_THE_JOURNAL = [f"10.5555/jtr{end}" for end in ("", ".12", ".12.3", ".2020.170.f1")]
EVERY_DOI = {ARTICLE, KERNEL, DATASET, ONIX, NOTICE, BOOK, PREPRINT, *PARTS_OF_THE_JOURNAL}

POSTED = f"""<posted_content type="preprint"><group_title>Ecology</group_title>
<contributors><person_name sequence="first" contributor_role="author"><surname>Quist</surname>
</person_name></contributors><titles><title>Algae at first sight</title></titles>
<posted_date><month>3</month><day>4</day><year>2019</year></posted_date>
<rel:program><rel:related_item><rel:intra_work_relation relationship-type="isPreprintOf"
identifier-type="doi">{ARTICLE}</rel:intra_work_relation></rel:related_item></rel:program>
<doi_data><doi>{PREPRINT}</doi><resource>https://rival.example.org/p</resource></doi_data>
</posted_content>"""


def fill():
    """Register EVERY_DOI, in all four formats and for two members. Return the members."""
    press, rival = Depositor.enrol("press", "10.5555"), Depositor.enrol("rival", "10.6666")
    science = {"journal": "Science", "issns": ["0036-8075"], "volume": 169, "pages": "635-641"}
    cites = f'<citation_list><citation key="a"><doi>{KERNEL}</doi></citation></citation_list>'
    corrects = crossmark(update(ARTICLE, "correction"))
    book = {"kind": "Book", "journal": "", "identifiers": [("ISBN13", "978-0-306-40615-7")]}
    water = {"title": "The structure of R&D water", "authors": ["Frank, Henry"], "date": "1970-08"}
    for member, content in (
        (press, batch(record("10.5555/KERNEL", **water, **science))),
        (press, fixture("crossref-journal.xml")),
        (press, datacite.batch_of(datacite.record(datacite.resource()))),
        (press, onix.message(onix.article(ONIX).replace("12345679", "20493630"))),
        (press, crossref(journal(article(NOTICE, before=corrects, after=cites)))),
        (rival, batch(record(BOOK, title="Water, a history", date="2001", **book))),
        (rival, crossref(POSTED)),
    ):
        assert set(member.deposit(content).codes) == {"added"}
    tasks.link_references()
    return press, rival


def message(path, kind=None, **parameters):
    response = Client().get(path, parameters)
    assert (response.status_code, response["Content-Type"]) == (200, "application/json"), (
        response.text
    )
    body = response.json()
    assert (body["status"], body["message-version"]) == ("ok", "1.0.0")
    assert kind in (None, body["message-type"])
    return body["message"]


def work(doi):
    return message(f"/works/{doi}", "work")


def dois(path="/works", **parameters):
    return [item["DOI"] for item in message(path, "work-list", **parameters)["items"]]


def refusal(path, status=400):
    """The fault's type and value, and its message."""
    response = Client().get(path)
    assert response.status_code == status, response.text
    body = response.json()
    kind = "validation-failure" if status == 400 else "resource-failure"
    assert (body["status"], body["message-type"]) == ("failed", kind)
    [fault] = body["message"]
    return fault["type"], fault["value"], fault["message"]


def is_not_found(path):
    response = Client().get(path)
    return (response.status_code, response.text) == (404, "Resource not found.")
