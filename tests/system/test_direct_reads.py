"""The real web server, with its direct routes and prepared statements, answers as plain Django does."""

import base64
import json
import subprocess
import sys
from contextlib import ExitStack

import pytest

from ra.local.postgres import database
from schemas.names import to_path
from tests.metadata.notices import NOTICE, PAPER, notice
from tests.metadata.test_costs import large
from tests.support.batches import article, batch, crossref, journal, record
from tests.support.clients import PASSWORD, basic
from tests.support.sites import Site, eventually
from tests.system.read_only import DISCONNECT_OTHERS

pytestmark = pytest.mark.slow

HOST = "doi.example.org"
AWKWARD = ["10.5555/é<b>#?&%41 +", "10.5555/a//b/", "10.5555/10.x/agency", "10.5555/ß"]
NAMES = [
    *(PAPER, NOTICE, "10.5555/PLAIN", "10.5555/large", *AWKWARD),
    *(f"10.5555/{name}" for name in ("citing", "gone", "twin", "veiled", "sketch", "none")),
    *("10.5555/agency", "10.profile/1", "10.9999/x", "10.", "doi:10.5555/plain"),
]
STARTS = ["/api/handles/", "/api/records/", "/dois/", "/metadata/", "/works/", "/v1/works/"]
PLAIN = [f"{start}10.5555/plain" for start in STARTS]

# Runs in a process that is no web process, and so has neither shortcut.
PLAIN_DJANGO = """
import base64, io, json, sys
from urllib.parse import unquote
from django.core.wsgi import get_wsgi_application

application = get_wsgi_application()
for method, address, headers in json.load(sys.stdin):
    path, _, query = address.partition("?")
    environ = {
        "REQUEST_METHOD": method, "PATH_INFO": unquote(path, "latin-1"), "QUERY_STRING": query,
        "REMOTE_ADDR": "127.0.0.1", "wsgi.input": io.BytesIO(), "wsgi.url_scheme": "http",
        "HTTP_X_FORWARDED_PROTO": "https",
        **{"HTTP_" + name.upper().replace("-", "_"): value for name, value in headers.items()},
    }
    head = []
    body = b"".join(application(environ, lambda *given: head.extend(given)))
    print(json.dumps([*head, base64.b64encode(body * (method != "HEAD")).decode()]))
"""
CHANGES = """
from metadata.writer import Actor, Writer, edits
for edit in (
    edits.withdrawal("10.5555/gone", "An <error>"),
    edits.alias("10.5555/twin", "10.5555/plain"),
    edits.visibility("10.5555/veiled", hidden=True),
):
    assert Writer(Actor(None, None, "admin")).apply_one(edit).status != "Failure"
"""


def get(address, method="GET", **headers):
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    return method, address, {"Host": HOST, "Accept": "*/*", **named}


def served(site, request):
    method, address, headers = request
    answer = site.http.request(method, site.url + address, headers=headers, allow_redirects=False)
    return comparable(answer.status_code, answer.headers.items(), answer.content)


def comparable(status, headers, body):
    """Without the times, what the web server adds, and the length that it drops with the body."""
    ignored = {"date", "expires", "server", "transfer-encoding"}
    if status in (204, 304):
        ignored.add("content-length")
    kept = {name.lower(): value.strip() for name, value in headers if name.lower() not in ignored}
    return status, kept, body


def from_plain_django(site, requests):
    printed = subprocess.check_output(
        [sys.executable, "-c", PLAIN_DJANGO],
        input=json.dumps(requests).encode(),
        env={**site.environment, "DJANGO_SETTINGS_MODULE": "ra.settings"},
        cwd="/",
    )
    return [
        comparable(int(status[:3]), headers, base64.b64decode(body))
        for status, headers, body in map(json.loads, printed.splitlines())
    ]


def same_statuses(site, requests):
    """Assert that both answer alike, and give the statuses."""
    expected = from_plain_django(site, requests)
    pairs = zip(requests, [served(site, request) for request in requests], expected, strict=True)
    differences = [(request, ours, plain) for request, ours, plain in pairs if ours != plain]
    assert not differences, "\n".join(map(str, differences))
    return [status for status, _, _ in expected]


