"""The Handle REST API's response codes and JSON."""

import base64
import json
import re
import time
from enum import IntEnum
from typing import Any

from django.http import HttpRequest, HttpResponse

from ra.handles.values import DEFAULT_TTL, PUBLIC, HandleValue
from ra.limits import limits
from ra.members import authentication
from ra.members.authentication import Caller
from ra.web.api import ProblemError
from schemas import names
from schemas.faults import quoted
from schemas.validation import handle_values

_CALLBACK = re.compile(r"[A-Za-z_$][\w$.]{0,99}", re.ASCII)
_TYPE = re.compile(r"[!-~]{1,100}")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_LARGEST_INTEGER = 2**31 - 1
_MOST_DIGITS = 10
# The types whose data we check, by their spelling in any case.
_CHECKED_TYPES = {
    names.key_of(name): name
    for name in ("URL", "EMAIL", "HS_ALIAS", "HS_NAMESPACE", "HS_SECKEY", handle_values.LOCATIONS)
}


class Code(IntEnum):
    """The Handle protocol's response codes."""

    SUCCESS = 1
    SERVER_BUSY = 3
    BAD_REQUEST = 4
    NO_HANDLE = 100
    HANDLE_EXISTS = 101
    INVALID_HANDLE = 102
    NO_VALUES = 200
    VALUE_EXISTS = 201
    INVALID_VALUE = 202
    NOT_OUR_PREFIX = 301
    NOT_PERMITTED = 401
    AUTHENTICATION_NEEDED = 402


_STATUSES = {
    Code.SERVER_BUSY: 429,
    Code.NO_HANDLE: 404,
    Code.HANDLE_EXISTS: 409,
    Code.VALUE_EXISTS: 409,
    Code.NOT_PERMITTED: 403,
    Code.AUTHENTICATION_NEEDED: 401,
}


class HandleError(Exception):
    """A failed request, which the Handle API answers with a response code and a message."""

    def __init__(self, code: Code, message: str, headers: dict[str, str] | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.headers = headers or {}

    def response(self, request: HttpRequest, name: str) -> HttpResponse:
        """Return the error as the answer to a request for this name."""
        body = {"responseCode": self.code, "message": self.message, "handle": name}
        response = respond(request, body, _STATUSES.get(self.code, 400))
        for header, value in self.headers.items():
            response[header] = value
        return response


def respond(request: HttpRequest, body: Any, status: int = 200) -> HttpResponse:
    """Return a JSON answer, indented for `pretty` and wrapped for a JSONP `callback`."""
    text = json.dumps(body, indent=2 if flag(request, "pretty", False) else None)
    callback = request.GET.get("callback", "")
    # A script tag carries the browser's login, so only what is public may be wrapped in one.
    if _CALLBACK.fullmatch(callback) and "Authorization" not in request.headers:
        response = HttpResponse(f"{callback}({text});", "application/javascript", status)
    else:
        response = HttpResponse(text, "application/json", status)
    response["Access-Control-Allow-Origin"] = "*"
    return response


def flag(request: HttpRequest, name: str, default: bool) -> bool:
    """Return a query parameter as a boolean. One that is given with no value is true."""
    if name not in request.GET:
        return default
    return request.GET[name].lower() not in ("false", "0", "no")


def number(text: str, name: str) -> int:
    """Return the text of a parameter as a whole number. Raises HandleError."""
    if not _is_whole_number(text):
        raise HandleError(Code.BAD_REQUEST, f"{name} is {quoted(text)}; use a whole number.")
    return int(text)


def caller_of(request: HttpRequest) -> Caller:
    """Return who sent the request, by its Basic credentials. Raises HandleError."""
    try:
        return authentication.basic_caller(request)
    except ProblemError as error:
        code = Code.SERVER_BUSY if error.status_code == 429 else Code.AUTHENTICATION_NEEDED
        raise HandleError(code, error.message, error.headers) from None


def as_json(value: HandleValue) -> dict[str, Any]:
    """Return a handle value in the API's JSON form."""
    data = json.loads(value.data) if value.format in ("admin", "vlist") else value.data
    permissions = {} if value.permissions == PUBLIC else {"permissions": value.permissions}
    return {
        "index": value.index,
        "type": value.type,
        "data": {"format": value.format, "value": data},
        **permissions,
        "ttl": value.ttl,
        "timestamp": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(value.at)),
    }


def from_json(given: Any) -> HandleValue:
    """Return the handle value that a client sent as JSON. Raises HandleError if it is invalid."""
    if (
        not isinstance(given, dict)
        or not isinstance(given.get("type"), str)
        or not _TYPE.fullmatch(given["type"])
    ):
        raise _invalid("Each value needs an index, a type of ASCII with no spaces, and data.")
    index = _integer(given.get("index"), "index", least=1)
    ttl = _integer(given.get("ttl", DEFAULT_TTL), "ttl", least=0)
    permissions = given.get("permissions", PUBLIC)
    if not (isinstance(permissions, str) and re.fullmatch("[01]{4}", permissions)):
        raise _invalid(f"The permissions of value {index} must be four bits, such as {PUBLIC}.")
    type_: str = _CHECKED_TYPES.get(names.key_of(given["type"])) or given["type"]
    format_, data = _data(given.get("data"), index)
    if format_ != "string" and type_ in _CHECKED_TYPES.values() and type_ != "HS_SECKEY":
        raise _invalid(f"The {type_} at index {index} must have the format string.")
    if problem := handle_values.problem_with(type_, data, limits()):
        raise _invalid(f"The {type_} at index {index} {problem}.")
    return HandleValue(index, type_, data, 0, ttl, format_, permissions)


def _data(given: Any, index: int) -> tuple[str, str]:
    """Return the format of a value's data, and the data as the text that is stored."""
    data: Any
    if isinstance(given, dict):
        format_, data = given.get("format"), given.get("value")
    else:
        format_, data = "string", given
    try:
        if format_ in ("admin", "vlist") and isinstance(data, dict | list):
            return format_, json.dumps(data, sort_keys=True, allow_nan=False)
        if format_ == "base64":
            return format_, base64.b64encode(base64.b64decode(data, validate=True)).decode()
        if format_ == "hex":
            return format_, bytes.fromhex(data).hex()
        if format_ == "string" and not _UNSTORABLE.search(data):
            return format_, data
    except (TypeError, ValueError):
        pass
    raise _invalid(f"The data of value {index} cannot be read; give text, or a format and a value.")


def _integer(given: Any, name: str, least: int) -> int:
    text = str(given)
    if not (_is_whole_number(text) and least <= int(text) <= _LARGEST_INTEGER):
        raise _invalid(f"A value's {name} is {quoted(text)}; use a whole number from {least}.")
    return int(text)


def _is_whole_number(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= _MOST_DIGITS


def _invalid(message: str) -> HandleError:
    return HandleError(Code.INVALID_VALUE, message)
