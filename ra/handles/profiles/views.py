"""The pages to which profiles' and services' DOI names resolve."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from ra.handles.profiles.models import Profile, ProfileSchema, Service
from ra.web.cors import public_read
from ra.web.server.middleware import INERT_DOCUMENT


@require_safe
def profiles(request: HttpRequest) -> HttpResponse:
    """Show all profiles and services."""
    context = {"profiles": Profile.objects.all(), "services": Service.objects.all()}
    return render(request, "handles/profiles.html", context)


@require_safe
def profile(request: HttpRequest, number: int) -> HttpResponse:
    """Show one profile."""
    return render(
        request, "handles/profile.html", {"profile": get_object_or_404(Profile, pk=number)}
    )


@require_safe
def service(request: HttpRequest, number: int) -> HttpResponse:
    """Show one service."""
    return render(
        request, "handles/service.html", {"service": get_object_or_404(Service, pk=number)}
    )


@public_read
def schema(request: HttpRequest, number: int) -> HttpResponse:
    """Answer with a profile's own XSD, as it was uploaded."""
    content = bytes(get_object_or_404(ProfileSchema, pk=number).xsd)
    return HttpResponse(content, "application/xml", headers=INERT_DOCUMENT)
