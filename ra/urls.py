"""The site's routes. Resolution comes last, as it takes whatever looks like a name."""

from django.contrib import admin
from django.urls import include, path

from ra.health import health

urlpatterns = [
    path("health", health, name="health"),
    path("admin/", admin.site.urls),
    path("", include("deposits.urls")),
    path("", include("metadata.urls")),
    path("", include("ra.handles.urls")),
]
