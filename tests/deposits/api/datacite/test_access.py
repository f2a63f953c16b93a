"""The rules that hold on every route hold on DataCite's too."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection, transaction
from django.test import Client
from django_otp.plugins.otp_totp.models import TOTPDevice

from metadata import costs, usage
from metadata.models import Draft, DraftChange, Version
from ra.handles.models import PrefixRecord, Profile
from ra.members.models import Account, ApiKey, Member, Prefix
from tests.deposits.api.datacite.calls import (
    DOI,
    URL,
    create,
    errors_in,
    post,
    post_text,
    post_url,
    post_xml,
    put,
    read,
    send,
)
from tests.support import datacite, stored
from tests.support.clients import PASSWORD, Depositor, basic, target

DRAFT, HIDDEN, NEW = "10.5555/draft", "10.5555/hidden", "10.5555/new"
WRITES = [
    lambda member: post(member, doi=NEW),
    lambda member: post(member, prefix="10.5555"),
    lambda member: post(member, **datacite.attributes(doi=NEW, url=URL, event="publish")),
    lambda member: put(member, url=f"{URL}/2"),
    lambda member: put(member, HIDDEN, event="publish"),
    lambda member: put(member, DRAFT, version="2"),
    lambda member: put(member, DRAFT, event="publish"),
    lambda member: member.client.delete(f"/dois/{DRAFT}"),
    lambda member: member.client.delete(f"/dois/{DOI}"),
    lambda member: member.client.get("/dois/random?prefix=10.5555"),
    lambda member: send(member, "POST", "/dois/validate", doi=HIDDEN),
    lambda member: post_xml(member, datacite.resource("<version>2</version>")),
    lambda member: post_xml(member, path="/mds/metadata/10.5555"),
    lambda member: post_url(member, url=f"{URL}/2"),
    lambda member: post_url(member, DRAFT),
    lambda member: post_text(member, f"/mds/media/{DOI}", f"text/csv={URL}"),
    lambda member: member.client.delete(f"/mds/metadata/{DOI}"),
    lambda member: member.client.delete(f"/mds/doi/{DRAFT}"),
]
READS = (
    "/dois/{}",
    "/dois/{}/activities",
    "/dois/{}/get-url",
    "/mds/metadata/{}",
    "/mds/doi/{}",
    "/mds/media/{}",
)


@pytest.fixture
def records(press):
    for name, event in ((DOI, "publish"), (HIDDEN, "register"), (DRAFT, None)):
        create(press, name, event, contentUrl=[URL])


def write_statuses(member):
    """Try every write, which must store nothing, and return the statuses."""

    def counts():
        return [model.objects.count() for model in (Version, Draft, DraftChange)]

    before = counts()
    statuses = [write(member).status_code for write in WRITES]
    assert counts() == before
    return statuses


def read_statuses(client, name):
    return [client.get(path.format(name)).status_code for path in READS]


def key_for(account, **fields):
    key = ApiKey(account=account, label="test", **fields)
    secret = key.generate()
    key.save()
    return secret


def test_the_owner_may_make_each_of_these_writes(records, press):
    for write in WRITES:
        with transaction.atomic():
            assert write(press).status_code in (200, 201, 204, 405)
            transaction.set_rollback(True)


def test_another_member_changes_nothing_and_cannot_tell_a_draft_from_a_free_name(records, rival):
    assert set(write_statuses(rival)) == {403, 404}
    assert read_statuses(rival.client, DOI) == [200, 200, 200, 200, 403, 200]
    assert read_statuses(rival.client, HIDDEN) == [404, 404, 404, 403, 403, 403]
    assert read_statuses(rival.client, DRAFT) == [404] * 6
    for ask in (put, post_url, lambda member, name: member.client.delete(f"/dois/{name}")):
        assert ask(rival, DRAFT).content.replace(b"draft is", b"new is") == ask(rival, NEW).content
    assert errors_in(put(rival), 403) == {None: "You are not authorized to access this resource."}
    assert post_xml(rival).text.startswith("Access is denied\n")


def test_no_login_and_a_session_change_nothing(records, press):
    for client in (Client(), press.browser):
        press.client = client

        assert set(write_statuses(press)) == {401}
        assert read_statuses(client, HIDDEN) == [404, 404, 404, 401, 401, 401]


@pytest.mark.parametrize("setting", ["suspended", "requires_signature"])
def test_a_member_that_may_not_write_can_still_read(records, press, setting):
    Member.objects.update(**{setting: True})

    assert set(write_statuses(press)) == {403}
    assert read_statuses(press.client, DRAFT) == read_statuses(press.client, HIDDEN) == [200] * 6


def test_a_key_is_held_to_its_prefix(records, press):
    other = Prefix.objects.create(prefix="10.7777", member=press.member)
    limited = Depositor(press.account, key_for(press.account, prefix=other))

    assert set(write_statuses(limited)) == {403, 404}
    assert 200 not in read_statuses(limited.client, HIDDEN) + read_statuses(limited.client, DRAFT)
    create(limited, "10.7777/a", "register")
    assert limited.client.get("/mds/doi").text == "10.7777/A"
    listed = limited.client.get("/dois?sort=name").json()["data"]
    assert [entry["id"] for entry in listed] == [DOI, "10.7777/a"]


def test_staff_with_a_second_factor_need_a_key_and_only_read(records):
    account = Account.objects.create_user("admin", password=PASSWORD, is_staff=True)
    TOTPDevice.objects.create(user=account, name="app")
    by_password, by_key = Depositor(account), Depositor(account, key_for(account))

    assert read_statuses(by_password.client, HIDDEN) == [403] * 6
    assert by_password.client.get("/dois").status_code == 403
    assert read_statuses(by_key.client, HIDDEN) == read_statuses(by_key.client, DRAFT) == [200] * 6
    assert set(write_statuses(by_password) + write_statuses(by_key)) == {403}


def test_an_account_with_no_member_reads_as_the_public(records):
    nobody = Depositor(Account.objects.create_user("nobody", password=PASSWORD))

    assert 200 not in read_statuses(nobody.client, HIDDEN) + read_statuses(nobody.client, DRAFT)
    assert nobody.client.get("/dois").json()["meta"]["total"] == 1


@pytest.mark.parametrize("path", ["/dois", f"/dois/{DOI}", f"/mds/doi/{DOI}"])
def test_wrong_passwords_are_throttled(press, client, settings, path):
    settings.RA_MAX_FAILED_LOGINS = 2

    answers = [client.get(path, headers=basic("press", "wrong")) for _ in range(3)]

    assert [answer.status_code for answer in answers] == [401, 401, 429]
    assert int(answers[2]["Retry-After"]) > 0


def test_only_public_answers_may_be_cached(records, press, client):
    assert "no-store" in press.client.get(f"/dois/{HIDDEN}")["Cache-Control"]
    assert "no-store" in press.client.get(f"/mds/metadata/{HIDDEN}")["Cache-Control"]
    public = client.get(f"/dois/{DOI}")
    assert public["Access-Control-Allow-Origin"] == "*"
    assert "Authorization" in public["Vary"]


@pytest.mark.parametrize("path", ["/dois", f"/dois/{DOI}/activities"])
def test_anonymous_lists_are_limited(records, press, client, settings, monkeypatch, path):
    monkeypatch.setattr("ra.members.rate_limits._WINDOW_SECONDS", 10**9)
    settings.RA_MAX_ANONYMOUS_REQUESTS = 2

    assert [client.get(path).status_code for _ in range(3)] == [200, 200, 429]
    assert press.client.get(path).status_code == 200


def test_anonymous_reads_of_a_large_record_are_metered(press, client, settings, monkeypatch):
    monkeypatch.setattr("ra.members.rate_limits._WINDOW_SECONDS", 10**9)
    settings.RA_MAX_ANONYMOUS_REQUESTS = 2
    text = {"description": "x" * 2 * costs.ORDINARY_BYTES, "descriptionType": "Methods"}
    create(press, descriptions=[text])

    assert client.get(f"/dois/{DOI}").status_code == 200
    for path in (f"/dois/{DOI}", "/dois"):
        assert client.get(path).json()["errors"][0]["status"] == "429"
        assert press.client.get(path).status_code == 200


def test_a_profiles_rules_hold_for_dois_and_not_for_drafts(press):
    profile = Profile.objects.create(name="Named", required_elements=["identifier"])
    PrefixRecord.objects.create(prefix=Prefix.objects.get()).profiles.add(profile)
    identifiers = [{"identifier": "T-1", "identifierType": "Local"}]
    assert post_xml(press).status_code == 201

    assert "Named" in errors_in(put(press, url=URL, event="publish"))["metadata"]
    assert post_url(press).status_code == 400
    assert target(DOI) is None
    assert put(press, url=URL, event="publish", identifiers=identifiers).status_code == 200
    assert "Named" in errors_in(put(press, identifiers=[]))["metadata"]
    assert post_xml(press).status_code == 400


def test_a_large_request_is_refused(records, press, settings):
    settings.RA_MAX_RECORD_BYTES = 2_000
    long = "x" * 2_000

    responses = [
        put(press, version=long),
        post_xml(press, datacite.resource(f"<version>{long}</version>")),
        post_url(press, url=f"{URL}/{long}"),
        post_text(press, f"/mds/media/{DOI}", f"text/csv={URL}/{long}"),
    ]

    assert [response.status_code for response in responses] == [413] * 4


@pytest.mark.parametrize("name", [DOI, DRAFT])
def test_small_updates_cannot_add_up_to_more_than_the_limit(records, press, settings, name):
    settings.RA_MAX_RECORD_BYTES = 2_000

    assert put(press, name, version="x" * 1_000).status_code == 200
    assert put(press, name, sizes=["x" * 1_000]).status_code == 413


def test_long_names_and_urls(press, settings):
    assert list(errors_in(post(press, doi="10.5555/" + "x" * settings.RA_MAX_DOI_BYTES))) == ["doi"]
    assert list(errors_in(put(press, url=URL + "x" * settings.RA_MAX_URL_LENGTH))) == ["url"]


def test_usage_counts_dois_and_not_drafts_and_the_audit_agrees(records, press):
    assert usage.owned_by(press.member) == 2

    for write in WRITES:
        write(press)

    assert usage.owned_by(press.member) == 3
    assert stored.audit() == []


def at_once(requests):
    """Send each request from a thread and a connection of its own, and return the responses."""
    barrier = Barrier(len(requests))

    def run(request):
        try:
            barrier.wait()
            return request(Depositor(Account.objects.get(username="press")))
        finally:
            connection.close()

    with ThreadPoolExecutor(len(requests)) as pool:
        return list(pool.map(run, requests))


@pytest.mark.parametrize(
    ("first", "meanwhile"), [("publish", "hide"), (None, None), (None, "publish")]
)
def test_concurrent_partial_updates_lose_nothing(transactional_db, press, first, meanwhile):
    create(press, event=first)
    sent = {"version": "2", "language": "en", "sizes": ["1 MB"], "url": f"{URL}/2"}
    updates = [{name: value} for name, value in sent.items()] + [{"event": meanwhile}]

    responses = at_once([lambda member, one=one: put(member, **one) for one in updates])

    assert [response.status_code for response in responses] == [200] * 5
    found = read(press.client)
    assert {name: found[name] for name in sent} == sent
    assert found["state"] == {"hide": "registered", None: "draft", "publish": "findable"}[meanwhile]
    assert stored.audit() == []


def test_of_concurrent_posts_of_one_name_one_wins(transactional_db, press):
    whole = datacite.attributes(url=URL)
    events = [None, "publish", None, "register"]

    responses = at_once(
        [lambda member, one=one: post(member, **whole, event=one) for one in events]
    )

    assert sorted(response.status_code for response in responses) == [201, 422, 422, 422]
    assert Draft.objects.count() + Version.objects.count() == 1
