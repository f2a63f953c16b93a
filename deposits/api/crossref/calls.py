"""Reads the parameters and the login of a Crossref client's request, wherever it put them."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from urllib.parse import parse_qsl

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django.views.decorators.csrf import csrf_exempt

from deposits.intake import uploads
from ra.members import authentication
from ra.members.authentication import Caller
from ra.web.api import ProblemError

_FIELDS = frozenset(
    """operation login_id login_passwd area subType usr pwd pid type file_name doi_batch_id
    submission_id doi id format dry_run startDate endDate date include_postedcontent alert
    noredirect redirect multihit url_ver rft_id""".split()
)
_MAX_FORM_BYTES = 10_000_000
_MAX_FIELDS = 10_000
_NEXT_FIELD = f"(?=&(?:{'|'.join(_FIELDS)}|fname|qdata)=|\\Z)"
# A password as it stands in a query string, up to the next parameter that we know.
_RAW_PASSWORD = re.compile(f"(?:^|&)(?:pwd|login_passwd)=(.*?){_NEXT_FIELD}")
# The start of a body that is a URL-encoded form, whatever its Content-Type says.
_FORM_START = re.compile(
    rf"(?:[\w.]+=[^&\s]*&){{0,100}}(?:{'|'.join(_FIELDS)}|fname|qdata|rft\.\w+)=".encode()
)


@dataclass(frozen=True)
class Call:
    """A request, with the parameters of its query string and its body merged."""

    request: HttpRequest
    parameters: dict[str, str]
    form: uploads.Form

    def get(self, name: str) -> str:
        """Return a parameter without NULs and outer white space, or "" if it is absent."""
        return self.parameters.get(name, "").replace("\0", "").strip()

    @property
    def has_password(self) -> bool:
        """Whether the call tries to sign in, and does not just give a mail address."""
        in_parameters = self.get("pwd") or ":" in (self.get("pid") or self.get("usr"))
        return bool(in_parameters) or "Authorization" in self.request.headers

    def caller(self) -> Caller:
        """Sign in with the login in the parameters, or else by HTTP Basic."""
        login = self.get("login_id") or self.get("usr")
        password = self.parameters.get("login_passwd") or self.parameters.get("pwd", "")
        if not login and ":" in self.get("pid"):
            login, _, password = self.parameters["pid"].partition(":")
        if not (login and password):
            return authentication.basic_caller(self.request)
        # Janeway does not URL-encode what it puts in the query string.
        raw = _RAW_PASSWORD.findall(self.request.META.get("QUERY_STRING", ""))[:1]
        return authentication.sign_in(self.request, login.replace(" ", "+"), password, *raw)


View = Callable[[Call], HttpResponseBase]
Refusal = Callable[[ProblemError], HttpResponseBase]


def route(
    refusal: Refusal, *methods: str
) -> Callable[[View], Callable[[HttpRequest], HttpResponseBase]]:
    """Return a decorator that makes a Django view of a function that takes a `Call`.

    The view allows only `methods`. `refusal` turns an error into the response that this route's
    clients expect.
    """

    def decorate(view: View) -> Callable[[HttpRequest], HttpResponseBase]:
        @csrf_exempt
        @wraps(view)
        def handle(request: HttpRequest) -> HttpResponseBase:
            try:
                if request.method not in methods:
                    allowed = ", ".join(methods)
                    raise ProblemError(405, "bad-method", f"Use {allowed}.", {"Allow": allowed})
                with _read_call(request) as call:
                    response = view(call)
            except ProblemError as error:
                response = refusal(error)
                for name, value in error.headers.items():
                    response[name] = value
            add_never_cache_headers(response)
            return response

        return handle

    return decorate


@contextmanager
def _read_call(request: HttpRequest) -> Iterator[Call]:
    with uploads.received(request, _FIELDS) as form:
        fields = form.fields
        if (
            len(form.files) == 1
            and not form.files[0].name
            and form.files[0].size <= _MAX_FORM_BYTES
        ):
            body = b"".join(form.files[0].blocks())
            if _FORM_START.match(body):
                fields, form = fields | _form_fields(body), uploads.Form()
        yield Call(request, request.GET.dict() | fields, form)


def _form_fields(body: bytes) -> dict[str, str]:
    try:
        return dict(parse_qsl(uploads.as_text(body), max_num_fields=_MAX_FIELDS))
    except ValueError:
        message = f"The form has more than {_MAX_FIELDS:,} fields; write & in a value as %26."
        raise ProblemError(400, "bad-request", message) from None
