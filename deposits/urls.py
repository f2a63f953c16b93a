from django.urls import include, path

from deposits.api import batches, queries
from deposits.api.metrics import Metrics
from deposits.api.pgp_key import agency_key

_POSTED = {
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
    # Without these, a slash at the end would be a bare 404 to someone who is new.
    *(path(f"{name}/", view.as_view(schema=None)) for name, view in _POSTED.items()),
    path("pgp-key.asc", agency_key, name="agency-key"),
    path("metrics", Metrics.as_view(), name="metrics"),
    path("portal/", include("deposits.portal.urls")),
    path("", include("deposits.api.crossref.urls")),
]
