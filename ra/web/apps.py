"""The Django app of this package. It has no models."""

from django.apps import AppConfig
from django.core.signals import request_started

from ra.web.server.charsets import drop_unusable_charset


class WebConfig(AppConfig):
    """Connects what must happen before Django builds a request."""

    name = "ra.web"
    # A backup takes every table that starts with an app's label, so the label is no common word.
    label = "ra_web"

    def ready(self) -> None:
        request_started.connect(drop_unusable_charset)
