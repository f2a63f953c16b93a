"""Reads another agency's `doi_kernel` feed, a page at a time."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from http import HTTPStatus
from urllib.parse import urlencode, urlsplit

from lxml import etree

from metadata.oai.download import DownloadError, download
from metadata.oai.views import NAMESPACE
from schemas import readers
from schemas.faults import Refused
from schemas.model.description import Description
from schemas.model.records import Record, Rejected
from schemas.options import Options
from schemas.xml.elements import Element, source_of, text_of

_OAI = f"{{{NAMESPACE}}}"
_LARGEST_PAGE = 100 << 20
_DAY_LENGTH = len("2026-12-31")
_LARGEST_ISSUE_NUMBER = 2**31 - 1
_ENVELOPE = """<batch xmlns="urn:doi-ra:batch:1.0"><head><batchId>mirror</batchId><timestamp>0</timestamp>
<depositor><name>mirror</name></depositor></head><record><url>https://doi.org/</url>{}</record></batch>"""


class FeedError(Exception):
    """The feed cannot be read. `code` is the protocol's error code, if it gave one."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


class WrongAddressError(FeedError):
    """Something answers at the address, but it is no feed."""


@dataclass(frozen=True)
class Mirrored:
    """One of the feed's records."""

    doi: str
    description: Description
    agency: str
    issue_number: int
    issued_at: datetime


@dataclass
class Page:
    """One answer to ListRecords. `token` is empty on the last."""

    response_date: str
    token: str = ""
    records: list[Mirrored] = field(default_factory=list)
    # OAI identifiers.
    deleted: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    # The DOI name that each OAI identifier's record declares, even if the rest is unreadable.
    dois: dict[str, str] = field(default_factory=dict)


def takes_seconds(url: str) -> bool:
    """Return whether the feed accepts a time in `from`, and not just a date."""
    return "T" in text_of(_fetch(url, {"verb": "Identify"}).find(f".//{_OAI}granularity"))


def base_url(typed: str) -> str:
    """Return the address as typed if a feed answers there, or else the usual form of it.

    The usual form has no slash at its end, and the path /oai where none was given.
    """
    parts = urlsplit(typed)._replace(query="", fragment="")
    usual = parts._replace(path=parts.path.rstrip("/") or "/oai").geturl()
    if parts.path.endswith("/"):
        with suppress(WrongAddressError):
            _fetch(parts.geturl(), {"verb": "Identify"})
            return parts.geturl()
    return usual


def read_page(url: str, arguments: dict[str, str], options: Options) -> Page:
    """Fetch one page of records. One that we would refuse becomes a problem. Raises FeedError."""
    root = _fetch(url, {"verb": "ListRecords", **arguments})
    page = Page(
        text_of(root.find(f"{_OAI}responseDate")), text_of(root.find(f"*/{_OAI}resumptionToken"))
    )
    for record in root.iterfind(f"*/{_OAI}record"):
        identifier = text_of(record.find(f"{_OAI}header/{_OAI}identifier"))
        if record.find(f"{_OAI}header[@status='deleted']") is not None:
            page.deleted.append(identifier)
            page.dois.pop(identifier, None)
            continue
        try:
            mirrored = _mirrored(record.find(f"{_OAI}metadata/*"), options)
        except Refused as refusal:
            page.problems.append(f"{identifier}: {refusal.faults[0].message}")
            if doi := text_of(record.find(f"{_OAI}metadata/*/{{*}}referentDoiName")):
                page.dois[identifier] = doi
        else:
            page.records.append(mirrored)
            page.dois[identifier] = mirrored.doi
    return page


def _mirrored(declaration: Element | None, options: Options) -> Mirrored:
    """Read a kernel declaration as a deposit, so that it meets the same rules. Raises Refused."""
    source = "" if declaration is None else source_of(declaration).decode()
    entry, *_ = readers.read([_ENVELOPE.format(source).encode()], options).entries
    if isinstance(entry, Rejected):
        raise Refused(*entry.faults)
    assert isinstance(entry, Record)
    assert declaration is not None
    agency = text_of(declaration.find("{*}registrationAgencyDoiName"))
    day = text_of(declaration.find("{*}issueDate"))[:_DAY_LENGTH]
    number = text_of(declaration.find("{*}issueNumber"))
    try:
        issued = datetime.fromisoformat(day).replace(tzinfo=UTC)
    except ValueError:
        issued = datetime.now(UTC)
    return Mirrored(
        entry.doi,
        entry.description,
        agency or "10.0/unknown",
        min(int(number or 1), _LARGEST_ISSUE_NUMBER),
        issued,
    )


def _fetch(url: str, arguments: dict[str, str]) -> Element:
    """Return the root of the feed's answer. Raises FeedError for any error but an empty list."""
    root = _parsed(_download(f"{url}?{urlencode(arguments)}"))
    if root is None:
        raise WrongAddressError(
            f"{url} does not answer in OAI-PMH. Give the feed's address, which usually ends in /oai."
        )
    error = root.find(f"{_OAI}error")
    if error is not None and (code := error.get("code", "")) != "noRecordsMatch":
        raise FeedError(f"The feed answers {code}: {text_of(error)}", code)
    return root


def _parsed(content: bytes) -> Element | None:
    """Return the root of an OAI-PMH response, or None for anything else."""
    parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(content, parser)
    except etree.XMLSyntaxError:
        return None
    return root if root.tag == f"{_OAI}OAI-PMH" else None


def _download(address: str) -> bytes:
    """Return the answer's body. Some feeds give the protocol's own errors with a 4xx."""
    try:
        status, content = download(address, _LARGEST_PAGE)
    except DownloadError as error:
        message = f"The feed does not answer ({error}). Run the command again to go on from here."
        raise FeedError(message) from None
    if status >= HTTPStatus.MULTIPLE_CHOICES:
        root = _parsed(content)
        if root is None or root.find(f"{_OAI}error") is None:
            raise WrongAddressError(f"The feed answers HTTP {status}; check its address.")
    return content
