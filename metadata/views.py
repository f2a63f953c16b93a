"""GET /metadata/{doi}."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from metadata.models import Declaration
from metadata.work import work_of
from ra.handles.models import Handle


@require_safe
def record(request: HttpRequest, name: str) -> HttpResponse:
    handle = Handle.objects.named(name)
    declaration = handle and Declaration.objects.filter(id=handle.id).first()
    if not declaration:
        raise Http404
    context = {"declaration": declaration, "work": work_of(declaration.description)}
    return render(request, "metadata/record.html", context)
