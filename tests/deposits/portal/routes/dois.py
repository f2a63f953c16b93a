"""The list of DOIs, a DOI's pages, and the reports."""

from django.test import Client

from deposits.models import LinkCheck
from ra.handles.resolver import counting
from tests.deposits.portal.routes import DEPOSITOR, MANAGER, MARK, VIEWER, doi_of
from tests.support import stored

ROUTES = {
    "dois": (VIEWER, DEPOSITOR),
    "doi": (VIEWER, DEPOSITOR),
    "version": (VIEWER, DEPOSITOR),
    "restore": (VIEWER, DEPOSITOR),
    "withdraw": (DEPOSITOR, DEPOSITOR),
    "reinstate": (VIEWER, DEPOSITOR),
    "hide": (DEPOSITOR, DEPOSITOR),
    "publish": (VIEWER, DEPOSITOR),
    "statistics": (VIEWER, DEPOSITOR),
    "links": (VIEWER, DEPOSITOR),
    "check-links": (VIEWER, DEPOSITOR),
    "completeness": (VIEWER, DEPOSITOR),
    "statement": (VIEWER, DEPOSITOR),
    "billing-contact": (MANAGER, MANAGER),
}


def fill(member, n):
    handle = stored.handle(doi_of(member, n))
    LinkCheck.objects.create(handle=handle, url=handle.url, state="broken", reason=MARK)
    contact = dict.fromkeys(("name", "address", "tax_number", "reference"), MARK)
    member.browser.post("/portal/billing-contact", contact | {"email": "Zq_@example.org"})
    Client().get(f"/{doi_of(member, n)}.gone")
    counting.flush()
    return dict.fromkeys(("version", "restore"), 1)
