"""The `datacite` package against a running site, with only its address changed."""

import pytest
from datacite import DataCiteMDSClient, DataCiteRESTClient, errors

from tests.support import datacite
from tests.support.clients import PASSWORD
from tests.support.sites import Site

pytestmark = pytest.mark.slow

URL = "https://data.example.org/a+b?c=d"


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


def rest_client(site):
    return DataCiteRESTClient("press", PASSWORD, "10.5555", url=site.url)


def metadata():
    return {key: value for key, value in datacite.attributes().items() if key != "doi"}


def is_public(site, doi):
    return site.get(f"/dois/{doi}").status_code == 200


def test_mds(site):
    client = DataCiteMDSClient("press", PASSWORD, "10.5555", url=f"{site.url}/mds")
    doi = "10.5555/mds"
    with pytest.raises(errors.DataCiteNotFoundError):
        client.metadata_get(doi)
    with pytest.raises(errors.DataCitePreconditionError):
        client.doi_post(doi, URL)
    with pytest.raises(errors.DataCiteBadRequestError, match="creators"):
        client.metadata_post(datacite.resource(doi=doi, creators=""))
    with pytest.raises(errors.DataCiteForbiddenError):
        client.metadata_post(datacite.resource(doi="10.6666/a"))

    assert client.metadata_post(datacite.resource(doi=doi)) == "OK (10.5555/MDS)"
    with pytest.raises(errors.DataCiteNoContentError):
        client.doi_get(doi)
    assert client.doi_post(doi, URL) == "OK"
    assert client.doi_get(doi) == site.target(doi) == URL

    client.metadata_post(datacite.resource("<version>Marée 2</version>", doi=doi))
    assert "<version>Marée 2</version>" in client.metadata_get(doi)
    media = {"text/csv": f"{URL}&as=csv", "application/pdf": f"{URL}&as=pdf"}
    assert client.media_post(doi, media) == "OK"
    assert client.media_get(doi) == media

    assert is_public(site, doi)
    assert client.metadata_delete(doi) == "OK"
    assert (is_public(site, doi), site.target(doi)) == (False, URL)


def test_rest(site):
    client = rest_client(site)

    doi = client.draft_doi()
    assert client.update_doi(doi, metadata(), URL)["state"] == "draft"
    assert site.target(doi) is None
    assert client.show_doi(doi)["state"] == "findable"
    assert client.update_url(doi, f"{URL}2") == client.get_doi(doi) == site.target(doi) == f"{URL}2"
    client.update_doi(doi, {"version": "2"})
    found = client.get_metadata(doi)
    assert (found["version"], found["titles"]) == ("2", [{"title": "Tides"}])
    assert client.hide_doi(doi)["state"] == "registered"
    assert not is_public(site, doi)

    assert is_public(site, client.public_doi(metadata(), URL, "public"))
    private = client.private_doi(metadata(), URL)
    assert (is_public(site, private), site.target(private)) == (False, URL)

    draft = client.draft_doi(metadata(), "10.5555/draft")
    client.delete_doi(draft)
    with pytest.raises(errors.DataCiteNotFoundError):
        client.get_metadata(draft)
    with pytest.raises(errors.DataCiteError, match="Method not allowed"):
        client.delete_doi(doi)
    with pytest.raises(errors.DataCiteUnauthorizedError):
        DataCiteRESTClient("press", "wrong", "10.5555", url=site.url).draft_doi()


def test_a_body_in_chunks(site):
    xml = datacite.resource(doi="10.5555/chunks").encode()

    assert site.post("/mds/metadata", iter([xml[:50], xml[50:]])).text == "OK (10.5555/CHUNKS)"


def test_every_state_comes_back_from_a_backup(site, tmp_path):
    client = rest_client(site)
    dois = [
        client.draft_doi(metadata()),
        client.private_doi(metadata(), URL),
        client.public_doi(metadata(), URL),
    ]
    site.ra("audit")
    site.ra("backup", tmp_path / "agency.backup")

    with Site() as restored:
        restored.ra("restore", tmp_path / "agency.backup")
        restored.serve()

        for doi in dois:
            assert rest_client(restored).get_metadata(doi) == client.get_metadata(doi)
