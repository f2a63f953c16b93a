"""/oai."""

import re
from collections.abc import Callable
from datetime import datetime
from email.utils import parseaddr
from urllib.parse import unquote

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
from metadata.oai import selection
from metadata.oai.selection import OaiError, stamp
from metadata.writer import harvest_horizon
from ra.db import sql
from ra.members.models import Prefix
from schemas import names
from schemas.dictionary import Dictionary
from schemas.model.kernel import NAMESPACE as KERNEL
from schemas.xml.elements import Element

NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
PAGE = 100
# A page ends early when the stored size of its records reaches this.
PAGE_BYTES = 1_000_000

Arguments = dict[str, str]

_SCHEMA_LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
_WRITERS = {"oai_dc": dublin_core.element, "doi_kernel": kernel.element}
# They are echoed in the answer, whose schema allows only these characters.
_FORMS = {
    "metadataPrefix": re.compile(r"[\w.!~*'()-]+", re.ASCII),
    "set": re.compile(r"[\w.!~*'()-]+(?::[\w.!~*'()-]+)*", re.ASCII),
    "identifier": re.compile(
        r"[a-zA-Z][\w+.-]*:(?!//)(?:[^%#\[\]\0-\x1f]|%[0-9a-fA-F]{2})+", re.ASCII
    ),
}


@csrf_exempt
@require_http_methods(["GET", "HEAD", "POST"])
def oai(request: HttpRequest) -> HttpResponse:
    # A harvester comes back with this as `from`, so it is no later than any uncommitted change.
    horizon = harvest_horizon.horizon()
    root = etree.Element(f"{{{NAMESPACE}}}OAI-PMH", nsmap={None: NAMESPACE})
    root.set(_SCHEMA_LOCATION, f"{NAMESPACE} {NAMESPACE}OAI-PMH.xsd")
    add(root, "responseDate", stamp(horizon))
    echo = add(root, "request", f"{settings.RA_BASE_URL}/oai")
    try:
        arguments = _arguments(request.POST if request.method == "POST" else request.GET)
        root.replace(echo, echo := add(root, "request", echo.text, **arguments))
        _VERBS[arguments["verb"]][0](add(root, arguments["verb"]), arguments, horizon)
    except OaiError as error:
        del root[2:]
        if error.code in ("badVerb", "badArgument"):
            echo.attrib.clear()
        add(root, "error", error.message, code=error.code)
    return HttpResponse(as_text(root), "text/xml; charset=utf-8")


def _arguments(given: QueryDict) -> Arguments:
    if len(given.getlist("verb")) != 1 or given["verb"] not in _VERBS:
        raise OaiError("badVerb", f"Give one verb: {', '.join(_VERBS)}.")
    _, required, optional = _VERBS[str(given["verb"])]
    if "resumptionToken" in given and "resumptionToken" in optional:
        required, optional = ["resumptionToken"], []
    arguments = {name: str(given[name]) for name in given}
    if not set(required) <= arguments.keys() <= {"verb", *required, *optional}:
        needs, takes = (", ".join(group) or "nothing" for group in (required, optional))
        message = f"This verb needs: {needs}. It may have: {takes}."
        raise OaiError("badArgument", message)
    for name, value in arguments.items():
        if len(given.getlist(name)) > 1 or (name in _FORMS and not _FORMS[name].fullmatch(value)):
            example = ", as in doi:10.5555/abc" * (name == "identifier")
            raise OaiError(
                "badArgument",
                f"Give {name} once, and in the form that we list it{example}.",
            )
    if "metadataPrefix" in arguments:
        selection.from_arguments(arguments)
    return arguments


def _identify(answer: Element, arguments: Arguments, horizon: datetime) -> None:
    earliest = (
        Declaration.objects.order_by("changed_at").values_list("changed_at", flat=True).first()
    )
    address = (settings.RA_STAFF_EMAILS or [parseaddr(settings.DEFAULT_FROM_EMAIL)[1]])[0]
    add(answer, "repositoryName", settings.RA_NAME)
    add(answer, "baseURL", f"{settings.RA_BASE_URL}/oai")
    add(answer, "protocolVersion", "2.0")
    add(
        answer,
        "adminEmail",
        address if "." in address.partition("@")[2] else f"{address}.localdomain",
    )
    add(answer, "earliestDatestamp", stamp(min(earliest or horizon, horizon)))
    add(answer, "deletedRecord", "no")
    add(answer, "granularity", "YYYY-MM-DDThh:mm:ssZ")


def _formats(answer: Element, arguments: Arguments, horizon: datetime) -> None:
    if "identifier" in arguments:
        _identified(arguments["identifier"])
    for prefix, (namespace, schema) in _schemas().items():
        holder = add(answer, "metadataFormat")
        add(holder, "metadataPrefix", prefix)
        add(holder, "schema", schema)
        add(holder, "metadataNamespace", namespace)


