"""/servlet/getForwardLinks, which lists the works that cite a DOI or a prefix's DOIs."""

import re
from datetime import date

from django.conf import settings
from django.http.response import HttpResponseBase

from deposits.api.crossref import querying
from deposits.api.crossref.calls import Call, route
from deposits.api.crossref.depositing import XML
from deposits.api.crossref.formats import flag
from deposits.queries import forward_links, xml_answers
from metadata.matching.matcher import look_up
from metadata.references import cited_by
from metadata.references.cited_by import Link
from ra.members.models import Prefix
from ra.web.api import ProblemError, spooled_response
from schemas import names, readers
from schemas.faults import quoted
from schemas.model.records import Head
from schemas.queries import query_batch
from schemas.queries.query_batch import ForwardQuery

_OPTIONS = ("startDate", "endDate", "date", "include_postedcontent")
# A parameter that is meant as one of the options, and would change the answer: `start_date`.
_LIKE_AN_OPTION = re.compile(r"date$|^include.?posted", re.I)
_WHAT_TO_GIVE = "Give a DOI or a prefix in doi, or a <query_batch> of <fl_query> in qdata."


@route(querying.plain_error, "GET", "POST")
def forward_links_to(call: Call) -> HttpResponseBase:
    """Serve /servlet/getForwardLinks."""
    call.caller()
    _check_options(call)
    # SciPost sends a malformed batch beside the DOI.
    if not call.get("doi"):
        return _answer_batch(call)
    with_posted = flag(call, "include_postedcontent")
    links = _links(names.as_typed(call.get("doi")), *_period(call))
    if len(links) > forward_links.MOST_LINKS:
        message = f"{forward_links.TOO_MANY}; ask for one DOI, or narrow startDate and endDate."
        raise ProblemError(413, "too-large", message)
    elements = forward_links.elements_of(links, with_posted=with_posted)
    document = xml_answers.as_document(Head(), elements, version=_version(with_posted))
    return spooled_response(document, XML)


def _check_options(call: Call) -> None:
    if flag(call, "alert"):
        raise ProblemError(400, "bad-parameter", query_batch.NO_ALERTS)
    for name in call.parameters:
        if name not in _OPTIONS and _LIKE_AN_OPTION.search(name):
            message = (
                f"There is no parameter {quoted(name)}; the options are {', '.join(_OPTIONS)}."
            )
            raise ProblemError(400, "bad-parameter", message)


def _version(with_posted: bool) -> str:
    """Return the version that clients look for, unless the answer needs an element that it lacks."""
    return xml_answers.CURRENT if with_posted else xml_answers.OLDER


def _answer_batch(call: Call) -> HttpResponseBase:
    text = querying.sent_queries(call)
    queries = querying.queries_in(text, settings.RA_MAX_QUERY_LINES) if text.strip() else []
    forward = [query for query in queries if isinstance(query, ForwardQuery)]
    if not forward:
        raise ProblemError(400, "bad-parameter", _WHAT_TO_GIVE)
    if any(map(call.get, _OPTIONS)):
        message = "With qdata, give the dates and include_postedcontent on each <fl_query>."
        raise ProblemError(400, "bad-parameter", message)
    version = _version(any(query.with_posted for query in forward))
    head = readers.peek_head(text)
    return querying.xml_response(head, forward, xml_answers.Format.CITATION, version)


def _period(call: Call) -> tuple[date | None, date | None]:
    """Return the first and the last day that the call asks for."""
    if call.get("date") and (call.get("startDate") or call.get("endDate")):
        raise ProblemError(400, "bad-parameter", "Give either date, or startDate and endDate.")
    start, end = ("date", "date") if call.get("date") else ("startDate", "endDate")
    try:
        return query_batch.period(start, call.get(start), end, call.get(end))
    except ValueError as error:
        raise ProblemError(400, "bad-parameter", str(error)) from None


def _links(asked: str, since: date | None, until: date | None) -> list[Link]:
    most = forward_links.MOST_LINKS + 1
    if names.PREFIX.fullmatch(asked.removesuffix("/")):
        prefix = names.prefix_of(asked)
        links = cited_by.links_to_prefix(prefix, since, until, most)
        if not (links or Prefix.objects.filter(prefix=prefix).exists()):
            message = f"The prefix {quoted(prefix)} is not one of this agency's; check it."
            raise ProblemError(404, "not-found", message)
        return links
    (match,) = look_up([asked])
    if not match.hit:
        raise ProblemError(404, "not-found", f"{quoted(asked)} {forward_links.NOT_FOUND}")
    return cited_by.links_to(match.hit.id, since, until, most)
