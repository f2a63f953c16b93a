"""The routes under /mds/."""

import re
from urllib.parse import quote, unquote, urlencode

import pytest
from lxml import etree

from metadata.models import Version
from tests.deposits.api.datacite.calls import (
    DOI,
    URL,
    answer,
    create,
    post,
    post_text,
    post_url,
    post_xml,
    read,
)
from tests.support import datacite
from tests.support.clients import basic, target

METADATA, MEDIA = f"/mds/metadata/{DOI}", f"/mds/media/{DOI}"
AWKWARD_URL = "https://data.example.org/a+b%20c?x=1+2&doi=3&url=4"


@pytest.mark.parametrize("method", ["GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS"])
@pytest.mark.parametrize("path", ["/mds/metadata", METADATA, "/mds/doi/", f"/mds/doi/{DOI}", MEDIA])
def test_every_request_is_challenged(db, client, method, path):
    response = client.generic(method, path)

    assert response.status_code == 401
    assert response["WWW-Authenticate"].startswith("Basic ")


def test_a_wrong_password(press, client):
    response = client.get(METADATA, headers=basic("press", "wrong"))

    assert (response.status_code, response.text.splitlines()[0]) == (401, "Bad credentials")


def test_metadata_makes_a_draft_and_a_url_publishes_it(press):
    assert answer(press.client.get(METADATA)) == (404, "DOI is unknown to MDS")
    assert answer(press.client.get(f"/mds/doi/{DOI}")) == (404, "DOI not found")

    response = post_xml(press)
    assert answer(response) == (201, "OK (10.5555/TIDES)")
    assert response["Location"].endswith(METADATA)
    assert press.client.get(f"/mds/doi/{DOI}").status_code == 204
    assert press.client.get("/mds/doi").status_code == 204
    assert target(DOI) is None

    assert answer(post_url(press)) == (201, "OK")
    assert answer(press.client.get(f"/mds/doi/{DOI}")) == (200, URL)
    assert target(DOI) == URL
    assert read(press.client)["source"] == "mds"
    version = Version.objects.get()
    assert (version.account, version.channel) == (press.account, "datacite-mds")
    assert version.snapshot.source == datacite.resource()


def test_the_list_has_the_members_dois(press, rival):
    create(press)
    create(press, "10.5555/hidden", event="register")
    create(press, "10.5555/draft", event=None)
    create(rival, "10.6666/a")

    assert answer(press.client.get("/mds/doi")) == (200, "10.5555/TIDES\n10.5555/HIDDEN")


def test_the_path_replaces_the_identifier_or_has_one_generated(press):
    named = post_xml(press, datacite.resource(doi="(:tba)"), "/mds/metadata/10.5555/b")
    generated = post_xml(press, datacite.resource(doi=""), "/mds/metadata/10.5555")

    assert answer(named) == (201, "OK (10.5555/B)")
    name = re.fullmatch(r"OK \((10\.5555/\w{4}-\w{4})\)", generated.text)[1]
    served = etree.fromstring(press.client.get(f"/mds/metadata/{name}").content)
    assert served.findtext("{*}identifier").upper() == name


@pytest.mark.parametrize("show", [post_xml, post_url])
def test_a_hidden_doi_resolves_and_any_post_shows_it_again(press, client, show):
    create(press)

    assert answer(press.client.delete(METADATA)) == (200, "OK")
    assert (target(DOI), client.get(f"/dois/{DOI}").status_code) == (URL, 404)
    assert "<title>Tides</title>" in press.client.get(METADATA).text

    assert show(press).status_code == 201
    assert read(client)["state"] == "findable"


def test_only_a_draft_is_deleted(press):
    post_xml(press)
    create(press, "10.5555/b")

    assert answer(press.client.delete(METADATA)) == (200, "OK")
    assert answer(press.client.delete(f"/mds/doi/{DOI}")) == (200, "OK")
    assert press.client.get(METADATA).status_code == 404
    assert press.client.delete(METADATA).status_code == 404
    assert press.client.delete("/mds/doi/10.5555/b").status_code == 405


