"""/oai: the OAI-PMH 2.0 repository, from which others harvest our records."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from email.utils import parseaddr
from typing import NamedTuple

from django.conf import settings
from django.http import HttpRequest, HttpResponse, QueryDict
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods
from lxml import etree
from msgspec.structs import replace

from metadata import costs
from metadata.dictionary import dictionary
from metadata.finding import declaration_named
from metadata.formats import dublin_core, kernel
from metadata.formats.item import Item
from metadata.formats.xml import add, as_text
from metadata.models import Declaration
from metadata.oai import about, deletions, selection
from metadata.oai.selection import OaiError, stamp
from metadata.status import with_statuses
from metadata.writer import harvest_horizon
from ra.db import sql
from ra.members.models import Prefix
from schemas import names
from schemas.model.kernel import NAMESPACE as KERNEL
from schemas.xml.elements import Element

NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
# The most records on one page of a list.
PAGE = 100
# A page ends early when the stored size of its records reaches this.
PAGE_BYTES = 1_000_000

Arguments = dict[str, str]

_SCHEMA_LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
_WRITERS = {"oai_dc": dublin_core.element, "doi_kernel": kernel.element}
# Arguments are echoed in the answer, whose schema allows only these characters.
_ARGUMENT_PATTERNS = {
    "metadataPrefix": re.compile(r"[\w.!~*'()-]+", re.ASCII),
    "set": re.compile(r"[\w.!~*'()-]+(?::[\w.!~*'()-]+)*", re.ASCII),
    "identifier": re.compile(
        r"[a-zA-Z][\w+.-]*:(?!//)(?:[^%#\[\]\0-\x1f]|%[0-9a-fA-F]{2})+", re.ASCII
    ),
}
_HEADER_FIELDS = ("name", "prefix", "changed_at")
_RECORD_FIELDS = (*_HEADER_FIELDS, "description", "agency", "issue_number", "issued_at")


class _Verb(NamedTuple):
    # Fills the verb's element, given the arguments and the harvest horizon.
    answer: Callable[[Element, Arguments, datetime], None]
    required: Sequence[str] = ()
    optional: Sequence[str] = ()


@csrf_exempt
@require_http_methods(["GET", "HEAD", "POST"])
def oai(request: HttpRequest) -> HttpResponse:
    """Answer any of the protocol's verbs. Its errors are XML too, with the status 200."""
    # A harvester comes back with this as `from`, so it is no later than any uncommitted change.
    horizon = harvest_horizon.horizon()
    arguments: Arguments = {}
    try:
        arguments = _checked_arguments(request.POST if request.method == "POST" else request.GET)
        root = _envelope(arguments, horizon)
        _VERBS[arguments["verb"]].answer(add(root, arguments["verb"]), arguments, horizon)
    except OaiError as error:
        # Arguments that failed their checks are not echoed, as the protocol requires.
        root = _envelope(arguments, horizon)
        add(root, "error", error.message, code=error.code)
    return HttpResponse(as_text(root), "text/xml; charset=utf-8")


def _envelope(arguments: Arguments, horizon: datetime) -> Element:
    root = etree.Element(f"{{{NAMESPACE}}}OAI-PMH", nsmap={None: NAMESPACE})
    root.set(_SCHEMA_LOCATION, f"{NAMESPACE} {NAMESPACE}OAI-PMH.xsd")
    add(root, "responseDate", stamp(horizon))
    add(root, "request", f"{settings.RA_BASE_URL}/oai", **arguments)
    return root


