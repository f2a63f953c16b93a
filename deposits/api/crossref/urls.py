"""The paths at which Crossref's clients expect its services."""

from django.urls import path

from deposits.api.crossref import cited_by, depositing, fetching, openurl, querying

urlpatterns = [
    path("servlet/deposit", depositing.queue),
    path("servlet/submissionDownload", fetching.download),
    path("servlet/query", querying.query),
    path("servlet/getForwardLinks", cited_by.forward_links_to),
    path("openurl", openurl.openurl),
    path("openurl/", openurl.openurl),
    path("v2/deposits", depositing.deposit_now),
    path("getResolvedRefs", fetching.resolved_references),
]
