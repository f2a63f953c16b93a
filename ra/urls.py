"""The site's routes. Resolution comes last, as it takes whatever looks like a name."""

from django.contrib import admin
from django.urls import include, path

from ra.web.branding import assets
from ra.web.openapi import views as openapi
from ra.web.server.health import health

urlpatterns = [
    path("health", health, name="health"),
    path("api/schema/", openapi.Description.as_view(), name="schema"),
    path("api/docs/", openapi.docs, name="api-docs"),
    path("schemas/<slug:name>.xsd", openapi.xsd, name="xsd"),
    path("branding/<str:name>", assets.serve),
    path("admin/", admin.site.urls),
    path("", include("deposits.urls")),
    path("", include("metadata.urls")),
    path("", include("ra.handles.urls")),
]
