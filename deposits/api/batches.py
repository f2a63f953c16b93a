"""POST /deposits and GET /deposits/{id}."""

import math
from collections.abc import Mapping

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from deposits import logs
from deposits.intake import storing, uploads
from deposits.mail import outbox
from deposits.models import Batch
from ra.members.authentication import Basic, Caller, KeyRequiredError
from ra.staff.base import log_action
from ra.web.api import AnyAccept, ProblemError, spooled_response, wants_json
from schemas.faults import quoted

# How many seconds a request waits for its batch to finish.
DEFAULT_WAIT = 10
LONGEST_WAIT = 60

_VIEW_BATCHES = "deposits.view_batch"
_FLAGS = {"1": True, "true": True, "yes": True, "on": True, "": True}
_FLAGS |= {"0": False, "false": False, "no": False, "off": False}


class MemberView(APIView):
    """The base of the API's views that need a login by HTTP Basic."""

    authentication_classes = [Basic]
    content_negotiation_class = AnyAccept

    @property
    def caller(self) -> Caller:
        """The account that signed in, with the limits of its API key."""
        assert isinstance(self.request.auth, Caller)
        return self.request.auth

    def own_batch(self, batches: QuerySet[Batch], batch_id: int) -> Batch:
        """Return the caller's batch. Staff who may view batches get any, and that is recorded."""
        account = self.caller.account
        batch = batches.filter(pk=batch_id).first()
        if batch is not None and batch.member_id == account.member_id:
            return batch
        if batch is not None and self.caller.acts_as_staff() and account.has_perm(_VIEW_BATCHES):
            log_action(account, batch, "Read through the API.")
            return batch
        raise Http404(f"You have no submission {batch_id}; check the number.")


class SubmissionView(MemberView):
    """The base of the views that show one submission."""

    def perform_authentication(self, request: Request) -> None:
        """Sign in. Staff whose password needs a second factor get 404, as strangers do."""
        try:
            super().perform_authentication(request)
        except KeyRequiredError as error:
            raise Http404(error.message) from None


class Deposits(MemberView):
    """Takes a batch, and answers with its log if it finishes in time."""

    @extend_schema(
        summary="Deposit a batch",
        request={"application/xml": bytes},
        parameters=[
            OpenApiParameter(
                "wait", float, description="Seconds to wait for the verdict, at most 60"
            ),
            OpenApiParameter("dry_run", bool, description="Give the log, and change no DOI"),
            OpenApiParameter(
                "as",
                str,
                enum=["urls", "records"],
                description="Whether a CSV or .xlsx file moves URLs, or holds one work in each row",
            ),
        ],
        responses=dict.fromkeys(((status, "application/xml") for status in (200, 202, 422)), str),
    )
    def post(self, request: Request) -> HttpResponseBase:
        storing.admit(self.caller)
        with uploads.received(request, frozenset({"wait", "dry_run", "as"})) as form:
            parameters = form.fields | request.GET.dict()
            wait, dry_run = wait_of(parameters), _dry_run(parameters)
            as_records = uploads.is_sent_as_records(parameters)
            batches = storing.accept(
                self.caller, form.upload(), dry_run=dry_run, as_records=as_records
            )
        batches = storing.await_verdicts(batches, wait)
        waiting = [batch for batch in batches if batch.is_waiting]
        if waiting:
            outbox.enqueue_receipt(waiting)
            status = 202
        elif all(batch.state == Batch.State.REFUSED for batch in batches):
            status = 422
        else:
            status = 200
        response = log_response(request, batches, status)
        response["Location"] = request.build_absolute_uri(reverse("deposit", args=[batches[0].pk]))
        return response


class Deposit(SubmissionView):
    """Gives the log of one of your batches."""

    @extend_schema(
        summary="A batch's log",
        responses={(200, "application/xml"): str, (200, "application/json"): dict},
    )
    def get(self, request: Request, batch_id: int) -> HttpResponseBase:
        batch = self.own_batch(Batch.objects.filter(kind=Batch.Kind.DEPOSIT), batch_id)
        return log_response(request, [batch])


def log_response(request: HttpRequest, batches: list[Batch], status: int = 200) -> HttpResponseBase:
    """Return the batches' logs as XML, or as JSON if the request asks for that."""
    single = len(batches) == 1
    if wants_json(request):
        pieces = logs.as_json(batches[0]) if single else logs.several_as_json(batches)
        response = spooled_response(pieces, "application/json", status)
    else:
        pieces = logs.as_xml(batches[0]) if single else logs.several_as_xml(batches)
        response = spooled_response(pieces, logs.XML, status)
    add_never_cache_headers(response)
    return response


def wait_of(parameters: Mapping[str, str]) -> float:
    """Return the seconds that the `wait` parameter asks for, at most `LONGEST_WAIT`."""
    text = parameters.get("wait", str(DEFAULT_WAIT))
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if math.isnan(seconds) or seconds < 0:
        message = f"wait is {quoted(text)}; use a number of seconds from 0 to {LONGEST_WAIT}."
        raise ProblemError(400, "bad-parameter", message)
    return min(seconds, LONGEST_WAIT)


def is_dry_run_parameter(name: str) -> bool:
    """Return whether the name is `dry_run` in any spelling, such as `dryRun`."""
    return "".join(filter(str.isalpha, name.lower())) == "dryrun"


def _dry_run(parameters: Mapping[str, str]) -> bool:
    """Return whether a dry run is asked for.

    A misspelt name or an unclear value is refused, because ignoring it would register DOIs for
    good.
    """
    for name in parameters:
        if name != "dry_run" and is_dry_run_parameter(name):
            raise ProblemError(400, "bad-parameter", f"{quoted(name)} is unknown; write dry_run=1.")
    text = parameters.get("dry_run", "0")
    if text.lower() not in _FLAGS:
        raise ProblemError(400, "bad-parameter", f"dry_run is {quoted(text)}; use 1 or 0.")
    return _FLAGS[text.lower()]
