"""/works/{doi}, with its agency and its other formats."""

import json

import psycopg
import pytest
from django.utils import timezone
from lxml import etree

from metadata.api.crossref import work_json
from metadata.models import Declaration, Mirror
from metadata.writer import edits
from ra.handles.models import Handle
from schemas.names import to_path
from tests.metadata.api.crossref.asking import (
    ARTICLE,
    BOOK,
    DATASET,
    EVERY_DOI,
    KERNEL,
    NOTICE,
    ONIX,
    PREPRINT,
    dois,
    is_not_found,
    message,
    refusal,
    work,
)
from tests.metadata.notices import as_staff, notice, publish, update
from tests.metadata.states import draft, hide
from tests.support import datacite
from tests.support.batches import EXAMPLE, crossref, record

CSL = "application/vnd.citationstyles.csl+json"


def picked(fields, expected):
    return {name: fields.get(name) for name in expected}


def test_an_article_from_a_crossref_deposit(press):
    online = {"date-parts": [[2020, 12, 9]]}
    created = Handle.objects.named(ARTICLE).allocated_at
    expected = {
        "DOI": ARTICLE,
        "URL": f"https://doi.org/{ARTICLE}",
        "resource": {"primary": {"URL": "https://press.example.org/jtr/170?view=full&lang=en"}},
        "type": "journal-article",
        "publisher": "Press",
        "member": str(press.member.pk),
        "title": ["CO<sub>2</sub> uptake by <i>Ulva</i> &amp; kin at <math><mi>τ</mi></math>"],
        "subtitle": ["A field study"],
        "container-title": ["Journal of Tidal Research"],
        "short-container-title": ["J. Tidal Res."],
        "issued": online,
        "published-online": online,
        "published-print": None,
        "journal-issue": {"issue": "3", "published-print": {"date-parts": [[2021]]}},
        "volume": "12",
        "page": "101-118",
        "article-number": "e00170",
        "issn-type": [{"value": "1234-5679", "type": "print"}],
        "abstract": "<jats:p>Algae take up <jats:italic>more</jats:italic> at 5 &lt; t.</jats:p>",
        "editor": [{"given": "Wei", "family": "Chen", "sequence": "additional", "affiliation": []}],
        "relation": {
            "is-derived-from": [
                {"id-type": "doi", "id": "10.9999/readings", "asserted-by": "subject"}
            ]
        },
        "references-count": 2,
        "created": {
            "date-parts": [[created.year, created.month, created.day]],
            "date-time": f"{created:%Y-%m-%dT%H:%M:%SZ}",
            "timestamp": int(created.timestamp()) * 1000,
        },
    }
    fields = work(ARTICLE)

    assert picked(fields, expected) == expected
    person, group = fields["author"]
    assert (person["ORCID"], person["affiliation"][0]["id"][0]["id-type"]) == (
        "https://orcid.org/0000-0002-1825-0097",
        "ROR",
    )
    assert group == {"name": "The Shore Group, Ltd", "sequence": "additional", "affiliation": []}
    assert picked(fields["funder"][0], ["DOI", "award"]) == {
        "DOI": "10.13039/100000001",
        "award": ["SF-7"],
    }


@pytest.mark.parametrize(
    ("doi", "expected"),
    [
        (
            KERNEL,
            {
                "DOI": KERNEL,
                "type": "journal-article",
                "title": ["The structure of R&amp;D water"],
                "author": [
                    {"given": "Henry", "family": "Frank", "sequence": "first", "affiliation": []}
                ],
                "container-title": ["Science"],
                "ISSN": ["0036-8075"],
                "page": "635-641",
                "published-print": {"date-parts": [[1970, 8]]},
            },
        ),
        (BOOK, {"type": "book", "ISBN": ["9780306406157"], "publisher": "Rival", "ISSN": None}),
        (
            DATASET,
            {
                "type": "dataset",
                "publisher": "Coastal Data Archive",
                "issued": {"date-parts": [[2024]]},
                "container-title": [],
            },
        ),
        (
            ONIX,
            {
                "type": "journal-article",
                "publisher": "Pond Press",
                "container-title": ["Pond Studies"],
                "issn-type": [{"value": "2049-3630", "type": "electronic"}],
                "volume": "12",
                "issue": "3",
            },
        ),
        (
            PREPRINT,
            {
                "type": "posted-content",
                "subtype": "preprint",
                "group-title": "Ecology",
                "posted": {"date-parts": [[2019, 3, 4]]},
            },
        ),
        (f"{ARTICLE}.f1", {"type": "component", "title": [], "issued": {"date-parts": [[None]]}}),
    ],
)
def test_a_record_of_each_format(doi, expected):
    assert picked(work(doi), expected) == expected


