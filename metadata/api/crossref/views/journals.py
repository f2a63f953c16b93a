"""/journals, and each journal with its works."""

from collections.abc import Iterator, Sequence

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from metadata.api.crossref import catalogue, records, responses, statistics
from metadata.api.crossref.catalogue import Holdings, Journal
from metadata.api.crossref.parameters import common
from metadata.api.crossref.views import work_lists
from metadata.api.crossref.work_json import fields_of
from metadata.api.crossref.work_json.values import Json
from metadata.index.entries import identifier_key
from metadata.models import Lookup
from metadata.search.criteria import Attribute, OneOf
from schemas.crossref.rest_terms import issn_of
from schemas.text.rich import to_plain

# A journal is described from the latest works of this many of its sets.
_SETS_READ = 3


def journals(request: HttpRequest) -> HttpResponseBase:
    """Answer with the journals. `query` looks in their titles and ISSNs."""
    common.allow_only(request, "offset", "query", "rows")
    page, text = common.page(request), common.text(request, "query")
    responses.count_as_search(request)
    found = catalogue.journals()
    if issn := issn_of(text):
        found = [journal for journal in found if issn in journal.issns]
    elif text:
        is_wanted = common.name_matcher(text)
        found = [journal for journal in found if any(map(is_wanted, journal.titles))]
    items = _described(found[page.span])
    return responses.listing("journal-list", page.head(len(found), text), items)


def one_journal(request: HttpRequest, issn: str) -> HttpResponseBase:
    """Answer with a journal, and how complete its records are."""
    common.allow_only(request)
    responses.count_as_search(request)
    found = _with_issn(issn)
    if found is None and _is_held(issn):
        found = _with_issn(issn, fresh=True)  # It may be newer than the remembered catalogue.
    journal = next(_described([found]), None) if found else None
    if journal is None:
        return responses.not_found()
    figures = statistics.with_coverage(OneOf(Attribute.IDENTIFIER, journal["ISSN"]))
    return responses.success("journal", figures | journal)


def works(request: HttpRequest, issn: str) -> HttpResponseBase:
    """Answer with the works that have this ISSN, or another of the same journal."""
    if not _is_held(issn):
        return responses.not_found()
    journal = _with_issn(issn)
    issns = sorted(journal.issns) if journal else [issn_of(issn)]
    return work_lists.works(request, OneOf(Attribute.IDENTIFIER, issns))


def _is_held(text: str) -> bool:
    """Return whether this is an ISSN, and a public record has it."""
    issn = issn_of(text)
    return bool(issn) and Lookup.objects.filter(key=identifier_key(issn)).exists()


def _with_issn(text: str, *, fresh: bool = False) -> Journal | None:
    """Return the journal with an ISSN. If several claim it, that is the one with the most works."""
    issn = issn_of(text)
    found = [journal for journal in catalogue.journals(fresh=fresh) if issn in journal.issns]
    if len(found) < 2:
        return found[0] if found else None
    sizes = [held.counts.total() for held in catalogue.holdings(found)]
    return found[sizes.index(max(sizes))]


def _described(wanted: Sequence[Journal]) -> Iterator[Json]:
    """Yield each journal as its records describe it now. One that has none left is passed over."""
    holdings = catalogue.holdings(wanted)
    ids = [latest for held in holdings for latest in held.latest_ids[:_SETS_READ]]
    said = {record.id: _said_by(record) for record in records.with_ids(ids)}
    for held in holdings:
        if statements := [said[latest] for latest in held.latest_ids if latest in said]:
            media: Json = {}
            for statement in statements:
                for number in statement["issn-type"]:
                    media.setdefault(number["value"], number)
            numbers = {"ISSN": list(media), "issn-type": list(media.values())}
            yield statements[0] | numbers | _figures(held)


def _said_by(record: records.PublicRecord) -> Json:
    """Return what a work says of its journal."""
    work = fields_of(record)
    titles = work["title"] if work["type"] == "journal" else work["container-title"]
    return {
        "title": to_plain(titles[0]) if titles else "",
        "publisher": work["publisher"],
        "issn-type": [number for number in work.get("issn-type", ()) if issn_of(number["value"])],
        "subjects": [],
    }


def _figures(held: Holdings) -> Json:
    years = sorted((year, count) for year, count in held.counts.items() if year)
    first_current = statistics.first_current_year()
    current = sum(count for year, count in years if year >= first_current)
    return {
        "counts": statistics.counts(held.counts.total(), current),
        "breakdowns": {"dois-by-issued-year": years},
    }
