"""/help, the members' manual."""

from email.utils import parseaddr

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe


@require_safe
def manual(request: HttpRequest) -> HttpResponse:
    """Show the manual, with this agency's address and limits in it."""
    context = {
        "contact_email": settings.RA_CONTACT_EMAIL,
        "sender": parseaddr(settings.DEFAULT_FROM_EMAIL)[1],
        "checks_links": settings.RA_LINK_CHECKS,
        "upload_limit": settings.RA_MAX_UPLOAD_BYTES,
    }
    return render(request, "help/manual.html", context)
