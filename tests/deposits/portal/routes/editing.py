"""Registering, editing and drafts."""

from tests.deposits.portal.routes import DEPOSITOR, MARK, VIEWER, doi_of
from tests.metadata.states import draft

ROUTES = {
    "register": (DEPOSITOR, DEPOSITOR),
    "edit": (DEPOSITOR, DEPOSITOR),
    **dict.fromkeys(("new", "fill", "describe", "notice", "edit-draft"), (DEPOSITOR, DEPOSITOR)),
    "drafts": (VIEWER, DEPOSITOR),
    "draft": (VIEWER, DEPOSITOR),
    "delete-draft": (VIEWER, DEPOSITOR),
}


def fill(member, n):
    reserved = draft(member, doi_of(member, n) + "4", MARK)
    return dict.fromkeys(("draft", "edit-draft", "delete-draft"), reserved.pk)
