"""`ra harvest`, from feeds that behave as other software does."""

import io
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command

from metadata.models import Declaration, Mirror
from tests.support.batches import record


class Feed(HTTPServer):
    """Gives one record on each page. Its clock is a day for each change."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.path = "/oai"
        self.error_status = 200
        self.day = 10
        self.records = {}
        self.asked = []

    def put(self, identifier, doi):
        """With no DOI, the record is deleted."""
        self.records[identifier] = (f"2020-01-{self.day}", doi)
        self.day += 1

    def answer(self, arguments):
        if arguments["verb"] == "Identify":
            return "<Identify><granularity>YYYY-MM-DD</granularity></Identify>"
        self.asked.append(arguments)
        token = arguments.get("resumptionToken", f"{arguments.get('from', '')}@0")
        if "@" not in token:
            return '<error code="badResumptionToken">It has expired.</error>'
        since, position = token.split("@")
        listed = [(name, doi) for name, (day, doi) in self.records.items() if day >= since]
        if not listed:
            return '<error code="noRecordsMatch"/>'
        following = int(position) + 1
        token = f"{since}@{following}" if following < len(listed) else ""
        entry = oai_record(*listed[int(position)])
        return f"<ListRecords>{entry}<resumptionToken>{token}</resumptionToken></ListRecords>"


def oai_record(identifier, doi):
    named = f"<identifier>{identifier}</identifier>"
    if doi is None:
        return f'<record><header status="deleted">{named}</header></record>'
    kernel = re.search("<kernelMetadata.*</kernelMetadata>", record(doi), re.S)[0]
    return f"<record><header>{named}</header><metadata>{kernel}</metadata></record>"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        feed, address = self.server, urlsplit(self.path)
        if address.path != feed.path:
            self.send_error(404)
            return
        answer = feed.answer(dict(parse_qsl(address.query)))
        self.send_response(feed.error_status if answer.startswith("<error") else 200)
        self.end_headers()
        self.wfile.write(
            '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
            f"<responseDate>2020-01-{feed.day}T00:00:00Z</responseDate>{answer}</OAI-PMH>".encode()
        )

    def log_message(self, *_):
        pass


@pytest.fixture
def feed(db):
    with Feed() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def harvest(feed, path="/oai"):
    """Return the last line of counts."""
    output = io.StringIO()
    call_command("harvest", feed.url + path, stdout=output)
    return output.getvalue().splitlines()[-2].partition(": ")[2]


def mirrored():
    return sorted(Declaration.objects.values_list("name", flat=True))


@pytest.mark.parametrize(
    "identifier",
    ["oai:other.example:17", "oai:other.example:10.7777/kept", "x:" + "語" * 3_000],
    ids=["opaque", "misleading", "long"],
)
def test_a_deletion_removes_the_record_that_had_its_identifier(feed, identifier):
    feed.put(identifier, "10.7777/gone")
    feed.put("oai:other.example:18", "10.7777/kept")
    harvest(feed)
    feed.put(identifier, None)

    assert (harvest(feed), mirrored()) == ("1 removed", ["10.7777/kept"])


def test_a_deletion_spares_a_doi_that_another_identifier_stands_for(feed):
    feed.put("doi:10.7777/a", "10.7777/a")
    feed.put("oai:other.example:1", "10.7777/a")
    harvest(feed)
    feed.put("doi:10.7777/a", None)
    feed.put("oai:other.example:never-seen", None)

    assert (harvest(feed), mirrored()) == ("no change", ["10.7777/a"])
    assert [one.get("from") for one in feed.asked if "metadataPrefix" in one] == [
        None,
        "2020-01-12",
    ]


def test_a_mirror_stored_without_identifiers_learns_them_at_its_first_deletion(feed):
    for number, name in enumerate("abc"):
        feed.put(f"oai:other.example:{number}", f"10.7777/{name}")
    harvest(feed)
    apps.get_model("metadata", "MirroredIdentifier").objects.all().delete()
    feed.put("oai:other.example:3", "10.7777/d")
    assert harvest(feed) == "1 added"

    feed.put("oai:other.example:1", None)
    assert harvest(feed) == "1 removed, 3 unchanged"
    assert mirrored() == ["10.7777/a", "10.7777/c", "10.7777/d"]

    feed.put("oai:other.example:0", None)
    assert (harvest(feed), mirrored()) == ("1 removed", ["10.7777/c", "10.7777/d"])


def test_an_unfinished_mirror_without_identifiers_loses_nothing(feed):
    feed.put("oai:other.example:0", "10.7777/a")
    feed.put("oai:other.example:1", "10.7777/b")
    harvest(feed)
    apps.get_model("metadata", "MirroredIdentifier").objects.all().delete()
    Mirror.objects.update(since="", token="@1")

    assert (harvest(feed), mirrored()) == ("2 unchanged", ["10.7777/a", "10.7777/b"])


@pytest.mark.parametrize("status", [400, 404, 422])
def test_an_oai_error_counts_whatever_its_http_status(feed, status):
    feed.error_status = status
    assert harvest(feed) == "no change"

    feed.put("oai:other.example:1", "10.7777/a")
    Mirror.objects.update(token="expired")
    assert harvest(feed) == "1 added"

    feed.answer = lambda _: '<error code="cannotDisseminateFormat">Only oai_dc.</error>'
    with pytest.raises(CommandError, match="answers cannotDisseminateFormat: Only oai_dc"):
        harvest(feed)


@pytest.mark.parametrize(
    ("typed", "served"), [("/oai/", "/oai/"), ("/", "/"), ("/oai/", "/oai"), ("/", "/oai")]
)
def test_a_final_slash_is_kept_where_the_feed_needs_it(feed, typed, served):
    feed.path = served
    feed.put("oai:other.example:1", "10.7777/a")

    assert (harvest(feed, typed), Mirror.objects.get().url) == ("1 added", feed.url + served)


def test_a_mirror_stored_without_the_slash_is_the_same_mirror(feed):
    feed.put("oai:other.example:1", "10.7777/a")
    harvest(feed)
    feed.path = "/oai/"
    feed.put("oai:other.example:2", "10.7777/b")

    assert (harvest(feed, "/oai/"), Mirror.objects.get().url) == ("1 added", f"{feed.url}/oai/")
