"""A body's charset cannot change what the query string says."""

import pytest
from django.test import RequestFactory

from ra.web.request import Request


def request_with(charset, query):
    environ = RequestFactory().get("/").environ
    return Request(
        environ | {"QUERY_STRING": query, "CONTENT_TYPE": f"text/plain; charset={charset}"}
    )


@pytest.mark.parametrize("charset", ["hex", "undefined", "idna", "punycode", "utf-16", "cp037"])
def test_a_charset_that_is_not_like_ascii_is_not_used(charset):
    assert request_with(charset, "dry_run=1&q=%C3%A9").GET.dict() == {"dry_run": "1", "q": "é"}


def test_a_code_page_is_used():
    assert request_with("latin-1", "q=%E9").GET["q"] == "é"
