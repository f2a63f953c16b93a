from django.urls import include, path, re_path

from deposits import views
from deposits.pgp.views import agency_key
from deposits.queries import views as queries

urlpatterns = [
    re_path(r"^deposits/?\Z", views.Deposits.as_view(), name="deposits"),
    path("deposits/<int:batch_id>", views.Deposit.as_view(), name="deposit"),
    re_path(r"^queries/?\Z", queries.Queries.as_view(), name="queries"),
    re_path(r"^references/?\Z", queries.References.as_view(), name="references"),
    path("queries/<int:batch_id>", queries.Result.as_view(), name="query-result"),
    path("pgp-key.asc", agency_key, name="agency-key"),
    path("", include("deposits.crossref_protocol.urls")),
]
