"""The paths at which Crossref's clients expect its services."""

from django.urls import path

from deposits.api.crossref import depositing, fetching

urlpatterns = [
    path("servlet/deposit", depositing.queue),
    path("servlet/submissionDownload", fetching.download),
    path("servlet/query", fetching.query),
    path("v2/deposits", depositing.deposit_now),
    path("getResolvedRefs", fetching.resolved_references),
]
