"""Link checks from a deposit to the member's list and mail."""

from datetime import timedelta
from itertools import pairwise

import pytest
from django.db.models import F
from django.utils import timezone

from deposits import tasks
from deposits.link_checks import hosts
from deposits.models import LinkCheck, LinkHost, LinkReport, LinkScan, RobotsFile
from tests.support.batches import record
from tests.support.pages import rows, submit, words

TIMES = {
    LinkCheck: ("due_at", "checked_at", "failing_since"),
    LinkHost: ("free_at",),
    LinkReport: ("sent_at",),
    LinkScan: ("due_at",),
    RobotsFile: ("expires_at",),
}


def register(press, timestamp=100, **urls):
    press.register(*(record(f"10.5555/{n}", url) for n, url in urls.items()), timestamp=timestamp)


def check(days=0):
    """Let so many days pass, and run the checks. Gives each suffix's state."""
    for model, fields in TIMES.items():
        model.objects.update(**{field: F(field) - timedelta(days=days) for field in fields})
    tasks.check_links()
    found = LinkCheck.objects.current().values_list("handle__name", "state")
    return {name.removeprefix("10.5555/"): state for name, state in found}


def listed(press, state="broken"):
    return words(press.browser.get("/portal/links", {"state": state}), "//tbody/tr/td[1]")


def test_nothing_is_visited_unless_checks_are_on(press, web, settings):
    settings.RA_LINK_CHECKS = False
    register(press, a=web.serve("press.test", {}).url)

    assert (check(), web.looked_up) == ({}, [])
    assert "does not check landing pages" in words(press.browser.get("/portal/links"))


def test_each_kind_of_answer_gets_its_verdict(press, web):
    pages = {
        "working": [
            (200,),
            (302, {"Location": "working0"}),
            (200, {}, b"<title>Captcha design for the blind</title>"),
        ],
        "failing": [(404, {}, b"recaptcha.js"), (410,), (500,), (503,), (301, {"Location": "/no"})],
        "unknown": [
            *((status,) for status in (401, 403, 451, 999, 302)),
            (200, {}, b"<title>Just a moment...</title>"),
            (404, {"cf-mitigated": "challenge"}),
            (503, {}, b"Please solve this CAPTCHA"),
            (302, {"Location": "ftp://press.test/a"}),
            (302, {"Location": "http://[/"}),
            (302, {"Location": "#again"}),
            lambda out: out.write(b"not HTTP\r\n"),
        ],
    }
    named = {f"{state}{n}": page for state in pages for n, page in enumerate(pages[state])}
    site = web.serve("press.test", {f"/{name}": page for name, page in named.items()})
    urls = {name: f"{site.url}/{name}" for name in named}
    urls |= {"failing8": "http://gone.test/", "failing9": web.closed_port("down.test")}
    urls["unknown99"] = "ftp://press.test/a"
    register(press, **urls)

    assert check() == {name: name.rstrip("0123456789") for name in urls}
    assert site.paths.count("/robots.txt") == 1


def test_a_link_is_broken_after_three_days_and_is_mailed_monthly(press, rival, web, mailoutbox):
    site = web.serve("press.test", {})
    register(press, a=f"{site.url}/a")
    mailoutbox.clear()
    for days in (0, 1):
        assert check(days) == {"a": "failing"}
        LinkCheck.objects.update(due_at=timezone.now())
        assert check() == {"a": "failing"}
    tasks.report_broken_links()
    assert (listed(press), mailoutbox, site.paths.count("/a")) == ("", [], 4)

    assert check(1) == {"a": "broken"}
    for days, mails in ((0, 1), (20, 1), (11, 2)):
        check(days)
        tasks.report_broken_links()
        assert [mail.to for mail in mailoutbox] == [[press.member.email]] * mails

    assert f"10.5555/a\n  {site.url}/a\n  The page was not found (404)." in mailoutbox[0].body
    assert (listed(press), listed(rival)) == ("10.5555/a", "")
    [_, row] = rows(press.browser.get("/portal/links?csv=1"))
    assert row[:3] == ["10.5555/a", f"{site.url}/a", "broken"]
    site.pages["/a"] = (200,)
    assert check(0.1) == {"a": "broken"}
    press.browser.post("/portal/links/check")
    assert check() == {"a": "working"}


