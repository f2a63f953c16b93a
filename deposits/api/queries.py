"""POST /queries and /references, and the results of large files."""

import re

from django.conf import settings
from django.http import HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from deposits.api.batches import MemberView, SubmissionView
from deposits.intake import query_files, storing, unpacking, uploads
from deposits.models import Batch
from deposits.queries import answers, references, stored
from ra.web.api import PLAIN_TEXT, ProblemError, spooled_response
from schemas.faults import quoted
from schemas.queries import piped
from schemas.references import reading
from schemas.text.lines import read_lines

_JSON_LIST = re.compile(rb'\s*(?:\[\s*["{]|\{\s*")')
_SPLITS = ("lines", "auto")


class Queries(MemberView):
    """Answers a file of piped queries. A large file is queued."""

    @extend_schema(
        summary="Answer piped queries",
        request={"text/plain": str},
        responses={(200, "text/plain"): str, 202: None},
    )
    def post(self, request: Request) -> HttpResponseBase:
        with (
            uploads.received(request, frozenset()) as form,
            unpacking.single(form.upload()) as upload,
        ):
            queries = query_files.few_enough(
                piped.read(read_lines(upload.blocks(), upload.charset)), upload
            )
            if queries is None:
                return waiting(
                    request, storing.accept_queries(self.caller, upload, Batch.Kind.QUERIES)
                )
        return HttpResponse(
            "".join(answer.text for answer in answers.to_queries(queries)), PLAIN_TEXT
        )


class References(MemberView):
    """Matches a reference list in free text, BibTeX or RIS. A large file is queued."""

    @extend_schema(
        summary="Match a reference list",
        parameters=[
            OpenApiParameter("split", enum=_SPLITS, description="`auto` joins wrapped lines.")
        ],
        request={"text/plain": str},
        responses={200: dict, 202: dict},
    )
    def post(self, request: Request) -> HttpResponseBase:
        with (
            uploads.received(request, frozenset({"split"})) as form,
            unpacking.single(form.upload()) as upload,
        ):
            split = form.fields.get("split") or request.GET.get("split") or "lines"
            if split not in _SPLITS:
                message = f"split is {quoted(split)}; use auto to join wrapped lines, or lines."
                raise ProblemError(400, "bad-parameter", message)
            if _JSON_LIST.match(next(upload.blocks(), b"")):
                raise ProblemError(
                    422,
                    "not-text",
                    "The body is JSON; send plain text, with one reference on each line.",
                )
            kind = query_files.list_format(upload, join=split == "auto")
            entries = query_files.few_enough_entries(upload, kind)
            if entries is None:
                batch = storing.accept_queries(
                    self.caller, upload, Batch.Kind.REFERENCES, in_format=kind
                )
                return waiting(request, batch)
            lines = read_lines(upload.blocks(), upload.charset)
            warnings = reading.warnings_about(lines, kind, references.HOW_TO_JOIN)
        results = (
            answer.text
            for group in answers.in_groups(entries)
            for answer in references.to_entries(group, kind)
        )
        return spooled_response(answers.as_json(results, warnings), stored.JSON)


class Result(SubmissionView):
    """Gives the result of a queued file of queries or references."""

    @extend_schema(
        summary="The result of a large file", responses={(200, "text/plain"): str, 202: None}
    )
    def get(self, request: Request, batch_id: int) -> HttpResponseBase:
        batch = self.own_batch(Batch.objects.exclude(kind=Batch.Kind.DEPOSIT), batch_id)
        return waiting(request, batch) if batch.is_waiting else result_response(batch)


def result_response(batch: Batch) -> HttpResponseBase:
    """Return the answers of a finished query file. Raises ProblemError if it has none."""
    if batch.is_cancelled:
        raise ProblemError(409, "cancelled", "The agency's staff cancelled this file.")
    if batch.state == Batch.State.SET_ASIDE:
        message = "We could not finish this file. The fault is ours, and our staff have been told."
        raise ProblemError(503, "set-aside", message)
    return spooled_response(stored.result_of(batch), stored.media_type_of(batch))


def waiting(request: Request, batch: Batch) -> HttpResponse:
    """Return the 202 that says where a queued file's result will be."""
    location = request.build_absolute_uri(reverse("query-result", args=[batch.pk]))
    message = (
        f"Files of more than {settings.RA_MAX_QUERY_LINES:,} lines are queued. "
        f"The result will be at {location}, and is mailed to {batch.email}."
    )
    headers = {"Location": location, "Retry-After": "5"}
    if batch.kind == Batch.Kind.REFERENCES:
        return JsonResponse({"status": batch.state, "detail": message}, status=202, headers=headers)
    return HttpResponse(message + "\n", PLAIN_TEXT, 202, headers=headers)
