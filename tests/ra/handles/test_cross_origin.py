"""Scripts on other sites may read the public routes, with headers of their own."""

import pytest

from tests.support.batches import record

ASKING = {
    "Origin": "https://reader.example",
    "Access-Control-Request-Method": "GET",
    "Access-Control-Request-Headers": "accept",
}


@pytest.mark.parametrize(
    "path",
    [
        "/10.5555/a",
        "/doi:10.5555/a",
        "/10.5555/none",
        "/doiRA/10.5555/a",
        "/ra/10.5555/a",
        "/api/prefixes",
        "/api/handles?prefix=10.5555",
        "/api/structure/10.5555/a",
        "/api/services/10.5555/a",
        "/api/records/10.5555/a",
        "/api/schema/",
        "/schemas/batch.xsd",
        "/pgp-key.asc",
    ],
)
def test_the_preflight_and_the_answer_allow_any_site(press, client, path):
    press.register(record("10.5555/a"))

    preflight = client.options(path, headers=ASKING)

    assert preflight.status_code in (200, 204)
    assert preflight.headers["Access-Control-Allow-Origin"] == "*"
    assert preflight.headers["Access-Control-Allow-Methods"] == "GET, HEAD, OPTIONS"
    assert "Accept" in preflight.headers["Access-Control-Allow-Headers"].split(", ")
    assert client.get(path).headers["Access-Control-Allow-Origin"] == "*"


def test_an_alias_can_be_followed_and_a_doi_cannot_be_posted_to(press, client):
    press.register(record("10.5555/a", extra='<value type="HS_ALIAS">10.9999/b</value>'))
    alias = client.get("/10.5555/a")

    assert (alias.status_code, alias.headers["Access-Control-Allow-Origin"]) == (301, "*")
    assert client.post("/10.5555/a").status_code == 405
