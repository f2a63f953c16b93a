"""Finding DOIs."""

from deposits.models import Batch
from tests.deposits.portal.routes import DEPOSITOR, MARK, VIEWER

ROUTES = {
    "queries": (VIEWER, VIEWER),
    "matches": (VIEWER, DEPOSITOR),
    "result": (VIEWER, DEPOSITOR),
}


def fill(member, n):
    member.browser.post("/portal/queries", {"text": MARK})
    return dict.fromkeys(("matches", "result"), Batch.objects.latest("pk").pk)
