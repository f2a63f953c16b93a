"""The public routes for reading metadata, and the Handle API."""

from django.urls import include, path

from metadata.api import dictionary, handle_writes
from metadata.api.profile_elements import profile_element
from metadata.api.records import Record, Records
from metadata.api.relations import CitedBy, References, Relations
from metadata.costs import metered
from metadata.oai.views import oai
from metadata.views import find, pages, records
from ra.db import replica
from ra.web.caching import revalidated
from ra.web.cors import public_read

urlpatterns = [
    path("", include("metadata.api.crossref.urls")),
    path("", metered(replica.preferred(pages.home)), name="home"),
    path("find", metered(replica.preferred(find.find)), name="find"),
    path("find/", metered(replica.preferred(find.find))),
    path("dictionary/", pages.dictionary_page, name="dictionary"),
    path("dictionary/<str:name>", pages.dictionary_page, name="dictionary"),
    path(
        "metadata/<path:name>",
        revalidated(public_read(metered(replica.preferred(records.record)))),
        name="metadata",
    ),
    path("oai", metered(oai), name="oai"),
    path("api/records", metered(replica.preferred(Records.as_view()))),
    path("api/records/", metered(replica.preferred(Records.as_view(schema=None)))),
    path("api/records/<path:doi>", revalidated(metered(replica.preferred(Record.as_view())))),
    path("api/relations/<path:doi>", metered(Relations.as_view())),
    path("api/references/<path:doi>", metered(References.as_view())),
    path("api/cited-by/<path:doi>", metered(CitedBy.as_view())),
    path(
        "api/profiles/<int:number>/<path:name>",
        public_read(metered(replica.preferred(profile_element))),
    ),
    path("api/dictionary", public_read(dictionary.terms)),
    path("api/handles/<path:name>", revalidated(handle_writes.handle), name="handle"),
]