def _checked_arguments(given: QueryDict) -> Arguments:
    """Return the request's arguments, or raise OaiError with `badVerb` or `badArgument`."""
    if len(given.getlist("verb")) != 1 or given["verb"] not in _VERBS:
        raise OaiError("badVerb", f"Give one verb: {', '.join(_VERBS)}.")
    arguments = {name: str(given[name]) for name in given}
    _, required, optional = _VERBS[arguments["verb"]]
    if "resumptionToken" in arguments and "resumptionToken" in optional:
        required, optional = ["resumptionToken"], []
    if not set(required) <= arguments.keys() <= {"verb", *required, *optional}:
        needed = ", ".join(required) or "nothing"
        allowed = ", ".join(optional) or "nothing"
        raise OaiError("badArgument", f"This verb needs: {needed}. It may have: {allowed}.")
    for name, value in arguments.items():
        pattern = _ARGUMENT_PATTERNS.get(name)
        if len(given.getlist(name)) > 1 or (pattern and not pattern.fullmatch(value)):
            example = ", as in doi:10.5555/abc" if name == "identifier" else ""
            message = f"Give {name} once, and in the form that we list it{example}."
            raise OaiError("badArgument", message)
    if "metadataPrefix" in arguments:
        selection.from_arguments(arguments)  # It checks the dates.
    return arguments


def _identify(answer: Element, arguments: Arguments, horizon: datetime) -> None:
    changes = Declaration.objects.order_by("changed_at").values_list("changed_at", flat=True)
    first_deleted = [header.changed_at for header in deletions.headers(deletions.all_deleted(), 1)]
    add(answer, "repositoryName", settings.RA_NAME)
    add(answer, "baseURL", f"{settings.RA_BASE_URL}/oai")
    add(answer, "protocolVersion", "2.0")
    add(answer, "adminEmail", _admin_email())
    add(
        answer, "earliestDatestamp", stamp(min(changes.first() or horizon, horizon, *first_deleted))
    )
    add(answer, "deletedRecord", "persistent")
    add(answer, "granularity", "YYYY-MM-DDThh:mm:ssZ")


def _admin_email() -> str:
    """Return the agency's address. The protocol's schema requires a dot in its domain."""
    address: str = (settings.RA_STAFF_EMAILS or [parseaddr(settings.DEFAULT_FROM_EMAIL)[1]])[0]
    return address if "." in address.partition("@")[2] else f"{address}.localdomain"


def _list_formats(answer: Element, arguments: Arguments, horizon: datetime) -> None:
    if "identifier" in arguments:
        _declaration_of(arguments["identifier"])  # It checks that the record exists.
    for prefix, (namespace, schema) in _schemas().items():
        entry = add(answer, "metadataFormat")
        add(entry, "metadataPrefix", prefix)
        add(entry, "schema", schema)
        add(entry, "metadataNamespace", namespace)


def _list_sets(answer: Element, arguments: Arguments, horizon: datetime) -> None:
    if "resumptionToken" in arguments:
        raise OaiError("badResumptionToken", "The sets come in one answer; ask with no token.")
    prefixes = Prefix.objects.select_related("member")
    if not prefixes:
        raise OaiError("noSetHierarchy", "The agency has no prefixes yet.")
    for prefix in prefixes:
        entry = add(answer, "set")
        add(entry, "setSpec", prefix.prefix)
        add(entry, "setName", f"{prefix} ({prefix.member})" if prefix.member else prefix)


def _get_record(answer: Element, arguments: Arguments, horizon: datetime) -> None:
    _check_format(arguments["metadataPrefix"])
    _add_records(answer, [_declaration_of(arguments["identifier"])], arguments["metadataPrefix"])


def _list_page(answer: Element, arguments: Arguments, horizon: datetime) -> None:
    """Answer ListIdentifiers or ListRecords with one page, and the token for the next."""
    token = arguments.get("resumptionToken")
    chosen = selection.from_arguments(arguments) if token is None else selection.from_token(token)
    _check_format(chosen.metadata_prefix)
    only_headers = arguments["verb"] == "ListIdentifiers"
    with sql.snapshot():
        found = list(chosen.records(horizon).only(*_HEADER_FIELDS)[: PAGE + 1])
        found += chosen.deleted(horizon, PAGE + 1)
        found.sort(key=lambda header: (header.changed_at, header.id))
        page = found[:PAGE] if only_headers else _whole_records(found[:PAGE])
    if not found:
        raise OaiError("noRecordsMatch", "No record has changed in that time, in that set.")
    if only_headers:
        for declaration in page:
            _add_header(answer, declaration)
    else:
        _add_records(answer, page, chosen.metadata_prefix)
    if len(found) > len(page):
        rest = replace(chosen, start=page[-1].changed_at, after_id=page[-1].id)
        add(answer, "resumptionToken", rest.token())
    elif token is not None:
        add(answer, "resumptionToken")