def _sets(answer: Element, arguments: Arguments, horizon: datetime) -> None:
    if "resumptionToken" in arguments:
        raise OaiError("badResumptionToken", "The sets come in one answer; ask with no token.")
    for prefix in Prefix.objects.select_related("member"):
        holder = add(answer, "set")
        add(holder, "setSpec", prefix.prefix)
        add(holder, "setName", f"{prefix} ({prefix.member})" if prefix.member else prefix)
    if not len(answer):
        raise OaiError("noSetHierarchy", "The agency has no prefixes yet.")


def _one(answer: Element, arguments: Arguments, horizon: datetime) -> None:
    _check_format(arguments["metadataPrefix"])
    _record(answer, _identified(arguments["identifier"]), arguments["metadataPrefix"], dictionary())


def _list(answer: Element, arguments: Arguments, horizon: datetime) -> None:
    token = arguments.get("resumptionToken")
    chosen = selection.from_arguments(arguments) if token is None else selection.from_token(token)
    _check_format(chosen.metadata_prefix)
    only_headers, records, terms = (
        arguments["verb"] == "ListIdentifiers",
        chosen.records(horizon),
        dictionary(),
    )
    with sql.snapshot():
        found = list(records.only("name", "prefix", "changed_at")[: PAGE + 1])
        page = found[:PAGE] if only_headers else _whole_records(found[:PAGE])
    if not found:
        raise OaiError("noRecordsMatch", "No record has changed in that time, in that set.")
    for declaration in page:
        if only_headers:
            _header(answer, declaration)
        else:
            _record(answer, declaration, chosen.metadata_prefix, terms)
    if len(found) > len(page):
        last = page[-1]
        add(
            answer,
            "resumptionToken",
            replace(chosen, start=last.changed_at, after_id=last.id).token(),
        )
    elif token is not None:
        add(answer, "resumptionToken")


def _whole_records(headers: list[Declaration]) -> list[Declaration]:
    """Read as many of these as fit in a page, and always the first.

    Only large records are charged for, so that a harvest of ordinary ones is never slowed.
    """
    sizes = costs.record_sizes(header.id for header in headers)
    ids: list[int] = []
    total = 0
    for header in headers:
        total += sizes[header.id]
        if ids and total > PAGE_BYTES:
            break
        ids.append(header.id)
    costs.charge_bytes(sum(sizes[id_] for id_ in ids if sizes[id_] >= costs.ORDINARY_BYTES))
    found = Declaration.objects.only("name", "prefix", "changed_at", *_DECLARED).in_bulk(ids)
    return [found[id_] for id_ in ids]


def _header(parent: Element, declaration: Declaration) -> None:
    header = add(parent, "header")
    add(header, "identifier", f"doi:{names.to_path(declaration.name)}")
    add(header, "datestamp", stamp(declaration.changed_at))
    add(header, "setSpec", declaration.prefix)


def _record(
    parent: Element, declaration: Declaration, metadata_prefix: str, terms: Dictionary
) -> None:
    record = add(parent, "record")
    _header(record, declaration)
    content = _WRITERS[metadata_prefix](Item.of(declaration, terms))
    content.set(_SCHEMA_LOCATION, " ".join(_schemas()[metadata_prefix]))
    add(record, "metadata").append(content)


def _identified(identifier: str) -> Declaration:
    name = names.without_label(unquote(identifier))
    declaration = None if "\0" in name else declaration_named(name)
    if declaration is None or declaration.mirror_id:
        raise OaiError(
            "idDoesNotExist", "We have no such record. An identifier is doi: and the name."
        )
    return declaration


def _check_format(metadata_prefix: str) -> None:
    if metadata_prefix not in _WRITERS:
        raise OaiError("cannotDisseminateFormat", "Ask for oai_dc or doi_kernel.")


def _schemas() -> dict[str, tuple[str, str]]:
    return {
        "oai_dc": (dublin_core.NAMESPACE, f"{NAMESPACE}oai_dc.xsd"),
        "doi_kernel": (KERNEL, f"{settings.RA_BASE_URL}/schemas/kernel.xsd"),
    }


_DECLARED = ("description", "agency", "issue_number", "issued_at")
_LISTING = (_list, ["metadataPrefix"], ["from", "until", "set", "resumptionToken"])
# Each verb's answer, and its required and optional arguments.
_VERBS: dict[str, tuple[Callable[[Element, Arguments, datetime], None], list[str], list[str]]] = {
    "Identify": (_identify, [], []),
    "ListMetadataFormats": (_formats, [], ["identifier"]),
    "ListSets": (_sets, [], ["resumptionToken"]),
    "GetRecord": (_one, ["identifier", "metadataPrefix"], []),
    "ListIdentifiers": _LISTING,
    "ListRecords": _LISTING,
}
