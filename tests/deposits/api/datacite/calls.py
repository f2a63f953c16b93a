"""Requests in DataCite's two protocols."""

import base64
import json

from schemas.names import to_path
from tests.support import datacite

DOI = "10.5555/tides"
URL = "https://data.example.org/tides"
JSON_API = "application/vnd.api+json"
XML = "application/xml;charset=UTF-8"
TEXT = "text/plain;charset=UTF-8"


def send(member, method, path, **attributes):
    body = json.dumps({"data": {"type": "dois", "attributes": attributes}})
    return member.client.generic(method, path, body, JSON_API)


def post(member, **attributes):
    return send(member, "POST", "/dois", **attributes)


def put(member, name=DOI, **attributes):
    return send(member, "PUT", f"/dois/{to_path(name)}", **attributes)


def create(member, name=DOI, event="publish", **more):
    """Create a whole record, findable unless `event` says otherwise, and return its attributes."""
    response = post(member, **datacite.attributes(**{"doi": name, "url": URL, **more}), event=event)
    return attributes_in(response, 201)


def attributes_in(response, status=200):
    assert response.status_code == status, response.content
    return response.json()["data"]["attributes"]


def read(client, name=DOI, query=""):
    return attributes_in(client.get(f"/dois/{to_path(name)}{query}"))


def errors_in(response, status=422):
    """Return the title of each error, by its source."""
    assert response.status_code == status, response.content
    return {error.get("source"): error["title"] for error in response.json()["errors"]}


def warnings_in(response):
    return [warning["code"] for warning in response.json().get("meta", {}).get("warnings", [])]


def encoded(xml):
    return base64.b64encode(xml if isinstance(xml, bytes) else xml.encode()).decode()


def post_xml(member, xml=None, path="/mds/metadata"):
    return member.client.generic("POST", path, xml or datacite.resource(), XML)


def post_url(member, name=DOI, url=URL):
    return post_text(member, "/mds/doi", f"doi={name}\nurl={url}")


def post_text(member, path, text):
    return member.client.generic("POST", path, text, TEXT)


def answer(response):
    return response.status_code, response.text
