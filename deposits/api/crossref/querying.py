"""/servlet/query, and what the other routes that answer queries share with it."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import cast

from django.conf import settings
from django.http import HttpResponse
from django.http.response import HttpResponseBase

from deposits.api.crossref.calls import Call, route
from deposits.api.crossref.depositing import XML, problem_of
from deposits.api.crossref.formats import PIPED, answer_format
from deposits.queries import answers, xml_answers
from deposits.queries.xml_answers import Format
from metadata.costs import metered
from ra.limits import limits
from ra.members.rate_limits import charge_anonymous, count_anonymous
from ra.web.api import PLAIN_TEXT, ProblemError, spooled_response
from schemas import readers
from schemas.faults import Refused
from schemas.model.records import Head
from schemas.queries import piped, query_batch
from schemas.queries.model import Query
from schemas.queries.query_batch import ForwardQuery
from schemas.text.lines import read_lines

_ANONYMOUS_LINES = 100
# This much of a stranger's query text is charged as one request for a large record.
_ANONYMOUS_BYTES = 50_000
_MAX_QUERY_BLOCKS = 10


def plain_error(error: ProblemError) -> HttpResponse:
    """Return an error as a line of text."""
    return HttpResponse(error.message + "\n", PLAIN_TEXT, error.status_code)


@route(plain_error, "GET", "POST")
def query(call: Call) -> HttpResponseBase:
    """Serve /servlet/query: answer piped or XML queries in the request."""
    is_anonymous = _is_anonymous(call)
    admit(call, is_anonymous=is_anonymous)
    text = sent_queries(call) or call.get("id").encode()
    if not text.strip():
        raise ProblemError(
            400, "bad-parameter", "Give piped lines or a <query_batch> in qdata, or a DOI in id."
        )
    limit = settings.RA_MAX_QUERY_LINES
    if is_anonymous:
        limit = min(_ANONYMOUS_LINES, limit)
        if cost := len(text) // _ANONYMOUS_BYTES:
            charge_anonymous(call.request, cost)
    queries = queries_in(text, limit)
    is_forward = any(isinstance(one, ForwardQuery) for one in queries)
    if is_forward and is_anonymous:
        raise ProblemError(401, "no-login", "An <fl_query> needs your login; send usr and pwd.")
    wanted = answer_format(call, is_piped=readers.is_plain_text(text), is_forward=is_forward)
    if wanted == PIPED:
        lines = answers.to_queries(queries, as_crossref=True)
        return HttpResponse("".join(line.text for line in lines), PLAIN_TEXT)
    head = readers.peek_head(text)
    return within_limits(
        call, lambda: xml_response(head, queries, Format(wanted)), is_anonymous=is_anonymous
    )


def admit(call: Call, *, is_anonymous: bool) -> None:
    """Sign the caller in, or count an anonymous one. Raises ProblemError."""
    if is_anonymous:
        count_anonymous(call.request)
    else:
        call.caller()


def within_limits(
    call: Call, respond: Callable[[], HttpResponseBase], *, is_anonymous: bool
) -> HttpResponseBase:
    """Return a response, and charge an anonymous caller for the large records that it reads."""
    if not is_anonymous:
        return respond()
    return metered(cast(Callable[..., HttpResponse], lambda request: respond()))(call.request)


def sent_queries(call: Call) -> bytes:
    """Return `qdata`, which in a multipart body arrives as the file."""
    return call.get("qdata").encode() or b"".join(
        islice(call.form.upload().blocks(), _MAX_QUERY_BLOCKS)
    )


def queries_in(text: bytes, limit: int) -> list[Query]:
    """Return the queries in piped lines or a <query_batch>. Raises ProblemError."""
    try:
        found: Iterable[Query] = (
            piped.read(read_lines([text]))
            if readers.is_plain_text(text)
            else query_batch.read([text], limits())
        )
        queries = list(islice(found, limit + 1))
    except Refused as refusal:
        raise problem_of(refusal) from None
    if len(queries) > limit:
        message = (
            f"There are more queries than the limit of {limit:,}; upload them with doQueryUpload."
        )
        raise ProblemError(413, "too-large", message)
    return queries


def xml_response(
    head: Head, queries: Sequence[Query], form: Format, version: str = xml_answers.CURRENT
) -> HttpResponseBase:
    """Return the document that answers these queries."""
    texts = (
        answer.text
        for group in answers.in_groups(queries)
        for answer in xml_answers.to_queries(group, form, version)
    )
    return spooled_response(xml_answers.as_document(head, texts, form, version), XML)


def _is_anonymous(call: Call) -> bool:
    """Return whether the call gives only a mail address. Crossref answers anyone who does."""
    return "@" in (call.get("pid") or call.get("usr")) and not call.has_password
