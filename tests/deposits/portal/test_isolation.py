"""Each member sees only its own, deposited text stays text, and lists cost a fixed number of queries."""

import re
from urllib.parse import urlsplit

from django.apps import apps
from django.contrib import admin
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import resolve, reverse
from lxml import html

from deposits.portal.urls import for_members, urlpatterns
from ra.members.models import ApiKey, Member, Prefix, PrefixBlock, Role
from tests.deposits.export.exporting import files_in
from tests.deposits.portal.routes import DOI, MARK, areas
from tests.support.batches import record
from tests.support.clients import PASSWORD, Depositor, basic
from tests.support.pages import confirm

FOR_SIGNING_IN = {"sign-in", "sign-out", "code", "reset", "choose-password"}
ROUTES = {name: roles for area in areas() for name, roles in area.ROUTES.items()}


def fill(member, n=0):
    """Give the member one more of everything. Gives the arguments of the routes that take any."""
    numbers = {}
    for area in areas():
        if hasattr(area, "fill"):
            numbers |= area.fill(member, n) or {}
    return numbers


def portal_paths(numbers):
    """Every route, with whether it names something of the member's."""
    for route in for_members:
        given = numbers.get(route.name)
        known = {"name": DOI} | (given if isinstance(given, dict) else {"number": given})
        arguments = {name: known[name] for name in route.pattern.converters}
        yield (
            reverse(f"portal:{route.name}", kwargs=arguments),
            bool(arguments.keys() & {"name", "number"}),
        )


def admin_lists():
    return [
        reverse(f"admin:{m._meta.app_label}_{m._meta.model_name}_changelist")
        for m in admin.site._registry
    ]


def text_of(response):
    """A page's text, or that of all the files in a zip."""
    content = response.getvalue()
    if content.startswith(b"PK"):
        content = b"".join(files_in(content).values())
    return content.decode()


def everything():
    ours = [
        model
        for model in apps.get_models()
        if model._meta.app_label in ("deposits", "handles", "members", "metadata")
    ]
    return [
        sorted(map(str, model._default_manager.values_list()))
        for model in ours
        if model.__name__ != "LoginFailure"
    ]


def needs_of_buttons(page, path):
    """Each of the portal's addresses that a page links or posts to, with the role that it needs."""
    if not page.get("Content-Type", "").startswith("text/html") or not page.content:
        return
    document = html.fromstring(page.content)
    targets = [(link, False) for link in document.xpath("//a/@href[not(starts-with(., '#'))]")]
    for form in document.forms:
        addresses = [form.get("action", path), *form.xpath(".//@formaction")]
        targets += [(address, form.method == "POST") for address in addresses]
    for address, is_post in targets:
        target = urlsplit(address).path or path
        if target.startswith("/portal/") and (roles := ROUTES.get(resolve(target).url_name)):
            yield address, roles[is_post]


def test_every_route_is_listed_with_its_roles():
    assert sorted(route.name for route in for_members) == sorted(ROUTES)
    assert {route.name for route in urlpatterns} - set(ROUTES) == FOR_SIGNING_IN


def test_each_role_can_use_and_is_shown_only_what_is_listed_for_it(press):
    paths = [path for path, _ in portal_paths(fill(press))]

    for role in Role:
        colleague = press.colleague(role)
        browser = colleague.browser
        before = everything()
        with transaction.atomic():
            for path in paths:
                may_open = colleague.account.has_role(ROUTES[resolve(path).url_name][0])
                page = browser.get(path)
                assert page.status_code in ((200, 405) if may_open else (403,)), (role, path)
                for address, needed in needs_of_buttons(page, path):
                    assert colleague.account.has_role(needed), f"{path} shows a {role} {address}"
            for path in paths:
                may_post = colleague.account.has_role(ROUTES[resolve(path).url_name][1])
                status = browser.post(path, {"reason": "x", "version": 2}).status_code
                assert (status != 403) == may_post, (role, path)
            assert role != Role.VIEWER or everything() == before
            transaction.set_rollback(True)


