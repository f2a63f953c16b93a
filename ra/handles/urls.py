"""The routes of the resolver, the Handle API's lists, and the profiles."""

from django.urls import path, re_path

from ra.handles.api import reads, structure
from ra.handles.api.which_agency import which_agency
from ra.handles.profiles import views as profiles
from ra.handles.resolver.views import resolve

# A path that starts like a name, with or without a label or a resolver's address.
_NAME = r"/*(?i:10\.|0\.(?:NA|TYPE)/|doi:|hdl:|info:|urn:|https?:/|doi\.org/)[\s\S]*"

urlpatterns = [
    re_path(r"^api/handles/?\Z", reads.listing),
    path("api/prefixes", reads.prefixes),
    path("api/structure/<path:doi>", structure.Structure.as_view(), name="structure"),
    path("api/services/<path:doi>", structure.Services.as_view(), name="services"),
    path("doiRA/<path:text>", which_agency),
    path("ra/<path:text>", which_agency),
    path("profiles/", profiles.profiles, name="profiles"),
    path("profiles/<int:number>", profiles.profile, name="profile"),
    path("profiles/<int:number>/schema.xsd", profiles.schema, name="profile-schema"),
    path("services/<int:number>", profiles.service, name="service"),
    re_path(rf"^(?P<text>{_NAME})\Z", resolve),
]
