"""A body's charset cannot change what the query string says."""

import pytest
from django.test import Client

pytestmark = pytest.mark.django_db


def request_with(parameters, query=""):
    response = Client().get(f"/portal/sign-in?{query}", CONTENT_TYPE=f"text/plain; {parameters}")
    assert response.status_code == 200
    return response.wsgi_request


@pytest.mark.parametrize(
    "charset", ["hex", "undefined", "idna", "punycode", "utf-16", "cp037", "a; b*=hex''%41"]
)
def test_a_charset_that_is_not_like_ascii_is_not_used(charset):
    request = request_with(f"charset={charset}", "dry_run=1&q=%C3%A9")

    assert request.GET.dict() == {"dry_run": "1", "q": "é"}


def test_a_code_page_is_used_and_left_for_the_readers_of_uploads():
    request = request_with("charset=windows-1251", "q=%E9")

    assert request.GET["q"] == "й"
    assert request.META["CONTENT_TYPE"] == "text/plain; charset=windows-1251"


def test_a_boundary_outlives_a_bad_charset():
    assert request_with('charset=hex; boundary="a b"').content_params == {"boundary": "a b"}