def _whole_records(headers: list[Declaration]) -> list[Declaration]:
    """Read as many of these as fit in a page, and always the first.

    Only large records are charged for, so that a harvest of ordinary ones is never slowed.
    """
    deleted = {header.id: header for header in headers if header.is_hidden}
    sizes = costs.record_sizes(header.id for header in headers) | dict.fromkeys(deleted, 0)
    ids: list[int] = []
    total = 0
    for header in headers:
        total += sizes[header.id]
        if ids and total > PAGE_BYTES:
            break
        ids.append(header.id)
    costs.charge_bytes(sum(sizes[id_] for id_ in ids if sizes[id_] >= costs.ORDINARY_BYTES))
    found = Declaration.objects.only(*_RECORD_FIELDS).in_bulk(ids) | deleted
    return [found[id_] for id_ in ids]


def _add_header(parent: Element, declaration: Declaration) -> None:
    header = add(parent, "header")
    if declaration.is_hidden:
        header.set("status", "deleted")
    add(header, "identifier", f"doi:{names.to_path(declaration.name)}")
    add(header, "datestamp", stamp(declaration.changed_at))
    add(header, "setSpec", declaration.prefix)


def _add_records(parent: Element, declarations: list[Declaration], metadata_prefix: str) -> None:
    terms = dictionary()
    for declaration, status in with_statuses(declarations):
        record = add(parent, "record")
        _add_header(record, declaration)
        if declaration.is_hidden:
            continue
        content = _WRITERS[metadata_prefix](Item.of(declaration, terms, status))
        content.set(_SCHEMA_LOCATION, " ".join(_schemas()[metadata_prefix]))
        add(record, "metadata").append(content)
        for statement in about.statements(status):
            statement.set(_SCHEMA_LOCATION, " ".join(_schemas()["oai_dc"]))
            add(record, "about").append(statement)


def _declaration_of(identifier: str) -> Declaration:
    """Return the record or the deleted header, or raise OaiError. A mirrored one is not ours."""
    name = names.without_label(names.percent_decoded(identifier))
    declaration = declaration_named(name) or deletions.header_named(name)
    if declaration is None or declaration.mirror_id:
        message = "We have no such record. An identifier is doi: and the name."
        raise OaiError("idDoesNotExist", message)
    return declaration


def _check_format(metadata_prefix: str) -> None:
    if metadata_prefix not in _WRITERS:
        raise OaiError("cannotDisseminateFormat", "Ask for oai_dc or doi_kernel.")


def _schemas() -> dict[str, tuple[str, str]]:
    """Return the namespace of each metadata format, and the address of its schema."""
    return {
        "oai_dc": (dublin_core.NAMESPACE, f"{NAMESPACE}oai_dc.xsd"),
        "doi_kernel": (KERNEL, f"{settings.RA_BASE_URL}/schemas/kernel.xsd"),
    }


_LISTING = _Verb(_list_page, ["metadataPrefix"], ["from", "until", "set", "resumptionToken"])
_VERBS = {
    "Identify": _Verb(_identify),
    "ListMetadataFormats": _Verb(_list_formats, optional=["identifier"]),
    "ListSets": _Verb(_list_sets, optional=["resumptionToken"]),
    "GetRecord": _Verb(_get_record, required=["identifier", "metadataPrefix"]),
    "ListIdentifiers": _LISTING,
    "ListRecords": _LISTING,
}
