"""Usage by type and year, price lists, and statements for staff and members."""

from datetime import timedelta
from importlib import import_module

import pytest
from django.db import connection
from django.utils import timezone

from deposits.models import PriceList
from metadata import usage
from metadata.models import Tally
from ra.staff.base import change_url
from tests.support.batches import record
from tests.support.pages import rows, submit, words

LISTS = "/admin/deposits/pricelist/"


def day(ago):
    return timezone.localdate() - timedelta(days=ago)


def prices(starts_on, current, back, *types):
    form = {"starts_on": starts_on, "currency": "EUR", "current": current, "back": back}
    form |= {"types-TOTAL_FORMS": len(types), "types-INITIAL_FORMS": 0}
    for n, (name, price) in enumerate(types):
        form |= {f"types-{n}-type": name, f"types-{n}-current": price, f"types-{n}-back": price}
    return form


def lines(client, first=60, last=0, path="/portal/statement"):
    period = {"first": day(first), "last": day(last), "csv": 1}
    return [" ".join(row[9:]).strip() for row in rows(client.get(path, period))[1:]]


@pytest.fixture
def registered(press):
    year = timezone.now().year
    press.register(
        *(record(f"10.5555/{ago}", date=str(year - ago)) for ago in (0, 2, 3)),
        record("10.5555/undated", date=""),
        record("10.5555/data", kind="Dataset", journal="", date="1999"),
    )


def test_new_dois_are_priced_by_type_and_year(registered, press, rival, admin_client):
    press.register(record("10.5555/0", title="An update is free"), timestamp=101)
    assert lines(press.browser)[1] == "JournalArticle Current 3"

    admin_client.post(f"{LISTS}add/", prices(day(50), "0.10", "0.15", ("Dataset", "0.005")))

    priced = [
        "Dataset Back 1 0.0050 0.01 EUR",
        "JournalArticle Current 3 0.1000 0.30 EUR",
        "JournalArticle Back 1 0.1500 0.15 EUR",
    ]
    for_staff = f"/admin/usage/{press.member.pk}/"
    assert lines(press.browser) == lines(admin_client, path=for_staff) == priced
    assert lines(rival.browser) == []
    for page in (press.browser.get("/portal/statement"), admin_client.get(for_staff)):
        assert words(page, "//tfoot//td") == "5 EUR 0.46"
    assert (
        words(admin_client.get("/admin/usage/"), "//*[@class='usage']//tr[1]/td")
        == "Press 5 3 2 5 EUR 0.46"
    )
    assert len(rows(admin_client.get("/admin/usage/?statements=1"))) == 4
    assert press.browser.get(for_staff).status_code == 302


def test_no_change_of_prices_or_records_alters_a_past_statement(registered, press, admin_client):
    Tally.objects.update(at=timezone.now() - timedelta(days=20))
    admin_client.post(f"{LISTS}add/", prices(day(50), "1", "0.5"))
    before, first_list = lines(press.browser, last=1), change_url(PriceList.objects.get())

    assert admin_client.post(first_list, prices(day(50), "9", "9")).status_code == 403
    assert admin_client.post(first_list.replace("change", "delete"), {"post": 1}).status_code == 403
    assert "Only the first list" in words(admin_client.post(f"{LISTS}add/", prices(day(30), 9, 9)))
    admin_client.post(f"{LISTS}add/", prices(day(0), "2", "2"))
    second_list = change_url(PriceList.objects.latest("starts_on"))
    assert "Only the first list" in words(admin_client.post(second_list, prices(day(30), 9, 9)))
    press.register(record("10.5555/0", kind="Book"), record("10.5555/new", date=""), timestamp=101)

    assert lines(press.browser, last=1) == before
    assert lines(press.browser) == [*before, "JournalArticle Current 1 2.0000 2.00 EUR"]


def test_tallies_of_earlier_releases_are_counted_and_then_split(registered, press):
    press.browser.post("/portal/hide/10.5555/data")
    split = usage.by_type([press.member.pk], day(1), day(0))
    Tally.objects.update(by_type=None)
    assert lines(press.browser) == ["Unclassified Current 5"]

    connection.cursor().execute(import_module("metadata.migrations.0013_fill_usage_by_type").SPLIT)

    assert usage.by_type([press.member.pk], day(1), day(0)) == split


def test_a_manager_sets_the_billing_contact(registered, press, rival, mailoutbox):
    contact = {"name": "=Accounts", "email": "pay@press.example.org", "reference": "PO 7"}

    page = submit(press.browser, "/portal/billing-contact", **contact)

    assert "Reference: PO 7" in words(page)
    assert rows(press.browser.get("/portal/statement?csv=1"))[1][2:4] == [
        "'=Accounts",
        contact["email"],
    ]
    assert (mailoutbox[-1].to, "Billing contact" in mailoutbox[-1].body) == (
        [press.member.email],
        True,
    )
    assert "PO 7" not in words(rival.browser.get("/portal/statement"))


@pytest.mark.parametrize(
    "period", ["first=x", "last=9999-12-31", "first=2030-01-02&last=2030-01-01"]
)
def test_a_bad_period_is_explained(press, period):
    page = press.browser.get(f"/portal/statement?csv=1&{period}")

    assert words(page, "//*[contains(@class, 'errorlist')]")
