from collections.abc import Callable

from django.http import HttpResponse
from django.urls import path

from metadata import handle_writes, pages, views
from metadata.api import dictionary, records, relations
from metadata.costs import metered
from metadata.cross_origin import readable_anywhere
from metadata.oai.views import oai
from ra import replica


def _public(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    return readable_anywhere(metered(view))


urlpatterns = [
    path("", metered(replica.preferred(pages.home)), name="home"),
    path("dictionary/", pages.dictionary_page, name="dictionary"),
    path("dictionary/<str:name>", pages.dictionary_page, name="dictionary"),
    path("metadata/<path:name>", _public(replica.preferred(views.record)), name="metadata"),
    path("oai", metered(oai), name="oai"),
    path("api/records", _public(replica.preferred(records.Records.as_view()))),
    path("api/records/", _public(replica.preferred(records.Records.as_view(schema=None)))),
    path("api/records/<path:doi>", _public(replica.preferred(records.Record.as_view()))),
    path("api/relations/<path:doi>", _public(relations.Relations.as_view())),
    path("api/references/<path:doi>", _public(relations.References.as_view())),
    path("api/cited-by/<path:doi>", _public(relations.CitedBy.as_view())),
    path("api/dictionary", _public(dictionary.terms)),
    path("api/handles/<path:name>", handle_writes.handle, name="handle"),
]
