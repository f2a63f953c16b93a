"""Today's code takes over what a release stored, and loses nothing.

These tests use only HTTP and the `ra` command, so they hold however the code is arranged.
"""

import re

import pytest
from django_otp.oath import totp

from tests.compatibility import answers, files
from tests.compatibility.arrangements import ARRANGEMENTS, reread, settle
from tests.compatibility.browser import Browser
from tests.compatibility.comparing import CORRECTIONS, differences
from tests.compatibility.legacy import SHARED_SETTINGS, codes_for
from tests.compatibility.recoveries import RECOVERIES, REINDEXED
from tests.compatibility.unfinished import IN_TRANSFER, PARTLY_APPLIED
from tests.support.batches import article, batch, crossref, journal, record
from tests.support.clients import PASSWORD
from tests.support.pages import words
from tests.support.sites import Site, eventually
from tests.support.smtp import MailServer

pytestmark = pytest.mark.compatibility

# What is stored and has no API: the login, the page, and words that it must show.
PAGES = [
    ("press", "/portal/failures", "10.5555/bad-url"),
    ("press", "/portal/keys", "Limited"),
    ("press", "/portal/colleagues", "new@press.example.org"),
    ("press", "/portal/prefixes", "10.8100"),
    ("press", "/portal/moves", "wrong.example.org"),
    ("press", "/portal/statistics", "10.5555/never-registered"),
    ("press", "/portal/dois/10.5555/restored", "Restored version 1"),
    ("press", "/metadata/10.5555/withdrawn", "Published twice."),
    ("press", "/api/dictionary", "A talk in episodes."),
    ("rival", "/portal/prefixes", "A book series"),
    ("admin", "/admin/metadata/conflict/?state=open", "10.5555/twin.5"),
    ("admin", "/admin/metadata/conflict/?state=settled", "10.5555/twin.3"),
    ("admin", "/admin/members/member/?suspended__exact=1", "Lapsed"),
    ("admin", "/admin/members/prefixblock/", "9 of 10"),
    ("admin", "/admin/deposits/mail/?state__exact=refused", "gone@press.example.org"),
    ("admin", "/admin/admin/logentry/", "Lowered the timestamp to 50"),
    ("manager", "/admin/deposits/transfer/", "Chosen DOIs to Rival"),
]


@pytest.fixture(scope="module", params=ARRANGEMENTS, ids=lambda arrange: arrange.__name__)
def arrangement(request):
    return request.param


@pytest.fixture(scope="module")
def upgraded(arrangement, legacy):
    """Today's site, its mail server, and its answers from before any test has changed it."""
    with MailServer() as mail, Site(RA_EMAIL_URL=mail.url, **SHARED_SETTINGS) as site:
        arrangement(site, legacy)
        settle(site)
        yield site, mail, answers.ask(site, legacy.credentials, list(legacy.answers))


@pytest.fixture
def site(upgraded):
    return upgraded[0]


@pytest.fixture
def browsers(site, legacy):
    """The browsers that were signed in before the upgrade, by login."""
    return {login: Browser(site, cookies) for login, cookies in legacy.credentials.cookies.items()}


@pytest.mark.parametrize("topic", answers.TOPICS)
def test_the_answers_are_the_same(upgraded, arrangement, legacy, topic):
    _, _, today = upgraded
    corrections = CORRECTIONS + REINDEXED
    if arrangement is reread:
        corrections += RECOVERIES
    found = []
    for request, old in legacy.answers.items():
        if request.topic == topic:
            found += differences(request.path, old, today[request], corrections)

    assert not found, f"{len(found)} differences:\n" + "\n".join(found[:100])


def record_in(found, doi):
    return found[answers.Request("records", f"/api/records/{doi}")]["body"]


