"""/api/handles/{name}. Its writes go through the one writer, which is why the route is here."""

import json
import uuid
from collections.abc import Callable

from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods
from msgspec.structs import replace

from metadata.writer import Actor, DoiState, Edit, Status, Writer
from ra.handles.api import protocol, reads
from ra.handles.api.protocol import Code, HandleError
from ra.handles.models import PrefixRecord
from ra.handles.profiles import values as profile_values
from ra.handles.values import SECONDARY_URLS_INDEX, STAFF_ALIAS_INDEX, Values, first_url
from ra.limits import limits
from ra.web import contact
from ra.web.api import ProblemError
from schemas import names

_MAX_VALUES = 200
_AGENCY_INDEXES = (STAFF_ALIAS_INDEX, SECONDARY_URLS_INDEX)
_PREFLIGHT = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Allow-Methods": "GET, HEAD, PUT, DELETE",
    "Access-Control-Allow-Headers": "Authorization, Content-Type",
    "Access-Control-Max-Age": "86400",
}


@csrf_exempt
@require_http_methods(["GET", "HEAD", "PUT", "DELETE", "OPTIONS"])
def handle(request: HttpRequest, name: str) -> HttpResponse:
    """Read, write or delete a handle's values, as the Handle System's REST API does."""
    if request.method == "OPTIONS":
        return HttpResponse(status=204, headers=_PREFLIGHT)
    try:
        if request.method == "PUT":
            return _put(request, _actor(request), name)
        if request.method == "DELETE":
            return _delete(request, _actor(request), name)
        return reads.read(request, name)
    except HandleError as error:
        return error.response(request, name)


def _actor(request: HttpRequest) -> Actor:
    """Return the caller as the writer knows it. Raises HandleError if it may not write."""
    caller = protocol.caller_of(request)
    try:
        member = caller.active_member()
    except ProblemError as error:
        raise HandleError(Code.NOT_PERMITTED, error.message) from None
    if member.requires_signature:
        raise HandleError(
            Code.NOT_PERMITTED, "Your membership requires signed batches; deposit one."
        )
    return Actor(member.pk, caller.account.pk, "handle-api", only_prefix=caller.only_prefix)


def _put(request: HttpRequest, actor: Actor, name: str) -> HttpResponse:
    """Create the handle or replace its values. With `index`, the other values are kept."""
    sent = _sent_values(request)
    overwrite = protocol.flag(request, "overwrite", True)
    indexes = {value.index for value in sent}
    in_address = request.GET.getlist("index")
    if (
        in_address
        and "various" not in in_address
        and {protocol.number(text, "index") for text in in_address} != indexes
    ):
        raise HandleError(
            Code.BAD_REQUEST,
            "The indexes in the address and in the body differ; make them the same.",
        )
    if protocol.flag(request, "mintNewSuffix", False):
        name += str(uuid.uuid4())
        overwrite = False
    created = False

    def change(current: DoiState) -> Values:
        nonlocal created
        existing = {value.index for value in current.values}
        if not current.version:
            _check_zero_profile(current.name)
        elif not overwrite and not in_address:
            raise HandleError(
                Code.HANDLE_EXISTS, "The handle exists; allow overwrite, or choose another name."
            )
        elif not overwrite and existing & indexes:
            raise HandleError(
                Code.VALUE_EXISTS, f"Index {min(existing & indexes)} is taken; allow overwrite."
            )
        created = not current.version or bool(in_address and indexes - existing)
        kept = [
            value
            for value in current.values
            if (in_address or value.index in _AGENCY_INDEXES) and value.index not in indexes
        ]
        return (*kept, *sent)

    _write(actor, name, change, may_create=not in_address)
    return protocol.respond(
        request, {"responseCode": Code.SUCCESS, "handle": name}, 201 if created else 200
    )


