"""GET /{doi}."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from ra.handles.models import Handle
from ra.members.models import Prefix
from schemas import names, urls


@require_safe
def resolve(request: HttpRequest, name: str) -> HttpResponse:
    handle = Handle.objects.only("url").named(name)
    if handle is not None:
        return HttpResponse(status=302, headers={"Location": urls.to_ascii(handle.url)})
    prefix = names.prefix_of(name)
    context = {
        "name": name,
        "prefix": prefix,
        "ours": Prefix.objects.filter(prefix=prefix).exists(),
    }
    return render(request, "handles/not_found.html", context, status=404)