def test_the_reread_alone_recovers_what_the_release_dropped(upgraded, arrangement):
    funded, chapter, verified = (
        record_in(upgraded[2], f"10.5555/{suffix}")["work"] for suffix in ("f1", "c28.3", "o1")
    )

    found = {
        "funder": funded["funding"][0].get("funder"),
        "editors": [one["family"] for one in chapter["containers"][0].get("contributors", [])],
        "authenticated": verified["contributors"][0]["identifiers"][0].get("authenticated"),
    }
    if arrangement is reread:
        assert found == {
            "funder": "Garden Research Trust",
            "editors": ["Marsh", "Fenn"],
            "authenticated": True,
        }
    else:
        assert found == {"funder": None, "editors": [], "authenticated": None}


def test_edits_in_the_portal_are_kept(upgraded, arrangement):
    article, kernel = (record_in(upgraded[2], f"10.5555/{s}") for s in ("jtr.2020.170", "edited"))

    holder = article["work"]["containers"][0] if arrangement is reread else article["work"]
    assert (holder["issue"], kernel["title"]) == ("3a", "Edited by hand")


def test_only_records_that_harvesters_would_find_changed_are_dated_anew(
    upgraded, arrangement, legacy
):
    corrected, alike = ["c26", "f1"], ["valid", "edited", "form", "Water.1970"]

    dated = [
        suffix
        for suffix in corrected + alike
        if record_in(upgraded[2], f"10.5555/{suffix}")["changed"]
        != record_in(legacy.answers, f"10.5555/{suffix}")["changed"]
    ]
    assert dated == (corrected if arrangement is reread else [])


@pytest.mark.parametrize(("login", "path", "expected"), PAGES)
def test_old_sessions_see_what_was_stored(browsers, login, path, expected):
    assert any(expected in page.text for page in browsers[login].pages(path))


def test_every_version_opens(browsers, legacy):
    for path, login in legacy.version_pages:
        browsers[login].get(path)

    page = browsers["press"].get("/portal/versions/2/10.5555/restored")
    assert "First thoughts" in words(page, "//del")
    assert "Second thoughts" in words(page, "//ins")


def test_passwords_and_keys_keep_their_rights(site, legacy):
    def status(secret):
        return site.get("/deposits/1", auth=("press", secret)).status_code

    credentials = legacy.credentials
    assert (status(PASSWORD), status(credentials.keys["press"])) == (200, 200)
    assert (status("wrong"), status(credentials.revoked_key)) == (401, 401)
    both = batch(record("10.5555/by-key"), record("10.7777/by-key"))
    log = site.deposit(both, auth=("press", credentials.limited_key))
    assert log.codes == ["foreign-prefix", "added"]


def test_the_second_factor_is_still_asked_for_and_accepted(site, legacy):
    browser = Browser.signed_in(site, "manager", "/admin/login/")
    assert "second-factor" in browser.http.get(f"{site.url}/admin/usage/").url

    # The code of the next half minute, as the present one may have been used.
    browser.post("/admin/second-factor/", code=totp(legacy.credentials.totp_secret, drift=1))

    assert "Press" in words(browser.get("/admin/members/member/"))


def test_waiting_batches_finish_in_order(site, legacy):
    work, auth = legacy.unfinished, legacy.credentials.of("late")

    assert site.final_log(work.waiting, auth=auth).codes == ["added"]
    assert site.final_log(work.waiting_urls, auth=auth).codes == ["updated"]
    assert site.target("10.8001/waiting") == "https://new.example.org/waiting"


def test_a_partly_applied_batch_goes_on_where_it_stopped(site, legacy):
    log = site.final_log(legacy.unfinished.partly_applied, auth=legacy.credentials.of("late"))

    assert [line.doi for line in log.records] == PARTLY_APPLIED
    assert log.codes == ["added"] * (len(PARTLY_APPLIED) - 1) + ["updated"]


def test_staff_can_resume_a_batch_that_was_set_aside(site, legacy, browsers):
    number, auth = legacy.unfinished.set_aside, legacy.credentials.of("late")
    assert site.log(number, auth=auth).codes == ["set-aside"]

    browsers["admin"].post(f"/admin/deposits/batch/{number}/resume/")

    assert site.final_log(number, auth=auth).codes == ["added"]