def _delete(request: HttpRequest, actor: Actor, name: str) -> HttpResponse:
    """Delete the values at the given indexes. The handle itself is never deleted."""
    indexes = {protocol.number(text, "index") for text in request.GET.getlist("index")}

    def change(current: DoiState) -> Values:
        if not indexes:
            raise HandleError(
                Code.NOT_PERMITTED, "A DOI is never deleted. Withdraw it in the portal instead."
            )
        if missing := indexes - {value.index for value in current.values}:
            raise HandleError(Code.NO_VALUES, f"There is no value at index {min(missing)}.")
        return tuple(value for value in current.values if value.index not in indexes)

    _write(actor, name, change, may_create=False)
    return protocol.respond(request, {"responseCode": Code.SUCCESS, "handle": name})


def _write(actor: Actor, text: str, change: Callable[[DoiState], Values], may_create: bool) -> None:
    """Give the handle the values that `change` returns, if it may have them. Raises HandleError."""
    name = names.without_label(text)
    problem = names.problem_with(name, limits().doi_bytes)
    if not problem and name != name.strip():
        problem = "ends in a space"
    if problem:
        raise HandleError(Code.INVALID_HANDLE, f"The handle {problem}.")

    def checked(current: DoiState) -> DoiState:
        values = _without_memberships(change(current), current)
        if not first_url(values):
            raise HandleError(
                Code.NOT_PERMITTED, "A DOI must keep a public URL value; add another first."
            )
        if len(values) > _MAX_VALUES:
            raise HandleError(
                Code.INVALID_VALUE, f"A record may have {_MAX_VALUES} values; remove some."
            )
        if _agency_values(values) != _agency_values(current.values):
            raise HandleError(
                Code.NOT_PERMITTED, "Indexes 999 and 1000 are the agency's; use others."
            )
        return replace(current, values=values)

    outcome = Writer(actor).apply_one(
        Edit(name, "changed handle values", checked, may_create=may_create)
    )
    if outcome.status == Status.FAILURE:
        absent = reads.absent(name)
        if outcome.code == "unknown-doi" or absent.code == Code.NOT_OUR_PREFIX:
            raise absent
        raise HandleError(Code.NOT_PERMITTED, outcome.message)


def _without_memberships(values: Values, current: DoiState) -> Values:
    """Return the values without the derived ones that a client has read and sent back.

    Raises HandleError if it has changed or added one.
    """
    derived = {(v.index, v.type, v.data) for v in profile_values.memberships(current.profiles)}
    reserved = {index for index, _, _ in derived}
    stored = {value.index for value in current.values}
    kept = tuple(value for value in values if (value.index, value.type, value.data) not in derived)
    for value in kept:
        is_membership = value.type.upper() == profile_values.PROFILE or value.index in reserved
        if is_membership and value.index not in stored:
            message = (
                "A DOI's profiles follow from its record; deposit that with <profile> instead."
            )
            raise HandleError(Code.NOT_PERMITTED, message)
    return kept


def _agency_values(values: Values) -> set[object]:
    return {replace(value, at=0) for value in values if value.index in _AGENCY_INDEXES}


def _check_zero_profile(name: str) -> None:
    """Raise HandleError unless the name's prefix allows DOIs with no metadata."""
    if not PrefixRecord.objects.filter(
        prefix__prefix=names.prefix_of(name), allows_zero=True
    ).exists():
        message = (
            "A DOI here needs metadata. Deposit it, or ask the agency to allow the Zero profile "
            f"for the prefix. {contact.how()}"
        )
        raise HandleError(Code.NOT_PERMITTED, message)


def _sent_values(request: HttpRequest) -> Values:
    """Return the values in the body, which is `{"values": […]}`, a list, or one value."""
    try:
        body = json.loads(request.body)
    except (ValueError, RecursionError, RequestDataTooBig):
        message = 'The body must be JSON of under 2 MB, with a stated length: {"values": […]}.'
        raise HandleError(Code.BAD_REQUEST, message) from None
    given = body.get("values", [body]) if isinstance(body, dict) else body
    if not isinstance(given, list) or not given:
        raise HandleError(Code.BAD_REQUEST, 'Give at least one value, as {"values": […]}.')
    values = tuple(map(protocol.from_json, given[: _MAX_VALUES + 1]))
    if len({value.index for value in values}) < len(values):
        raise HandleError(Code.INVALID_VALUE, "Two values have the same index; give each its own.")
    return values
