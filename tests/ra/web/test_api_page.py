"""The API's page can be read and used without JavaScript."""

from lxml import html

from tests.support.batches import record
from tests.support.pages import fields, words


def test_it_shows_every_operation_of_the_description(db, client):
    paths = client.get("/api/schema/").json()["paths"]
    page = client.get("/api/docs/")

    assert sorted(html.fromstring(page.content).xpath("//details/@id")) == sorted(
        operation["operationId"] for methods in paths.values() for operation in methods.values()
    )
    assert words(page, "//*[@id='mds_doi_one_put']//pre") == (
        "curl -u LOGIN:KEY -X PUT -H 'Content-Type: text/plain' --data-binary @FILE "
        "http://ra.test/mds/doi/DOI"
    )


def test_a_form_leads_to_the_answer(press, client):
    press.register(record("10.5555/a?b#c", title="Tides"))
    form = fields(client.get("/api/docs/"), "//*[@id='metadata']//form")

    answer = client.get("/api/docs/", form | {"doi": "10.5555/a?b#c", "format": "csl"}, follow=True)

    assert answer.redirect_chain == [("/metadata/10.5555/a%3Fb%23c?format=csl", 302)]
    assert answer.json()["title"] == "Tides"
    assert client.get("/api/docs/?try=deposits_create").status_code == 404
