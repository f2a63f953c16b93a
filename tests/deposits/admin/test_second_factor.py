"""No route takes the password alone from staff who have a second factor."""

import pytest
from django.contrib.admin.models import LogEntry
from django.contrib.auth.models import Group
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from deposits.portal import urls
from ra.members.models import Account, ApiKey
from ra.members.sessions import is_signed_in
from tests.support.batches import EXAMPLE, batch, record
from tests.support.clients import PASSWORD, basic, target
from tests.support.pages import mailed_link, words

NEW = {"new_password1": "another long phrase", "new_password2": "another long phrase"}


@pytest.fixture
def device(press, settings):
    """The second factor of `press`, whose account is also staff."""
    settings.OTP_TOTP_THROTTLE_FACTOR = 0
    Account.objects.filter(pk=press.account.pk).update(is_staff=True)
    return TOTPDevice.objects.create(user=press.account, name="app")


@pytest.fixture
def without_code(device):
    client = Client()
    client.post("/portal/sign-in", {"username": "press", "password": PASSWORD})
    return client


def has_old_password():
    return Account.objects.get(username="press").check_password(PASSWORD)


def with_key(account):
    key = ApiKey(account=account, label="script")
    secret = key.generate()
    key.save()
    return Client(headers=basic(account.username, secret))


def test_every_portal_page_asks_for_the_code(without_code):
    for route in urls.for_members:
        path = str(route.pattern).replace("<int:number>", "1").replace("<path:name>", "10.5555/a")
        for send in (without_code.get, without_code.post):
            location = send(f"/portal/{path}").headers.get("Location", "")
            assert location.startswith("/admin/second-factor/"), path


def test_no_key_is_made_and_no_password_changed_without_the_code(without_code):
    without_code.post("/portal/keys", {"label": "mine"})
    without_code.post("/portal/password", {"old_password": PASSWORD, **NEW})

    assert (ApiKey.objects.count(), has_old_password()) == (0, True)


def test_the_code_leads_on_to_the_page_that_was_wanted(without_code, device):
    asking = without_code.get("/portal/keys").url

    assert without_code.post(asking, {"code": totp(device.bin_key)}).url == "/portal/keys"
    without_code.post("/portal/password", {"old_password": PASSWORD, **NEW})
    assert not has_old_password()


def test_the_setting_applies_in_the_portal(without_code, device, settings):
    device.delete()
    settings.RA_REQUIRE_TOTP = True

    page = without_code.get("/portal/keys", follow=True)

    assert words(page, "//h1") == "Set up your second factor"


def test_a_mailed_link_sets_the_password_only_with_the_code(device, client):
    client.post("/portal/reset", {"who": "press"})
    form = client.get(mailed_link()).url

    client.post(form, NEW)
    assert has_old_password()
    assert "wrong or used" in words(client.post(form, {**NEW, "code": "x"}))
    assert has_old_password()

    code = totp(device.bin_key)
    assert client.post(form, {**NEW, "new_password2": "slip", "code": code}).status_code == 200
    client.post(form, {**NEW, "code": code})
    assert (has_old_password(), client.get("/portal/keys").status_code) == (False, 200)


def test_http_basic_takes_a_key_and_not_the_password(press, device):
    refusal = press.post("/deposits", batch(record("10.5555/a")))

    assert (refusal.status_code, "use an API key" in refusal.text) == (403, True)
    assert press.client.get("/api/handles?prefix=10.5555").status_code == 401
    assert press.client.get("/api/records?q=a").status_code == 403
    assert target("10.5555/a") is None
    sent = with_key(press.account).post("/deposits", batch(record("10.5555/a")), "application/xml")
    assert sent.status_code == 200


@pytest.fixture
def submissions(rival, settings):
    """The addresses of a deposit and of a query file."""
    settings.RA_MAX_QUERY_LINES = 1
    queued = rival.post("/queries", b"|Science|Frank|169||635|1970||a|\n" * 2)
    return [f"/deposits/{rival.deposit(EXAMPLE).id}", queued.headers["Location"]]


def test_staff_in_no_group_read_no_submission_but_do_read_the_metrics(submissions):
    api = with_key(Account.objects.create_user("scraper", is_staff=True))

    assert [api.get(path).status_code for path in submissions] == [404, 404]
    assert api.get("/metrics").status_code == 200


def test_each_read_of_another_members_submission_is_recorded(submissions, press):
    Account.objects.filter(pk=press.account.pk).update(is_staff=True)
    press.account.groups.add(Group.objects.get(name="Support"))

    assert press.client.get(f"/deposits/{press.deposit(EXAMPLE).id}").status_code == 200
    assert [press.client.get(path).status_code for path in submissions] == [200, 200]

    assert list(LogEntry.objects.order_by("pk").values_list("user__username", "object_id")) == [
        ("press", path.rpartition("/")[2]) for path in submissions
    ]


def test_a_session_is_a_login_only_once_it_has_the_code(without_code, device):
    def counts():
        return is_signed_in(without_code.get("/api/prefixes").wsgi_request)

    assert not counts()
    without_code.post("/admin/second-factor/", {"code": totp(device.bin_key)})
    assert counts()
    Account.objects.update(is_active=False)
    assert not counts()


def test_a_session_without_its_code_does_not_lift_the_limit(without_code, device, settings):
    settings.RA_MAX_ANONYMOUS_REQUESTS = 1

    assert 429 in [without_code.get("/api/records?q=a").status_code for _ in range(3)]
    without_code.post("/admin/second-factor/", {"code": totp(device.bin_key)})
    assert without_code.get("/api/records?q=a").status_code == 200
