"""Which requests skip Django's handler. tests/system compares the answers with Django's."""

from wsgiref.util import setup_testing_defaults

import pytest
from django.conf import settings

from ra.web.server.direct import DirectRoutes
from tests.support.batches import record


def status_of(path, **more):
    environ, statuses = {"PATH_INFO": path, "SCRIPT_NAME": "", **more}, [None]
    setup_testing_defaults(environ)
    DirectRoutes(["/works/"]).answer(environ, lambda status, _: statuses.append(status))
    return statuses[-1]


def test_a_read_with_no_login_is_answered(press):
    press.register(record("10.5555/a"))

    assert status_of("/works/10.5555/a", HTTP_COOKIE="other=1") == "200 OK"
    assert status_of("/works/10.5555/b") == "404 Not Found"


def test_a_fault_of_ours_is_logged_once_and_gets_the_usual_page(db, monkeypatch, caplog):
    monkeypatch.setattr("metadata.api.crossref.records.named", lambda _: 1 / 0)

    assert status_of("/works/10.5555/a") == "500 Internal Server Error"
    assert [entry.exc_info[0] for entry in caplog.records] == [ZeroDivisionError]


@pytest.mark.parametrize(
    ("path", "more"),
    [
        ("/works/", {}),
        ("/works/doi:10.5555/a", {}),
        ("/dois/10.5555/a", {}),
        ("/works/10.5555/a", {"HTTP_AUTHORIZATION": "Basic"}),
        ("/works/10.5555/a", {"HTTP_COOKIE": "a=1; sessionid=2"}),
        ("/works/10.5555/a", {"CONTENT_TYPE": "text/plain; charset=hex"}),
        ("/works/10.5555/a", {"SCRIPT_NAME": "/agency"}),
        ("/works/10.5555/a", {"HTTP_HOST": "a b"}),
    ],
)
def test_the_rest_is_left_to_django(path, more):
    assert status_of(path, **more) is None


def test_no_middleware_has_been_added_that_direct_routes_would_skip():
    """Before you change this list, give the new one's part to `ra.web.server.direct`."""
    assert [name.rpartition(".")[2].removesuffix("Middleware") for name in settings.MIDDLEWARE] == [
        *("Security", "WhiteNoise", "Safeguards", "Session", "Common", "CsrfView"),
        *("Authentication", "OTP", "Message", "XFrameOptions"),
    ]