def test_every_field_can_be_selected(press):
    everything = datacite.EVERYTHING.decode().partition("?>")[2]
    for content in (EXAMPLE, datacite.batch_of(datacite.record(everything))):
        assert set(press.deposit(content).codes) <= {"added", "updated"}
    items = message("/works", rows=100)["items"]

    assert {name for item in items for name in item} <= work_json.FIELDS
    assert "other" in {item["type"] for item in items}  # The example has a party.


def test_a_grant(press):
    press.deposit(
        crossref(
            """<grant xmlns="http://www.crossref.org/grant_id/0.1.1"><project>
<project-title>Kelp</project-title><investigators><person role="lead_investigator">
<givenName>Ada</givenName><familyName>Okafor</familyName></person></investigators>
<award_amount currency="EUR">1500.5</award_amount><funding funding-type="grant">
<funder-name>Sea Fund</funder-name><funder-id>https://doi.org/10.13039/100000001</funder-id>
</funding><award-dates start-date="2021-02-03"/></project><award-number>K-1</award-number>
<doi_data><doi>10.5555/grant</doi><resource>https://a.example/g</resource></doi_data></grant>"""
        )
        .replace(b"http://www.crossref.org/schema/5.3.1", b"http://www.crossref.org/grant_id/0.1.1")
        .replace(b'version="5.3.1"', b'version="0.1.1"')
    )
    grant = work("10.5555/grant")
    [project] = grant["project"]

    assert (grant["type"], grant["award"]) == ("grant", "K-1")
    assert grant["issued"] == project["award-start"] == {"date-parts": [[2021, 2, 3]]}
    assert project["award-amount"] == {"amount": 1500.5, "currency": "EUR"}
    assert project["lead-investigator"][0]["family"] == "Okafor"
    assert project["funding"][0]["funder"]["DOI"] == "10.13039/100000001"


def test_references_have_their_matches_and_count_as_citations(press):
    matched, unmatched = work(ARTICLE)["reference"]

    assert matched == {
        "key": "r1",
        "journal-title": "Science",
        "author": "Frank",
        "volume": "169",
        "first-page": "635",
        "year": "1970",
        "DOI": "10.5555/KERNEL",
        "doi-asserted-by": "crossref",
    }
    assert unmatched == {"key": "r2", "unstructured": "Okafor A (2019) Notes on foam."}
    assert work(NOTICE)["reference"][0]["doi-asserted-by"] == "publisher"
    assert work(KERNEL)["is-referenced-by-count"] == 2
    hide(press, KERNEL)
    assert "DOI" not in work(ARTICLE)["reference"][0]


def test_only_the_owners_notices_update_a_work(rival):
    publish(rival, notice(update(ARTICLE), doi="10.6666/claim"))
    [to], [by] = work(NOTICE)["update-to"], work(ARTICLE)["updated-by"]

    assert (to["DOI"], to["label"], to["updated"]["date-time"]) == (
        ARTICLE,
        "Correction",
        "2022-02-01T00:00:00Z",
    )
    assert by == {**to, "DOI": NOTICE}


def test_a_withdrawn_doi_and_an_alias_say_so():
    as_staff(edits.withdrawal(DATASET, "It was lost."))
    as_staff(edits.alias(ONIX, ARTICLE))

    assert picked(work(DATASET), ["status", "resource"]) == {
        "status": {"type": "withdrawn", "status-description": [{"description": "It was lost."}]},
        "resource": {"primary": {"URL": f"http://ra.test/metadata/{DATASET}"}},
    }
    assert work(ONIX)["alias-of"] == ARTICLE
    assert set(dois()) == EVERY_DOI