@pytest.fixture(scope="module")
def site():
    settings = {"RA_BASE_URL": f"https://{HOST}", "RA_ALLOWED_HOSTS": f"{HOST} 127.0.0.1"}
    with Site(RA_WEB_PROCESSES="1", RA_MAX_ANONYMOUS_REQUESTS="1000", **settings) as site:
        site.serve().add_member()
        cites = f'<citation_list><citation key="a"><doi>{PAPER}</doi></citation></citation_list>'
        articles = (article(PAPER), notice(), article("10.5555/citing", after=cites))
        plain = [f"10.5555/{name}" for name in ("plain", "gone", "twin", "veiled")]
        for content in (
            crossref(journal(*articles)),
            batch(*map(record, [*plain, *AWKWARD]), large("10.5555/large")),
        ):
            assert all(one.status != "Failure" for one in site.deposit(content).records)
        site.ra("shell", "-c", CHANGES)
        sketch = {"data": {"type": "dois", "attributes": {"doi": "10.5555/sketch"}}}
        assert site.post("/dois", json=sketch).status_code == 201
        eventually(lambda: site.sql("SELECT 1 FROM metadata_citationcount WHERE count = 1"))
        yield site


def test_every_kind_of_record(site):
    requests = [get(start + to_path(name)) for name in NAMES for start in STARTS]
    for name in NAMES:
        for accept in ("application/json", "application/x-bibtex", "text/html"):
            requests.append(get(f"/metadata/{to_path(name)}", Accept=accept))

    assert set(same_statuses(site, requests)) == {200, 204, 400, 404}


def test_every_kind_of_request(site):
    requests = [
        get(f"/works/{PAPER}/transform/application/x-bibtex"),
        get(f"/works/{PAPER}/agency"),
        get(f"/dois/{PAPER}/activities"),
        get(f"/metadata/{PAPER}?format=citation&style=ieee"),
        get("/dois/10.5555/sketch", **basic("press", PASSWORD)),
    ]
    for path in PLAIN:
        requests += [
            *(get(path + ending) for ending in ("%00", "%0A", "%FF", "/", "?a=%00", "?index=x")),
            get(path + "?type=URL&pretty&callback=f&format=ris&include=client"),
            get(path + "?" + "a&" * 10_001),
            get(path, "HEAD"),
            get(path, "OPTIONS", Origin="https://a.example"),
            get(path, Origin="https://a.example", Accept="image/png"),
            get(path, If_None_Match="*"),
            get(path, Cookie="sessionid=unknown"),
            get(path, Cookie="other=1"),
            get(path, Host="elsewhere.example"),
            get(path, X_Forwarded_Proto="http"),
            get(path, **basic("press", PASSWORD)),
        ]

    assert set(same_statuses(site, requests)) == {200, 204, 301, 304, 400, 404, 406}


def test_an_ordinary_read_outlives_its_connection(site):
    before = [served(site, get(path)) for path in PLAIN]
    site.sql(DISCONNECT_OTHERS)

    for _ in range(3):
        assert [served(site, get(path)) for path in PLAIN] == before


def test_direct_reads_are_in_the_metrics(site):
    def counted():
        rows = site.sql("SELECT value FROM monitoring_series WHERE key ~ '^request_s.* v1 3xx inf'")
        return rows[0][0] if rows else 0

    for _ in range(50):
        assert served(site, get(PLAIN[-1], If_None_Match="*"))[0] == 304

    eventually(lambda: counted() >= 50, 30)


def refusals(answers):
    """The distinct answers with 429, without the number of seconds that each says to wait."""
    return {
        (body, frozenset({**headers, "retry-after": headers["retry-after"].isdigit()}.items()))
        for status, headers, body in answers
        if status == 429
    }


def test_a_spent_limit_and_an_outage():
    with Site() as store, ExitStack() as database_up:
        database_up.enter_context(database.running(store.folder))
        settings = {"RA_BASE_URL": f"https://{HOST}", "RA_MAX_ANONYMOUS_REQUESTS": "1"}
        with Site(RA_DATABASE_URL=store.database_url, RA_WEB_PROCESSES="1", **settings) as site:
            site.serve().add_member()
            site.deposit(batch(record("10.5555/plain"), large("10.5555/large")))

            # The first is answered, and so is one more if the minute turns.
            requests = [get(f"{start}10.5555/large") for start in STARTS[1:]] * 3
            ours = refusals(served(site, request) for request in requests)
            assert ours == refusals(from_plain_django(site, requests))
            assert len(ours) == 4  # Both forms of /works answer alike.

            database_up.close()
            assert same_statuses(site, [get(PLAIN[0]), get(PLAIN[3])]) == [503, 503]
            database_up.enter_context(database.running(store.folder))
            eventually(lambda: {served(site, get(path))[0] for path in PLAIN} == {200})
