"""A DataCite update of a DOI that came in another format keeps what DataCite cannot express."""

import pytest
from msgspec.structs import replace

from metadata.writer import Writer, edits
from schemas.model.bibliographic import bibliographic
from tests.deposits.api.datacite.calls import attributes_in, create, encoded, put, read, warnings_in
from tests.metadata.states import actor_of
from tests.support import datacite, stored
from tests.support.batches import fixture, record

ARTICLE = "10.5555/jtr.2020.170"
OBJECTS = "?publisher=true&affiliation=true"


@pytest.fixture
def article(press):
    press.deposit(fixture("crossref-journal.xml"))
    description = stored.description(ARTICLE)
    assert description.parts.references
    assert description.work.containers
    return description


def test_only_the_sent_attribute_changes(press, article):
    response = put(press, ARTICLE, version="2", subjects=[{"subject": "tides"}])

    assert (attributes_in(response)["version"], warnings_in(response)) == ("2", [])
    after = stored.description(ARTICLE)
    assert [subject.text for subject in after.work.subjects] == ["tides"]
    assert replace(after.work, version="", subjects=article.work.subjects) == article.work
    assert after.parts == article.parts
    assert stored.audit() == []


@pytest.mark.parametrize("name", ["crossref-journal.xml", "every-element.xml"])
def test_sending_back_what_was_read_changes_nothing(press, name):
    for entry in press.deposit(fixture(name)).records:
        before = stored.handle(entry.doi).version

        response = put(press, entry.doi, **read(press.client, entry.doi, OBJECTS))

        assert response.status_code == 200, response.content
        assert stored.handle(entry.doi).version == before, entry.doi


def test_a_new_creator_and_relation_leave_the_others_whole(press, article):
    served = read(press.client, ARTICLE, OBJECTS)
    data = {"relatedIdentifier": "10.7777/d", "relatedIdentifierType": "DOI"}

    put(
        press,
        ARTICLE,
        creators=[*served["creators"], {"name": "Lee, Kim", "nameType": "Personal"}],
        relatedIdentifiers=[*served["relatedIdentifiers"], {**data, "relationType": "Requires"}],
    )

    after = stored.description(ARTICLE)
    others = tuple(person for person in after.work.contributors if person.family != "Lee")
    assert others == article.work.contributors
    assert read(press.client, ARTICLE)["creators"][-1]["name"] == "Lee, Kim"
    assert after.parts.relations[:-1] == (article.parts.relations or ())
    assert after.parts.relations[-1].target == "10.7777/d"


def test_clearing_the_relations_keeps_the_journal_and_the_references_and_says_so(press, article):
    response = put(press, ARTICLE, relatedIdentifiers=[], relatedItems=[])

    after = stored.description(ARTICLE)
    assert (after.work, after.parts.references) == (article.work, article.parts.references)
    assert set(warnings_in(response)) == {"partly-applied"}


@pytest.mark.parametrize("doi", [ARTICLE, "10.5555/kernel"])
@pytest.mark.parametrize(
    ("attribute", "value"),
    [
        ("titles", [{"title": "Waves"}]),
        ("publisher", "Sea Press"),
        ("publicationYear", 1999),
        ("language", "fr"),
        ("sizes", ["9 pages"]),
        ("descriptions", [{"description": "On waves.", "descriptionType": "Abstract"}]),
        ("rightsList", [{"rights": "Ours", "rightsUri": "https://example.org/terms"}]),
        ("fundingReferences", [{"funderName": "Sea Fund", "awardNumber": "7"}]),
    ],
)
def test_an_attribute_is_read_back_as_it_was_sent(press, article, doi, attribute, value):
    press.register(record("10.5555/kernel", volume=3, pages="10-12"))
    before = stored.description(doi)

    found = attributes_in(put(press, doi, **{attribute: value}))

    assert found[attribute] == value
    after = stored.description(doi)
    assert bibliographic(after.work).volume == bibliographic(before.work).volume != ""
    assert after.parts.references == before.parts.references


def test_xml_alone_replaces_the_record_but_keeps_its_references(press, article):
    put(press, ARTICLE, xml=encoded(datacite.resource()))

    after = stored.description(ARTICLE)
    assert (after.work.type, after.work.containers) == ("Dataset", ())
    assert after.parts.references == article.parts.references


def test_an_update_leaves_the_timestamp_so_a_repeated_file_does_not_undo_it(press):
    press.register(record("10.5555/a", timestamp=5))
    put(press, "10.5555/a", titles=[{"title": "Waves"}])

    assert press.send(record("10.5555/a", timestamp=5)).codes == ["unchanged"]
    assert read(press.client, "10.5555/a")["titles"][0]["title"] == "Waves"


def test_a_deposit_replaces_a_doi_that_came_by_rest(press):
    create(press, "10.5555/a")

    assert press.send(record("10.5555/a", timestamp=1)).codes == ["updated"]


def test_the_note_of_a_withdrawal_is_not_deposited_by_sending_it_back(press, client):
    create(press, "10.5555/a")
    Writer(actor_of(press)).apply_one(edits.withdrawal("10.5555/a", "Faulty gauge"))
    served = read(press.client, "10.5555/a")
    assert "Faulty gauge" in served["descriptions"][0]["description"]

    assert put(press, "10.5555/a", **{**served, "version": "2"}).status_code == 200

    work = stored.description("10.5555/a").work
    assert (work.version, work.descriptions, work.dates[1:]) == ("2", (), ())
    assert read(client, "10.5555/a")["url"].endswith("/metadata/10.5555/a")
