"""GET /pgp-key.asc."""

from django.http import HttpRequest, HttpResponse
from pysequoia import Tsk

from deposits.intake.pgp.opening import agency_secret
from ra.web.cors import public_read


@public_read
def agency_key(request: HttpRequest) -> HttpResponse:
    """Serve the agency's public key, to which anyone may encrypt a batch."""
    public = Tsk.from_bytes(agency_secret().encode()).extract_certificate()
    return HttpResponse(str(public), "application/pgp-keys")
