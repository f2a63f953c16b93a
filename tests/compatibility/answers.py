"""The requests that a release and today's code are both asked, and their answers."""

import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from urllib.parse import quote

from lxml import etree

from tests.compatibility.agency import PIPED, REFERENCES

# The routes that are asked about every DOI, by topic.
_FOR_EACH_DOI = {
    "resolutions": ["/{}"],
    "records": ["/api/records/{}"],
    "handles": ["/api/handles/{}"],
    "declarations": ["/metadata/{}?format=kernel"],
    "links": ["/api/references/{}", "/api/relations/{}?direction=both", "/api/cited-by/{}"],
    "profiles": ["/api/structure/{}"],
}
_OTHER_PATHS = {
    "resolutions": [
        "/10.5555/WATER.1970",
        "/10.5555/clip?country=gb",
        "/10.5555/clip?locatt=id:mirror",
        "/10.5555/clip?action=showurls",
        "/10.5555/clip@7",
        "/10.5555/amended?action=showurls",
        "/10.5555/aliased?ignore_aliases",
        "/10.7777/seed?country=fr",
        "/10.7777/seed@7",
        "/10.5555/only-checked",
        "/10.5555/refused",
        "/10.4444/mirrored",
        "/10.profile/3",
        "/10.service/1",
    ],
    "records": ["/api/records/10.4444/mirrored"],
    "handles": ["/api/handles/0.NA/10.7777", "/api/handles/0.TYPE/SHELF"],
    "declarations": [
        "/metadata/10.4444/mirrored?format=kernel",
        "/metadata/10.profile/3?format=kernel",
        "/metadata/10.service/1?format=kernel",
    ],
    "profiles": ["/api/services/10.5555/clip"],
    "searches": [
        "/api/records?q=ordinary+water",
        "/api/records?q=far+notes",
        "/api/records?name=Araujo",
        "/api/records?identifier=0306406152",
        "/api/records?identifier=0000-0002-1825-0097&prefix=10.5555&year=2024",
        "/api/records?type=Podcast",
        "/api/records?member=Rival",
    ],
    "files": ["/pgp-key.asc"],
}
TOPICS = sorted({*_FOR_EACH_DOI, *_OTHER_PATHS, "logs", "queries"})

_BATCHES = """
    SELECT b.id, b.kind, a.username FROM deposits_batch AS b
    JOIN members_account AS a ON a.id = b.account_id ORDER BY b.id
"""
_DOIS = """
    SELECT h.name, h.version, lower(m.name) FROM handles_handle AS h
    JOIN members_member AS m ON m.id = h.owner_id ORDER BY h.id
"""


@dataclass(frozen=True)
class Request:
    topic: str
    path: str
    login: str = "press"
    # With a body, it is a POST.
    body: bytes | None = None


def requests_about(agency):
    """Return the requests that cover what the agency holds."""
    asked = [Request(topic, path) for topic, paths in _OTHER_PATHS.items() for path in paths]
    for doi, _, _ in _dois(agency):
        for topic, routes in _FOR_EACH_DOI.items():
            asked += [Request(topic, route.format(quote(doi))) for route in routes]
    for number, kind, login in agency.site.sql(_BATCHES):
        if kind == "deposit":
            asked.append(Request("logs", f"/deposits/{number}", login))
            asked.append(Request("logs", f"/deposits/{number}?format=json", login))
        else:
            asked.append(Request("queries", f"/queries/{number}", login))
        original = f"/servlet/submissionDownload?type=contents&submission_id={number}"
        asked.append(Request("files", original, login))
    asked.append(Request("queries", "/queries", body=PIPED))
    asked.append(Request("queries", "/references", body=REFERENCES))
    return asked


def version_pages(agency):
    """Return the portal's address for each version of each DOI, with its owner's login."""
    return [
        (f"/portal/versions/{number}/{quote(doi)}", login)
        for doi, latest, login in _dois(agency)
        for number in range(1, latest + 1)
    ]


def ask(site, credentials, requests):
    """Return each request's answer: its status, where it redirects to, and its body."""

    def answer(request):
        auth = credentials.of(request.login)
        if request.body:
            response = site.post(request.path, request.body, auth=auth)
        else:
            response = site.get(request.path, auth=auth)
        return {
            "status": response.status_code,
            "location": response.headers.get("Location", "").removeprefix(site.url),
            "body": _body(request, response, site),
        }

    with ThreadPoolExecutor(4) as pool:
        return dict(zip(requests, pool.map(answer, requests), strict=True))


def _dois(agency):
    """Return all the DOIs but those in the middle of a real file, of which some have hundreds."""
    left_out = set()
    for name in agency.real_files:
        left_out.update(line.doi for line in agency.logs[name].records[1:-1])
    return [row for row in agency.site.sql(_DOIS) if row[0] not in left_out]


def _body(request, response, site):
    """Return JSON as its value, XML as its elements, and a page as None: its wording may change."""
    media_type = response.headers.get("Content-Type", "")
    if "html" in media_type or not response.content:
        return None
    if request.topic == "files":
        return response.content
    content = response.content.replace(site.url.encode(), b"")
    if "json" in media_type:
        return json.loads(content)
    if "xml" in media_type:
        return _element(etree.fromstring(content))
    return content.decode().splitlines()


def _element(element):
    """Return an element as a dict. Its shape is one value, so that an addition is a difference."""
    shape = [element.tag, *sorted(element.attrib), *(child.tag for child in element)]
    found = {"#shape": " ".join(shape)}
    if len(element) == 0:
        found["#text"] = element.text
    found |= {f"@{name}": value for name, value in element.attrib.items()}
    for child in element:
        found.setdefault(etree.QName(child).localname, []).append(_element(child))
    return found
