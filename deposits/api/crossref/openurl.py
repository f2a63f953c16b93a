"""/openurl, which finds one work by its DOI or its citation."""

from django.http import HttpResponseRedirect
from django.http.response import HttpResponseBase

from deposits.api.crossref import querying
from deposits.api.crossref.calls import Call, route
from deposits.api.crossref.formats import chosen_format, flag
from deposits.queries import xml_answers
from deposits.queries.answers import matches_of
from deposits.queries.xml_answers import Format
from metadata.formats.item import link_to
from ra.handles.models import Handle
from ra.web.api import ProblemError
from schemas import names
from schemas.model.records import Head
from schemas.queries import openurl as openurls
from schemas.queries.model import Query

# OpenURL's other ways to send a citation: as a document, or as a link to one.
_NOT_SERVED = ("url_ctx_val", "url_ctx_ref", "rft_ref")


@route(querying.plain_error, "GET", "HEAD", "POST")
def openurl(call: Call) -> HttpResponseBase:
    """Serve /openurl: redirect to the work, or describe it in XML."""
    is_anonymous = not call.has_password
    querying.admit(call, is_anonymous=is_anonymous)
    for name in _NOT_SERVED:
        if call.get(name):
            message = f"{name} is not served here; send the citation's keys as parameters."
            raise ProblemError(400, "bad-parameter", message)
    # An OpenURL may have several identifiers under one key.
    repeated = [(name, one) for name in ("id", "rft_id") for one in call.request.GET.getlist(name)]
    query = openurls.read(
        [*repeated, *call.parameters.items()], wants_all_hits=flag(call, "multihit")
    )
    wanted = chosen_format(call, [*Format])
    if not (wanted or flag(call, "noredirect")) and flag(call, "redirect", default=True):
        return _redirect(query)
    form = Format(wanted or Format.CITATION)
    version = xml_answers.OLDER if form is Format.CITATION else xml_answers.CURRENT
    return querying.within_limits(
        call,
        lambda: querying.xml_response(Head(), [query], form, version),
        is_anonymous=is_anonymous,
    )


def _redirect(query: Query) -> HttpResponseBase:
    """Send the reader to the resolver, which knows of aliases, withdrawals and several locations."""
    if query.problem:
        raise ProblemError(400, "bad-parameter", query.problem)
    (match,) = matches_of([query])
    # A DOI whose metadata is hidden matches nothing, but does resolve.
    doi = match.hit.doi if match.hit else query.reference.doi
    if doi and Handle.objects.named(doi):
        return HttpResponseRedirect(f"/{names.to_path(doi)}")
    if match.hit:
        return HttpResponseRedirect(link_to(doi))
    raise ProblemError(404, "not-found", xml_answers.why_unresolved(query, match))
