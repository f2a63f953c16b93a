from django.urls import path

from metadata import handle_writes, pages, views
from metadata.api import dictionary, records, relations
from metadata.oai.views import oai
from ra import replica

urlpatterns = [
    path("", replica.preferred(pages.home), name="home"),
    path("dictionary/", pages.dictionary_page, name="dictionary"),
    path("dictionary/<str:name>", pages.dictionary_page, name="dictionary"),
    path("metadata/<path:name>", replica.preferred(views.record), name="metadata"),
    path("oai", oai, name="oai"),
    path("api/records", replica.preferred(records.Records.as_view())),
    path("api/records/", replica.preferred(records.Records.as_view(schema=None))),
    path("api/records/<path:doi>", replica.preferred(records.Record.as_view())),
    path("api/relations/<path:doi>", relations.Relations.as_view()),
    path("api/references/<path:doi>", relations.References.as_view()),
    path("api/cited-by/<path:doi>", relations.CitedBy.as_view()),
    path("api/dictionary", dictionary.terms),
    path("api/handles/<path:name>", handle_writes.handle, name="handle"),
]
