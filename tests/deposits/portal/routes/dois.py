"""The list of DOIs, a DOI's pages, and the reports."""

from django.test import Client

from ra.handles.resolver import counting
from tests.deposits.portal.routes import DEPOSITOR, VIEWER, doi_of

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
}


def fill(member, n):
    Client().get(f"/{doi_of(member, n)}.gone")
    counting.flush()
    return dict.fromkeys(("version", "restore"), 1)
