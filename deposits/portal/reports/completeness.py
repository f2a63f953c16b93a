"""How many of a member's works have an abstract, ORCID iDs and the other things that readers want."""

from typing import NamedTuple

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render

from deposits.portal.access import for_members
from deposits.portal.doi_list.filters import WANTED, WorksForm
from metadata.search import engine, progress
from metadata.search.criteria import Attribute, OneOf, Query
from ra.members.authentication import Caller

_BENEFITS = {
    "abstract": "Search engines and libraries find a work by the words of its abstract.",
    "orcid": "An iD ties a work to its author, whatever namesakes they have. One is enough to count.",
    "affiliation": "Institutions find their own research by it. One is enough to count.",
    "licence": "The address of a licence tells readers and programs how they may reuse the work.",
    "funder": "Funders follow what came of their grants. Not every work has one.",
    "references": "References link a work to those that it cites, and count as their citations.",
}


class Share(NamedTuple):
    """How many of the works have one thing."""

    word: str
    label: str
    benefit: str
    having: int
    lacking: int

    @property
    def percent(self) -> int:
        """It is rounded down, so it is 100 only if no work lacks the thing."""
        return 100 * self.having // (self.having + self.lacking)


@for_members
def completeness(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Show the share of the member's public works that have each thing, and lead to the rest."""
    member = caller.member()
    form = WorksForm(request)
    context = {"form": form, "prefixes": member.prefixes.all()}
    if form.is_valid():
        filters = [OneOf(Attribute.MEMBER, [str(member.pk)]), *form.search_filters()]
        if prefix := form.cleaned_data["prefix"]:
            filters.append(OneOf(Attribute.PREFIX, [prefix]))
        total, counts = engine.count_flags(Query(filters=filters))
        context |= {
            "total": total,
            "shares": [
                Share(word, label, _BENEFITS[word], counts[flag], total - counts[flag])
                for word, (flag, label) in WANTED.items()
            ],
            "is_reindexing": progress.is_reindexing(),
        }
    return render(request, "portal/reports/completeness.html", context)
