"""/api/profiles/{number}/{doi}: the element that a record has in a profile's own namespace."""

from django.http import HttpRequest, HttpResponse

from metadata.finding import declaration_named
from ra.handles.profiles.models import ProfileSchema
from ra.web.api import problem
from ra.web.server.middleware import INERT_DOCUMENT
from schemas import names


def profile_element(request: HttpRequest, number: int, name: str) -> HttpResponse:
    """Answer with the element as it was deposited."""
    namespaces = ProfileSchema.objects.filter(profile=number).values_list("namespace", flat=True)
    namespace = namespaces.first()
    if namespace is None:
        message = f"There is no profile {number} with a schema; see /profiles/ for the list."
        return problem(request, 404, "not-found", message)
    declaration = declaration_named(names.without_label(name))
    if declaration is None:
        return problem(request, 404, "not-found", f"{name} is not registered here; check the name.")
    for element in declaration.description.parts.profile_elements or ():
        if element.namespace == namespace:
            text = f'<?xml version="1.0" encoding="UTF-8"?>\n{element.xml}\n'
            return HttpResponse(text, "application/xml", headers=INERT_DOCUMENT)
    message = f"{declaration.name} has no element for the profile 10.profile/{number}."
    return problem(request, 404, "not-found", message)