def test_another_member_and_a_stranger_get_nothing(press, rival, client):
    numbers = fill(press)
    own, other = press.browser, rival.browser
    before = everything()
    form = {"reason": "x", "version": 2}

    for path, is_particular in portal_paths(numbers):
        assert own.get(path).status_code in (200, 405), path
        for response in (client.get(path), client.post(path, form)):
            assert (response.status_code, response.url.partition("?")[0]) == (
                302,
                "/portal/sign-in",
            )
        if is_particular:
            assert other.get(path).status_code in (404, 405), path
            assert other.post(path, form).status_code == 404, path
        else:
            for asked in ({}, {"q": "10.5555/"}, {"old": "new.example.org", "new": "a.example"}):
                assert "Zq_" not in text_of(other.get(path, asked)), path
    for path in (f"/deposits/{numbers['batch']}", f"/queries/{numbers['matches']}"):
        statuses = [one.get(path).status_code for one in (press.client, rival.client, client)]
        assert statuses == [200, 404, 401]
    assert "Zq_" in text_of(press.client.get("/export"))
    assert "Zq_" not in text_of(rival.client.get("/export"))
    for path in admin_lists():
        assert own.get(path).url.startswith("/admin/login/")
    assert everything() == before


def test_a_key_cannot_be_limited_to_another_members_prefix(press, rival):
    rival.browser.post(
        "/portal/keys", {"label": "x", "prefix": Prefix.objects.get(prefix="10.5555").pk}
    )

    assert not ApiKey.objects.exists()


def test_the_portal_takes_neither_basic_nor_a_form_from_elsewhere(press):
    assert Client(headers=basic("press", PASSWORD)).get("/portal/").status_code == 302
    strict = Client(enforce_csrf_checks=True)
    strict.force_login(press.account)

    assert strict.post("/portal/keys", {"label": "x"}).status_code == 403


def test_deposited_text_stays_text_under_a_strict_policy(press, admin_client, mailoutbox):
    Member.objects.update(name=MARK)
    numbers = fill(press)
    pages = [press.browser.get(path) for path, _ in portal_paths(numbers)]
    pages += [admin_client.get(path) for path in ("/admin/", "/admin/usage/", *admin_lists())]
    for model in admin.site._registry:
        for row in model._default_manager.all()[:4]:
            pages.append(
                admin_client.get(
                    reverse(
                        f"admin:{model._meta.app_label}_{model._meta.model_name}_change",
                        args=[row.pk],
                    )
                )
            )
            assert pages[-1].status_code == 200

    shown = 0
    for page in pages:
        policy = page["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'")
        assert "unsafe" not in policy
        if page.get("Content-Type", "").startswith("text/html") and page.content:
            document = html.fromstring(page.content)
            assert not document.xpath("//*[@id='injected'] | //script[not(@src)] | //*[@style]"), (
                page.request
            )
            shown += MARK in document.text_content()
    assert shown > 25
    original = press.browser.get(f"/portal/batches/{numbers['batch']}/original")
    assert re.fullmatch(r'attachment; filename="(\\.|[^"\\])*"', original["Content-Disposition"])
    assert any(MARK in message.subject and MARK in message.body for message in mailoutbox)
    assert {message.message().get_content_type() for message in mailoutbox} == {"text/plain"}


def test_list_pages_make_a_fixed_number_of_queries(press, admin_client):
    PrefixBlock.objects.create(first=1, last=9)
    numbers = fill(press)
    pages = [(press.browser, path) for path, _ in portal_paths(numbers)]
    pages += [(admin_client, path) for path in ("/", "/admin/", "/admin/usage/", *admin_lists())]

    def counts():
        found = {}
        for client, path in pages:
            client.get(path)
            with CaptureQueriesContext(connection) as queries:
                client.get(path)
            # What is set on prefixes is read again every few seconds.
            found[path] = sum("prefixrecord" not in query["sql"] for query in queries)
        return found

    confirm(
        admin_client,
        "/admin/transfer/",
        {"dois": DOI + "2", "recipient": Depositor.enrol("first", "10.7").member.pk},
    )
    few = counts()
    for n in range(1, 4):
        other = Depositor.enrol(f"other{n}", f"10.{n}")
        PrefixBlock.objects.create(first=n * 10, last=n * 10)
        fill(press, n)
        fill(other, n)
        press.register(record(DOI, title=str(n)), timestamp=100 + n)
        confirm(
            admin_client, "/admin/transfer/", {"prefix": f"10.{n}", "recipient": press.member.pk}
        )

    assert counts() == few
    assert max(few.values()) <= 20
