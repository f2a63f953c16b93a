"""/servlet/deposit, which queues, and /v2/deposits, which waits."""

from dataclasses import replace
from html import escape

from django.conf import settings
from django.http import HttpResponse
from django.http.response import HttpResponseBase

from deposits import logs
from deposits.api.batches import LONGEST_WAIT, is_dry_run_parameter
from deposits.api.crossref.calls import Call, route
from deposits.api.crossref.formats import PIPED, answer_format
from deposits.intake import storing, unpacking, uploads
from deposits.intake.uploads import Upload
from deposits.models import Batch
from ra.limits import limits
from ra.members.authentication import Caller
from ra.web.api import PLAIN_TEXT, ProblemError, spooled_response
from schemas import readers
from schemas.faults import Refused, join_words, quoted
from schemas.queries import query_batch

XML = "text/xml; charset=utf-8"

_DEPOSIT_OPERATIONS = ("doMDUpload", "doDOICitUpload", "doTransferDOIsUpload")
_QUERY_OPERATIONS = ("doQueryUpload", "doDOIQueryUpload")
# Clients compare and parse this page, so it is Crossref's to the byte.
_PAGE = "\n\n\n\n<html>\n<head><title>{0}</title>\n</head>\n<body>\n<h2>{0}</h2>\n<p>{1}</p>\n</body>\n</html>\n"


def _failure_page(error: ProblemError) -> HttpResponse:
    reason = f"Your XML batch submission failed. [{escape(error.message, quote=False)}]"
    return HttpResponse(_PAGE.format("FAILURE", reason), status=error.status_code)


def _failure_log(error: ProblemError) -> HttpResponse:
    """Return an error as OJS expects it: a log for a 403, and otherwise plain text."""
    if error.status_code != 403:
        return HttpResponse(error.message + "\n", PLAIN_TEXT, error.status_code)
    return HttpResponse(
        logs.without_batch("completed", logs.Line("", "Failure", error.code, error.message)),
        XML,
        403,
    )


@route(_failure_page, "POST")
def queue(call: Call) -> HttpResponse:
    """Serve /servlet/deposit: store a deposit or a query file, and say that it is received."""
    caller = call.caller()
    if _operation(call, *_DEPOSIT_OPERATIONS, *_QUERY_OPERATIONS) in _QUERY_OPERATIONS:
        _accept_queries(caller, call)
    else:
        storing.admit(caller)
        batches = storing.accept(caller, _upload(call))
        # A file that is refused already gets its fault in the answer, as well as by mail.
        if all(batch.validation == Batch.REFUSED_AT_INTAKE for batch in batches):
            refusal = next(logs.lines_of(batches[0]))
            raise ProblemError(422, refusal.code, refusal.message)
    return HttpResponse(_PAGE.format("SUCCESS", "Your batch submission was successfully received."))


@route(_failure_log, "POST")
def deposit_now(call: Call) -> HttpResponseBase:
    """Serve /v2/deposits: store a deposit, wait for it, and answer with its log."""
    caller = call.caller()
    _operation(call, *_DEPOSIT_OPERATIONS)
    storing.admit(caller)
    batches = storing.await_verdicts(
        storing.accept(caller, _upload(call), mailed=False), LONGEST_WAIT
    )
    if any(batch.is_waiting for batch in batches):
        # Any 2xx would be read as a finished log.
        message = (
            "The batch is stored but not yet finished. Send it again later, which is safe, "
            f"or fetch its log from {settings.RA_BASE_URL}/deposits/{batches[0].pk}"
        )
        raise ProblemError(504, "still-waiting", message)
    registered = any(batch.successes or batch.warnings for batch in batches)
    log = logs.as_xml(batches[0]) if len(batches) == 1 else logs.several_as_xml(batches)
    return spooled_response(log, XML, 200 if registered else 403)


def _operation(call: Call, *known: str) -> str:
    """Return the `operation` parameter, which must be one of `known`, or else the first.

    It only tells deposits from queries. A file's format is found from its bytes.
    """
    operation = call.get("operation") or known[0]
    if operation not in known:
        raise ProblemError(
            400, "bad-operation", f"The operation is {quoted(operation)}; use {join_words(known)}."
        )
    return operation


def _upload(call: Call) -> Upload:
    if any(map(is_dry_run_parameter, call.parameters)):
        # Its client would take the answer for a registration.
        raise ProblemError(
            400, "bad-parameter", "There is no dry run here; use /deposits?dry_run=1."
        )
    upload = call.form.upload()
    if not (upload.name or upload.size):
        raise ProblemError(400, "no-file", "The request holds no file; send it as the part fname.")
    # OSF gives the name apart, and calls the part's file just "file".
    return replace(upload, name=uploads.printable(call.get("fname")) or upload.name)


def _accept_queries(caller: Caller, call: Call) -> None:
    """Store a query file. One in XML is read through first, to refuse it at once."""
    with unpacking.single(_upload(call)) as upload:
        is_piped = readers.is_plain_text(next(upload.blocks(), b""))
        is_forward = False
        try:
            for query in () if is_piped else query_batch.read(upload.blocks(), limits()):
                is_forward = isinstance(query, query_batch.ForwardQuery)
        except Refused as refusal:
            raise problem_of(refusal) from None
        wanted = answer_format(call, is_piped=is_piped, is_forward=is_forward)
        if wanted == PIPED:
            storing.accept_queries(caller, upload, Batch.Kind.CROSSREF_QUERIES)
        else:
            storing.accept_queries(caller, upload, Batch.Kind.XML_QUERIES, in_format=wanted)


def problem_of(refusal: Refused) -> ProblemError:
    """Return a 400 error that states the first fault of a refused file."""
    fault = refusal.faults[0]
    return ProblemError(
        400, fault.code, f"Line {fault.line}: {fault.message}" if fault.line else fault.message
    )
