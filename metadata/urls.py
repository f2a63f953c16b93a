from django.urls import path
from django.views.generic import TemplateView

from metadata import handle_writes, views

urlpatterns = [
    path("", TemplateView.as_view(template_name="home.html"), name="home"),
    path("metadata/<path:name>", views.record, name="metadata"),
    path("api/handles/<path:name>", handle_writes.handle, name="handle"),
]
