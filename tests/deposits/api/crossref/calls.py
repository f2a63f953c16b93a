"""Requests as Crossref's clients make them."""

import io
from urllib.parse import urlencode

from django.test import Client

from tests.support.clients import PASSWORD

LOGIN = {"login_id": "press", "login_passwd": PASSWORD}
USER = {"usr": "press", "pwd": PASSWORD}
SUCCESS = (
    b"\n\n\n\n<html>\n<head><title>SUCCESS</title>\n</head>\n<body>\n<h2>SUCCESS</h2>\n"
    b"<p>Your batch submission was successfully received.</p>\n</body>\n</html>\n"
)


def file(content, name="a.xml"):
    part = io.BytesIO(content)
    part.name = name
    return part


def client():
    return Client(enforce_csrf_checks=True)


def upload(content, name="a.xml", **fields):
    return client().post("/servlet/deposit", {**LOGIN, "fname": file(content, name), **fields})


def download(**parameters):
    return client().get("/servlet/submissionDownload", {**USER, "type": "result", **parameters})


def post_form(path, fields):
    return client().post(path, urlencode(fields), "application/x-www-form-urlencoded")
