"""A record's answers have an ETag that changes whenever they do, and say who may keep them."""

import pytest

from metadata.formats import registry
from metadata.writer import edits
from tests.metadata.notices import PAPER, as_staff, notice, publish
from tests.metadata.search.asking import link
from tests.metadata.states import draft, hide
from tests.support.batches import article

HANDLE, WORK, DATACITE = (f"/{start}/{PAPER}" for start in ("api/handles", "works", "dois"))
PAGE, CSL = f"/metadata/{PAPER}", f"/metadata/{PAPER}?format=csl"
METADATA = [PAGE, CSL, f"/api/records/{PAPER}", WORK, f"/v1{WORK}/transform", DATACITE]
ROUTES = [HANDLE, *METADATA]


@pytest.fixture(autouse=True)
def paper(press):
    publish(press, article(PAPER))


def changed_by(client, change, paths=ROUTES):
    """The paths that no longer answer 304 to the tag that they gave before the change."""
    tags = {path: client.get(path)["ETag"] for path in paths}
    change()
    return [
        path
        for path, tag in tags.items()
        if client.get(path, headers={"If-None-Match": tag}).status_code != 304
    ]


@pytest.mark.parametrize("path", ROUTES)
def test_a_known_tag_gets_304_with_the_same_headers(client, path):
    first = client.get(path)
    tag = first["ETag"]
    headers = {name: value for name, value in first.items() if name != "Content-Type"}
    assert (first["Cache-Control"], first["Access-Control-Allow-Origin"]) == (
        "public, no-cache",
        "*",
    )
    assert client.head(path)["ETag"] == tag

    for known in (tag, f"W/{tag}", f'"a,b", W/"c",{tag}', "*"):
        for ask in (client.get, client.head):
            again = ask(path, headers={"If-None-Match": known})
            assert (again.status_code, again.content, dict(again.items())) == (304, b"", headers)
    for other in ('"other"', tag[:-2] + '"', tag.strip('"'), '"*"', ""):
        assert client.get(path, headers={"If-None-Match": other}).content == first.content


def test_each_format_has_its_own_tag_and_keeps_it(client):
    types = [offer.media_types[0] for offer in registry.FORMATS if offer.name != "onix"]

    def tags():
        answers = [client.get(PAGE, headers={"Accept": one}) for one in [*types, "text/xml"]]
        assert {answer["Vary"] for answer in answers} == {"Accept"}
        return [answer["ETag"] for answer in answers]

    assert len(set(tags())) == len(types) + 1
    assert tags() == tags()


def test_the_tag_follows_a_deposit(press, client):
    moved = article(PAPER, "https://press.example.org/b", title="Another title")

    assert changed_by(client, lambda: publish(press, moved, timestamp=101)) == ROUTES


def test_the_tag_follows_a_notice_and_a_withdrawal(press, client):
    with_status = METADATA[:4]

    assert changed_by(client, lambda: publish(press, notice()), with_status) == with_status
    assert changed_by(client, lambda: as_staff(edits.withdrawal(PAPER, "An error"))) == ROUTES


def test_the_tag_follows_the_works_that_cite_it(press, client):
    cites = f'<citation_list><citation key="a"><doi>{PAPER}</doi></citation></citation_list>'

    def cite():
        publish(press, article("10.5555/later", after=cites))
        link()

    changed = changed_by(client, cite)

    assert changed == [PAGE, WORK, f"/v1{WORK}/transform", DATACITE]


def test_the_tag_follows_hiding(press, client):
    assert changed_by(client, lambda: hide(press, PAPER)) == METADATA


def test_the_tag_follows_what_is_not_stored(client, settings):
    """As with a new release, the answer changes and the record does not."""
    assert changed_by(client, lambda: setattr(settings, "RA_NAME", "Other"), [PAGE]) == [PAGE]


def test_no_shared_cache_may_keep_an_answer_to_a_login(press, client):
    draft(press, "10.5555/sketch", "A sketch")

    assert {press.client.get(path)["Cache-Control"] for path in ROUTES[:-1]} == {
        "private, no-cache"
    }
    assert press.browser.get(PAGE)["Cache-Control"] == "private, no-cache"
    for path in (DATACITE, "/dois/10.5555/sketch"):
        own = press.client.get(path)
        assert {"private", "no-store"} <= set(own["Cache-Control"].split(", "))
    assert client.get(DATACITE)["Vary"] == "Accept, Authorization"
    assert client.get("/dois/10.5555/sketch", headers={"If-None-Match": "*"}).status_code == 404


@pytest.mark.parametrize("path", ROUTES)
def test_a_missing_name_is_not_kept(client, path):
    missing = client.get(path.replace("paper", "none"), headers={"If-None-Match": "*"})

    assert (missing.status_code, missing["Cache-Control"]) == (404, "no-store")
    assert "ETag" not in missing
