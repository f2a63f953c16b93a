"""The Handle REST API's reads."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from ra.handles import records
from ra.handles.api import protocol
from ra.handles.api.protocol import Code, HandleError
from ra.handles.models import Handle
from ra.handles.values import Values
from ra.members.models import Prefix
from ra.web.cors import public_read
from schemas import names

_LARGEST_PAGE = 10_000


def read(request: HttpRequest, name: str) -> HttpResponse:
    """Answer with a name's public values, or those that are asked for. Raises HandleError."""
    indexes = [protocol.number(text, "index") for text in request.GET.getlist("index")]
    record = records.find(names.without_label(name))
    if record is None:
        raise absent(names.without_label(name))
    found = records.selected(record.values, request.GET.getlist("type"), indexes)
    return protocol.respond(request, document(name, found))


def document(name: str, values: Values) -> dict[str, Any]:
    """Return the JSON that answers a read of a name which has these values."""
    code = Code.SUCCESS if values else Code.NO_VALUES
    return {"responseCode": code, "handle": name, "values": list(map(protocol.as_json, values))}


def absent(name: str) -> HandleError:
    """Return the error for a name that is not found, with the code that says why."""
    if "/" not in name:
        return HandleError(Code.INVALID_HANDLE, "A handle is a prefix, a slash and a suffix.")
    if not records.is_ours(names.prefix_of(name)):
        return HandleError(Code.NOT_OUR_PREFIX, "That prefix is not served here; ask doi.org.")
    return HandleError(Code.NO_HANDLE, "The handle is not registered; check the name.")


@public_read
def listing(request: HttpRequest) -> HttpResponse:
    """Answer a caller who has a login with one page of the DOIs under a prefix."""
    prefix = request.GET.get("prefix", "").removeprefix("0.NA/")
    try:
        protocol.caller_of(request)
        if not prefix:
            raise HandleError(Code.BAD_REQUEST, "Name the prefix to list, as in ?prefix=10.5555.")
        if not records.is_ours(prefix):
            raise absent(f"{prefix}/")
        page = protocol.number(request.GET.get("page", "0"), "page")
        asked_size = protocol.number(request.GET.get("pageSize", str(_LARGEST_PAGE)), "pageSize")
    except HandleError as error:
        return error.response(request, prefix)
    size = min(asked_size, _LARGEST_PAGE)
    handles = Handle.objects.under(prefix)
    found = handles.order_by("key").values_list("name", flat=True)[page * size : (page + 1) * size]
    body = {
        "prefix": prefix,
        "totalCount": str(handles.count()),
        "page": page,
        "pageSize": size,
        "handles": list(found),
    }
    return protocol.respond(request, {"responseCode": Code.SUCCESS, **body})


@public_read
def prefixes(request: HttpRequest) -> HttpResponse:
    """Answer with the agency's prefixes."""
    found = [f"0.NA/{prefix}" for prefix in Prefix.objects.values_list("prefix", flat=True)]
    return protocol.respond(
        request, {"responseCode": Code.SUCCESS, "totalCount": str(len(found)), "prefixes": found}
    )