def test_a_waiting_query_file_is_answered(site, legacy):
    def result():
        response = site.get(legacy.unfinished.queries, auth=legacy.credentials.of("late"))
        return response.status_code != 202 and response.text

    [once] = [old["body"] for asked, old in legacy.answers.items() if asked.path == "/queries"]
    assert eventually(result).splitlines() == once * 11


def test_a_transfer_finishes(site):
    def owners():
        return {site.get(f"/api/records/{doi}").json()["member"] for doi in IN_TRANSFER}

    eventually(lambda: owners() == {"Late"}, pause=1)


def test_waiting_references_are_linked(site):
    def cited(doi):
        return [one["doi"] for one in site.get(f"/api/references/{doi}").json()["results"]]

    eventually(lambda: cited("10.8001/citing") == IN_TRANSFER[:1])

    assert cited("10.5555/amended") == ["10.5555/Water.1970", None]
    awaited = files.plain("tardy", authors=["Tardy, T"], journal="Late Letters", volume=3, pages=44)
    site.deposit(batch(awaited))
    eventually(lambda: cited("10.5555/amended") == ["10.5555/Water.1970", "10.5555/tardy"])


def test_unsent_mail_is_sent_and_its_link_works(upgraded, legacy):
    site, mail, _ = upgraded
    unsent = set(legacy.unfinished.mail)

    eventually(lambda: unsent <= {(one["To"], one["Subject"]) for one in mail.messages})

    [invitation] = [one for one in mail.messages if one["To"] == "new@late.example.org"]
    link = re.search(r"http://ra\.test(/\S+)", invitation.get_content())[1]
    assert "Your login is invited" in words(Browser(site).http.get(site.url + link))
    assert "new@press.example.org" not in [one["To"] for one in mail.messages]


def test_the_same_files_change_nothing(site, legacy):
    today = codes_for(site, legacy.credentials, legacy.repeated_files)

    def unchanged(codes):
        return {name: [code == "unchanged" for code in found] for name, found in codes.items()}

    # A file that the release refused may get more or fewer faults, or be readable today.
    accepted = {
        name: codes for name, codes in legacy.repeated_codes.items() if "unchanged" in codes
    }
    assert unchanged({name: today[name] for name in accepted}) == unchanged(accepted)


def test_the_same_archive_and_signed_file_change_nothing(site, legacy):
    logs = site.post("/deposits?wait=60&format=json", legacy.archive).json()["logs"]
    assert [line["code"] for log in logs for line in log["records"]] == ["unchanged"] * 2

    rival = legacy.credentials.of("rival")
    assert site.deposit(legacy.signed_file, auth=rival).codes == ["unchanged"]
    assert site.deposit(batch(record("10.6666/a")), auth=rival).codes == ["missing-signature"]


def test_stored_timestamps_and_owners_still_decide(site):
    log = site.deposit(
        batch(
            files.plain("edited", timestamp=99),
            files.plain("edited", timestamp=100, title="Other content"),
            files.plain("transferred", timestamp=101),
            files.plain("lowered", timestamp=51),
        )
    )

    assert log.codes == ["stale-timestamp", "stale-timestamp", "not-owner", "updated"]


def test_an_installed_schema_still_applies(site):
    log = site.deposit(crossref(journal(article("10.5555/new")), version=files.SCHEMA_VERSION))

    assert (log.codes, log.root.get("validation")) == (["added"], "crossref-xsd")


def test_an_old_version_can_be_restored(site, browsers):
    browsers["press"].post("/portal/restore/1/10.5555/edited", version=2)

    assert site.get("/api/records/10.5555/edited").json()["title"].startswith("On ")


def test_a_reread_after_all_these_changes_is_complete(site, arrangement):
    output = site.ra("reread").stdout

    assert output.endswith("up to date.\n" if arrangement is reread else "Problems: 0.\n")


def test_the_audit_is_clean(site):
    assert "Everything agrees" in site.ra("audit").stdout
