"""Reads another agency's `doi_kernel` feed, a page at a time."""

import http.client
import time
import urllib.error
import urllib.request
from dataclasses import dataclass, field
from datetime import UTC, datetime
from urllib.parse import urlencode

from lxml import etree

from metadata.oai.views import NAMESPACE
from schemas import names, readers
from schemas.faults import Refused
from schemas.options import Options
from schemas.records import Description, Record, Rejected
from schemas.xml.elements import Element, source_of, text_of

_OAI = f"{{{NAMESPACE}}}"
_LARGEST_PAGE = 100 << 20
_TRIES = 4
_ENVELOPE = """<batch xmlns="urn:doi-ra:batch:1.0"><head><batchId>mirror</batchId><timestamp>0</timestamp>
<depositor><name>mirror</name></depositor></head><record><url>https://doi.org/</url>{}</record></batch>"""


class FeedError(Exception):
    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True)
class Mirrored:
    doi: str
    description: Description
    agency: str
    issue_number: int
    issued_at: datetime


@dataclass
class Page:
    response_date: str
    token: str = ""
    records: list[Mirrored] = field(default_factory=list)
    deleted: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def takes_seconds(url: str) -> bool:
    return "T" in text_of(_fetch(url, {"verb": "Identify"}).find(f".//{_OAI}granularity"))


def read_page(url: str, arguments: dict[str, str], options: Options) -> Page:
    root = _fetch(url, {"verb": "ListRecords", **arguments})
    page = Page(
        text_of(root.find(f"{_OAI}responseDate")), text_of(root.find(f"*/{_OAI}resumptionToken"))
    )
    error = root.find(f"{_OAI}error")
    if error is not None and (code := error.get("code", "")) != "noRecordsMatch":
        raise FeedError(f"The feed answers {code}: {text_of(error)}", code)
    for record in root.iterfind(f"*/{_OAI}record"):
        identifier = text_of(record.find(f"{_OAI}header/{_OAI}identifier"))
        if record.find(f"{_OAI}header[@status='deleted']") is not None:
            page.deleted.append(
                names.as_typed("doi.org/" + identifier[max(0, identifier.find("10.")) :])
            )
            continue
        try:
            page.records.append(_mirrored(record.find(f"{_OAI}metadata/*"), options))
        except Refused as refusal:
            page.problems.append(f"{identifier}: {refusal.faults[0].message}")
    return page


def _mirrored(declaration: Element | None, options: Options) -> Mirrored:
    """It is read as a deposit would be, so it meets the same rules."""
    source = "" if declaration is None else source_of(declaration).decode()
    entry, *_ = readers.read([_ENVELOPE.format(source).encode()], options).entries
    if isinstance(entry, Rejected):
        raise Refused(*entry.faults)
    assert isinstance(entry, Record)
    assert declaration is not None
    agency, day, number = (
        text_of(declaration.find("{*}" + n))
        for n in ("registrationAgencyDoiName", "issueDate", "issueNumber")
    )
    try:
        issued = datetime.fromisoformat(day[:10]).replace(tzinfo=UTC)
    except ValueError:
        issued = datetime.now(UTC)
    return Mirrored(
        entry.doi,
        entry.description,
        agency or "10.0/unknown",
        min(int(number or 1), 2**31 - 1),
        issued,
    )


def _fetch(url: str, arguments: dict[str, str]) -> Element:
    parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(_download(f"{url}?{urlencode(arguments)}"), parser)
    except etree.XMLSyntaxError:
        root = None
    if root is None or root.tag != f"{_OAI}OAI-PMH":
        raise FeedError(
            f"{url} does not answer in OAI-PMH. Give the feed's address, which usually ends in /oai."
        )
    return root


def _download(address: str) -> bytes:
    for attempt in range(1, _TRIES + 1):
        try:
            with urllib.request.urlopen(address, timeout=120) as response:
                content: bytes = response.read(_LARGEST_PAGE)
                if response.length:
                    raise http.client.IncompleteRead(b"")
                return content
        except urllib.error.HTTPError as error:
            if error.code < 500 and error.code != 429:
                raise FeedError(f"The feed answers HTTP {error.code}; check its address.") from None
            reason, pause = f"HTTP {error.code}", error.headers.get("Retry-After", "")
        except (OSError, http.client.HTTPException) as error:
            reason, pause = str(error), ""
        if attempt < _TRIES:
            time.sleep(min(int(pause), 300) if pause.isdecimal() else attempt)
    raise FeedError(
        f"The feed does not answer ({reason}). Run the command again to go on from here."
    )
