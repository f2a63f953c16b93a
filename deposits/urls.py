"""The routes for depositing, querying and exporting, and those of the portal."""

from django.urls import include, path

from deposits.api import batches, queries
from deposits.api.export import Export
from deposits.api.metrics import Metrics
from deposits.api.pgp_key import agency_key
from deposits.portal.public import joining, manual

_UPLOAD_VIEWS = {
    "deposits": batches.Deposits,
    "queries": queries.Queries,
    "references": queries.References,
}

urlpatterns = [
    path("deposits", batches.Deposits.as_view(), name="deposits"),
    path("deposits/<int:batch_id>", batches.Deposit.as_view(), name="deposit"),
    path("queries", queries.Queries.as_view(), name="queries"),
    path("references", queries.References.as_view(), name="references"),
    path("queries/<int:batch_id>", queries.Result.as_view(), name="query-result"),
    # A slash at the end is a common mistake, and would otherwise get a 404 with no explanation.
    *(path(f"{name}/", view.as_view(schema=None)) for name, view in _UPLOAD_VIEWS.items()),
    path("export", Export.as_view(), name="export"),
    path("pgp-key.asc", agency_key, name="agency-key"),
    path("metrics", Metrics.as_view(), name="metrics"),
    path("join", joining.join, name="join"),
    path("help", manual.manual, name="help"),
    path("portal/", include("deposits.portal.urls")),
    path("", include("deposits.api.crossref.urls")),
    path("", include("deposits.api.datacite.urls")),
]
