"""GET /pgp-key.asc."""

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe
from pysequoia import Tsk

from deposits.pgp.opening import agency_secret


@require_safe
def agency_key(request: HttpRequest) -> HttpResponse:
    public = Tsk.from_bytes(agency_secret().encode()).extract_certificate()
    return HttpResponse(str(public), "application/pgp-keys")