def test_a_url_needs_whole_metadata_first(press):
    assert post_url(press).status_code == 412
    post(press, doi=DOI)
    assert post_url(press).status_code == 412
    assert press.client.get(METADATA).status_code == 200

    post(press, doi="10.5555/b", titles=[{"title": "Tides"}])
    response = post_url(press, "10.5555/b")
    assert (response.status_code, "creators is missing" in response.text) == (400, True)


@pytest.mark.parametrize(
    "body",
    [
        f"doi={DOI}\nurl={AWKWARD_URL}",
        f"doi={DOI}\r\nurl={AWKWARD_URL}\r\n",
        f"\ufeff url = {AWKWARD_URL} \r\n\r\n doi = {DOI}",
        f"doi={DOI}\nurl={quote(AWKWARD_URL, safe='')}",
        f"doi={DOI}&url={AWKWARD_URL}",
        urlencode({"doi": DOI, "url": AWKWARD_URL, "testMode": "false"}),
        urlencode({"url": AWKWARD_URL, "doi": DOI}),
        f"doi={DOI}\r\nurl={AWKWARD_URL}".encode("utf-16"),
    ],
)
def test_a_url_is_stored_as_its_sender_meant_it(press, body):
    post_xml(press)

    assert answer(post_text(press, "/mds/doi", body)) == (201, "OK")
    assert target(DOI) == AWKWARD_URL


@pytest.mark.parametrize(
    ("path", "body", "words"),
    [
        ("/mds/doi", f"url={URL}", "param 'doi' required"),
        ("/mds/doi", f"doi={DOI}", "param 'url' required"),
        ("/mds/doi/10.5555/b", f"doi={DOI}\nurl={URL}", "doi parameter does not match"),
        ("/mds/doi", f"doi={DOI}\nurl={URL}\ndoi=10.5555/b\nurl={URL}", "more than one doi"),
        ("/mds/doi", f"doi={DOI}\nurl=example.org", "must start with https://"),
        ("/mds/metadata", "", "no body"),
        ("/mds/metadata", datacite.resource(publisher="<publisher/>"), "line 5"),
        ("/mds/metadata", datacite.resource(creators=""), "<creators>"),
        ("/mds/metadata", datacite.resource(doi="tides"), "not a DOI name"),
        (MEDIA, f"text/csv={URL}\nnonsense", "nonsense"),
        (MEDIA, f"csv={URL}", "not a media type"),
        (MEDIA, "text/html=javascript:alert(1)", "must start with https://"),
    ],
)
def test_faulty_input_is_a_400_that_says_why(press, path, body, words):
    before = create(press)

    response = post_text(press, path, body)

    assert (response.status_code, response["Content-Type"]) == (400, "text/plain; charset=utf-8")
    assert words in response.text
    assert read(press.client) == before


def test_another_format_is_a_415(press):
    response = post_xml(press, "<doi_batch/>")

    assert response.status_code == 415
    assert response.text.startswith("Metadata format not recognized\n")


@pytest.mark.parametrize("is_published", [False, True])
def test_every_media_line_is_kept(press, is_published):
    post_xml(press)
    if is_published:
        post_url(press)
    assert answer(press.client.get(MEDIA)) == (404, "No media for the DOI")

    lines = f"application/ld+json={URL}.old\r\ntext/csv;header=present={AWKWARD_URL}\r\n"
    assert answer(post_text(press, MEDIA, lines)) == (200, "OK")
    post_text(press, MEDIA, f"application/ld+json={URL}.new")
    post_url(press)
    post_xml(press, datacite.resource("<version>2</version>"))

    assert press.client.get(MEDIA).text.splitlines() == [
        f"text/csv;header=present={AWKWARD_URL}",
        f"application/ld+json={URL}.new",
    ]
    assert read(press.client)["contentUrl"] == [AWKWARD_URL, f"{URL}.new"]


def test_warnings_are_in_a_header_as_plain_text(press):
    original = '10.5555/é"\\<b>'
    create(press, original)
    post_xml(press)

    response = post_url(press)

    assert answer(response) == (201, "OK")
    assert re.fullmatch(r'299 - "[ !#-\[\]-~]+"', response["Warning"])
    assert original in unquote(response["Warning"])
