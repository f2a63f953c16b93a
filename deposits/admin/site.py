"""The admin site, with its overview and the pages that belong to no one table."""

from typing import Any

from django.http import HttpRequest
from django.template.response import TemplateResponse
from django.urls import path

from deposits import rereading, status
from deposits.admin import timestamps, transferring, usage
from metadata.models import Conflict
from ra.db import sql
from ra.staff.base import staff_of
from ra.staff.site import GuardedSite

_COUNT_UNANSWERED = """
    SELECT (SELECT count(*) FROM members_application WHERE state = 'open'),
           (SELECT count(*) FROM members_prefixrequest WHERE state = 'open')
"""


class Site(GuardedSite):
    """The agency's admin site. Its first page shows the queues and what waits for staff."""

    index_title = "Overview"
    index_template = "admin/overview.html"

    def index(self, request: HttpRequest, extra_context: Any = None) -> TemplateResponse:
        if not staff_of(request).has_perm("deposits.view_batch"):
            return super().index(request)
        day = status.last_day()
        [(applications, requests)] = sql.execute(_COUNT_UNANSWERED)
        context = {
            "queues": status.queues(),
            "day": day,
            "failure_rate": 100 * day["failed"] / max(1, day["records"]),
            "set_aside": status.set_aside_by_queue(),
            "misconfigured_mail": status.misconfigured_mail().defer("body").first(),
            "reread_is_due": rereading.is_waiting(),
            "applications": applications,
            "requests": requests,
            "conflicts": Conflict.objects.filter(settled_at=None).count(),
        }
        return super().index(request, context)

    def get_urls(self) -> list[Any]:
        pages = {
            "transfer": transferring.transfer,
            "timestamps": timestamps.lower,
            "usage": usage.usage,
        }
        own = [path(f"{name}/", self.admin_view(view), name=name) for name, view in pages.items()]
        own.append(path("usage/<int:number>/", self.admin_view(usage.statement), name="statement"))
        return own + super().get_urls()
