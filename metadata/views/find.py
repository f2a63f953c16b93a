"""/find, where anyone can have DOIs added to a reference list."""

from dataclasses import dataclass
from itertools import islice

from django import forms
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from metadata import costs
from metadata.matching.matcher import Match
from metadata.models import Declaration
from metadata.references.forms import HOW_TO_JOIN, ReferenceListForm
from metadata.references.lists import match_entries
from metadata.status import RecordStatus, statuses_of
from ra.members.rate_limits import limit_anonymous
from ra.web.api import ProblemError
from schemas.faults import Refused
from schemas.references import annotating, reading
from schemas.references.entries import Entry
from schemas.references.reading import Format
from schemas.text.lines import Line, read_lines

MOST_REFERENCES = 500
MOST_LINES = 10_000
MOST_BYTES = 1_000_000
# Each of these amounts counts as one request against the limit on large requests.
_REFERENCES_PER_REQUEST = 50
_LINES_PER_REQUEST = 500
_BYTES_PER_REQUEST = 20_000
_IN_PARTS = "send it in parts. Members can send larger lists in the portal."


@dataclass(frozen=True)
class Row:
    """A reference, what it was matched to, and whether that work still stands."""

    entry: Entry
    match: Match
    status: RecordStatus | None

    @property
    def doi(self) -> str:
        """The DOI that was found, or else the one that a BibTeX or RIS entry states."""
        return self.match.hit.doi if self.match.hit else self.entry.doi


# It changes nothing, so it needs no cookie.
@csrf_exempt
@require_http_methods(["GET", "HEAD", "POST"])
def find(request: HttpRequest) -> HttpResponse:
    """Show the form, and after a POST the list with its DOIs."""
    form = ReferenceListForm()
    context: dict[str, object] = {"most": _most_references()}
    status, headers = 200, {}
    try:
        if request.method == "POST":
            _check_size(request)
            form = ReferenceListForm(request.POST, request.FILES)
            limit_anonymous(request)
            if form.is_valid():
                context |= _results(form)
            else:
                status = 400
    except ProblemError as error:
        context["problem"] = error.message
        status, headers = error.status_code, error.headers
    response = render(request, "metadata/find.html", context | {"form": form}, status=status)
    for name, value in headers.items():
        response[name] = value
    return response


def _most_references() -> int:
    return min(MOST_REFERENCES, settings.RA_MAX_QUERY_LINES)


def _check_size(request: HttpRequest) -> None:
    """Refuse a large body before Django stores its files."""
    stated = request.META.get("CONTENT_LENGTH") or ""
    if stated.isdecimal() and int(stated) > MOST_BYTES:
        raise _too_large(f"is larger than {MOST_BYTES // 1_000_000} MB")


def _too_large(how: str) -> ProblemError:
    return ProblemError(413, "too-large", f"The list {how}; {_IN_PARTS}")


def _results(form: forms.Form) -> dict[str, object]:
    lines = _lines(form)
    kind = reading.format_of(lines, join=form.cleaned_data["split"])
    entries = list(islice(reading.read(lines, kind), _most_references() + 1))
    if len(entries) > _most_references():
        raise _too_large(f"has more than {_most_references():,} references")
    if not entries:
        raise ProblemError(422, "empty-file", "The list holds no reference; paste at least one.")
    costs.charge_requests(len(entries) // _REFERENCES_PER_REQUEST)
    rows = _rows(entries)
    results: dict[str, object] = {
        "rows": rows,
        "found": sum(row.match.hit is not None for row in rows),
        "linked": "\n".join(annotating.with_link(row.entry.text, row.doi) for row in rows),
        "warnings": reading.warnings_about(lines, kind, HOW_TO_JOIN),
    }
    # A line that could not be read would come back damaged.
    if kind in (Format.BIBTEX, Format.RIS) and not any(line.problem for line in lines):
        found = [(row.entry, row.doi) for row in rows if row.entry.work]
        results |= {"format": kind, "file": annotating.with_doi_fields(lines, kind, found)}
    return results


def _lines(form: forms.Form) -> list[Line]:
    file = form.cleaned_data["file"]
    content = (
        b"".join(file.chunks()) if file else form.cleaned_data["text"].encode(errors="replace")
    )
    costs.charge_requests(len(content) // _BYTES_PER_REQUEST)
    try:
        lines = list(islice(read_lines([content]), MOST_LINES + 1))
    except Refused as refusal:
        raise ProblemError(422, refusal.faults[0].code, refusal.faults[0].message) from None
    if len(lines) > MOST_LINES:
        raise _too_large(f"has more than {MOST_LINES:,} lines")
    costs.charge_requests(len(lines) // _LINES_PER_REQUEST)
    return lines


def _rows(entries: list[Entry]) -> list[Row]:
    matches = match_entries(entries)
    ids = {match.hit.id for match in matches if match.hit}
    statuses = statuses_of(Declaration.objects.filter(id__in=ids).only("name"))
    return [
        Row(entry, match, statuses.get(match.hit.id) if match.hit else None)
        for entry, match in zip(entries, matches, strict=True)
    ]