def test_a_success_a_new_url_or_a_withdrawal_ends_the_count(press, web):
    site = web.serve("press.test", {})
    register(press, **{name: f"{site.url}/{name}" for name in ("mended", "moved", "withdrawn")})
    check()
    site.pages["/mended"] = (200,)
    check(1)
    del site.pages["/mended"]
    assert check(31) == {"mended": "failing", "moved": "broken", "withdrawn": "broken"}

    register(press, 101, moved=f"{site.url}/elsewhere")
    submit(press.browser, "/portal/withdraw/10.5555/withdrawn", reason="Published twice.")

    assert listed(press) == ""
    assert check(1) == {"mended": "failing", "moved": "failing"}
    assert LinkCheck.objects.get(url__endswith="elsewhere").failed_days == 1


def test_a_redirect_to_a_refused_address_is_not_followed(press, web):
    inner = web.serve("inner.test", {}, allowed=False)
    site = web.serve("press.test", {"/a": (302, {"Location": f"{inner.url}/a"})})
    other = web.serve("other.test", {"/robots.txt": (302, {"Location": f"{inner.url}/b"})})
    register(press, a=f"{site.url}/a", b=other.url, c=inner.url)

    assert check() == {"a": "unknown", "b": "unknown", "c": "unknown"}
    assert set(web.connected) == {site.server_address, other.server_address}


def test_robots_txt_is_obeyed_where_it_has_moved_and_after_a_redirect(press, web):
    rules = b"User-agent: *\nDisallow: /\n\nUser-agent: doi-ra-link-check\nDisallow: /*.pdf$\n\0"
    store = web.serve("store.test", {"/rules": (200, {}, rules)})
    pages = {
        "/robots.txt": (301, {"Location": f"{store.url}/rules"}),
        "/a": (200,),
        "/b": (302, {"Location": "/b.pdf"}),
    }
    site = web.serve("press.test", pages)
    faulty = web.serve("faulty.test", {"/robots.txt": (500,)})
    register(press, a=f"{site.url}/a", b=f"{site.url}/b", c=f"{site.url}/c.pdf", d=faulty.url)

    assert check() == {"a": "working", "b": "unknown", "c": "unknown", "d": "unknown"}
    assert (sorted(site.paths), faulty.paths) == (["/a", "/b", "/robots.txt"], ["/robots.txt"])


def test_requests_to_one_host_keep_their_distance_whatever_leads_there(press, web, monkeypatch):
    monkeypatch.setattr(hosts, "GAP", timedelta(seconds=0.2))
    site = web.serve("press.test", {})
    other = web.serve("other.test", {"/": (302, {"Location": f"{site.url}/b"})})
    register(press, a=f"{site.url}/a", b=other.url)

    check()

    times = [at for _, _, at in site.requests]
    assert [later - earlier >= 0.2 for earlier, later in pairwise(times)] == [True, True]


@pytest.mark.parametrize(
    ("pages", "asked", "seconds"),
    [
        ({"/robots.txt": (200, {}, b"User-agent: *\nCrawl-delay: 600")}, 1, 600),
        ({"/": (503, {"Retry-After": "900"})}, 2, 900),
        ({"/": (429, {"Retry-After": "soon"})}, 2, 3600),
        ({"/": (429, {"Retry-After": "Fri, 01 Jan 2100 00:00:00 GMT"})}, 2, 7 * 86_400),
        ({"/robots.txt": (429, {"Retry-After": "9" * 400})}, 1, 7 * 86_400),
    ],
)
def test_a_host_that_asks_for_a_pause_gets_it_and_delays_no_other(
    press, web, pages, asked, seconds
):
    site, other = web.serve("press.test", pages), web.serve("other.test", {"/": (200,)})
    register(press, a=site.url, b=site.url, c=other.url)

    states = check()

    assert (len(site.requests), states["c"], "failing" in states.values()) == (
        asked,
        "working",
        False,
    )
    rest = LinkHost.objects.get(name="press.test").free_at - timezone.now()
    assert seconds - 120 < rest.total_seconds() <= seconds
