"""GET /export: a member's records as deposit files, one zip at a time."""

from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from deposits.api.batches import MemberView
from deposits.export.responses import cursor_in, zip_response
from deposits.export.selection import select


class Export(MemberView):
    """One part of your records. Unless it is the last, a Link header names the next."""

    @extend_schema(
        summary="Download your records as a zip of deposit files",
        parameters=[
            OpenApiParameter("cursor", int, description="From the previous part's Link header")
        ],
        responses={(200, "application/zip"): bytes},
    )
    def get(self, request: Request) -> HttpResponseBase:
        selection = select(self.caller, cursor_in(request) or 0)
        response = zip_response(self.caller.member(), selection)
        if selection.next is not None:
            address = request.build_absolute_uri(f"{reverse('export')}?cursor={selection.next}")
            response["Link"] = f'<{address}>; rel="next"'
        add_never_cache_headers(response)
        return response