def test_what_is_not_public_or_not_ours_is_not_found(press):
    draft(press, "10.5555/draft", "A draft")
    hide(press, DATASET)
    mirrored = Declaration.objects.get(name=BOOK)
    mirrored.id, mirrored.handle, mirrored.name = 10**12, None, "10.7777/far"
    mirrored.mirror = Mirror.objects.create(url="https://other.example/oai")
    mirrored.mirrored_key, mirrored.agency = "10.7777/FAR", "10.7777/ra"
    mirrored.changed_at = timezone.now()
    mirrored.save()

    for doi in ("10.5555/draft", DATASET, "10.7777/far", "10.5555/none", "nonsense"):
        assert is_not_found(f"/works/{doi}")
        assert is_not_found(f"/works/{doi}/transform/application/x-bibtex")
    assert set(dois()) == EVERY_DOI - {DATASET}
    assert message("/works/10.7777/far/agency")["agency"]["id"] == "10.7777/ra"
    assert is_not_found("/works/10.5555/draft/agency")


def test_a_name_in_any_form(press):
    names = ["10.5555/É/a?b#c;<1>", "10.5555/x/agency", "10.5555/y/transform/a/b", "10.5555/z/"]
    press.register(*map(record, names))

    assert [work(to_path(name))["DOI"] for name in names] == names
    assert message("/works/10.5555/x/agency/agency")["DOI"] == "10.5555/x/agency"
    for form in ("10.5555%2FKernel", f"doi:{KERNEL}", f"https://doi.org/{KERNEL}"):
        assert message(f"/v1/works/{form}", mailto="a@example.org")["DOI"] == KERNEL


def test_the_agency(settings):
    settings.RA_NAME = "Coast Registry"

    assert message("/works/10.5555/KERNEL/agency", "work-agency") == {
        "DOI": KERNEL,
        "agency": {"id": "coast-registry", "label": "Coast Registry"},
    }


@pytest.mark.parametrize(
    ("media_type", "start"),
    [
        ("application/x-bibtex", "@article{"),
        ("application/x-research-info-systems", "TY  - JOUR"),
        ("application/rdf+xml", "<?xml"),
        ("text/turtle", "@prefix"),
        ("application/vnd.crossref.unixref+xml", "<?xml"),
    ],
)
def test_a_format_by_its_path_or_by_accept(client, media_type, start):
    by_path = client.get(f"/works/{KERNEL}/transform/{media_type}")
    by_accept = client.get(f"/works/{KERNEL}/transform", headers={"Accept": media_type})

    assert by_path["Content-Type"].startswith(media_type)
    assert by_path.text.startswith(start)
    assert (by_accept.text, by_accept["Vary"]) == (by_path.text, "Accept")


def test_a_citation_in_a_style(client):
    text = client.get(f"/works/{KERNEL}/transform/text/x-bibliography?style=ieee").text

    assert text.startswith("[1] H. Frank")


@pytest.mark.parametrize("accept", [CSL, "*/*", "", "text/html,*/*;q=0.8"])
def test_csl_is_the_work_with_one_title(client, accept):
    fields = json.loads(client.get(f"/works/{KERNEL}/transform", headers={"Accept": accept}).text)
    expected = {"type": "journal-article", "container-title": "Science", "ISSN": ["0036-8075"]}

    assert picked(fields, expected) == expected
    assert fields["title"] == work(KERNEL)["title"][0]


def test_a_format_that_cannot_be_given(press):
    press.register(record("10.5555/film", kind="Film", journal=""))
    unixsd = "/works/{}/transform/application/vnd.crossref.unixsd+xml".format

    assert "application/x-bibtex" in refusal(f"/works/{KERNEL}/transform/image/png", 406)[2]
    assert "no place for the type Film" in refusal(unixsd("10.5555/film"), 406)[2]
    assert etree.fromstring(press.client.get(unixsd(KERNEL)).content).tag.endswith("_result")


def test_an_ordinary_work_takes_one_statement(monkeypatch):
    statements = []
    execute = psycopg.Cursor.execute

    def counted(cursor, statement, *arguments, **options):
        statements.append(statement)
        return execute(cursor, statement, *arguments, **options)

    monkeypatch.setattr(psycopg.Cursor, "execute", counted)
    assert work(NOTICE)["DOI"] == NOTICE
    assert len(statements) == 1
