"""The membership, one's own login, and the export."""

from ra.members.models import Account, ApiKey
from tests.deposits.portal.routes import DEPOSITOR, MANAGER, MARK, VIEWER

ROUTES = {
    "settings": (MANAGER, MANAGER),
    "prefixes": (MANAGER, MANAGER),
    "colleagues": (MANAGER, MANAGER),
    "remove": (MANAGER, MANAGER),
    "role": (MANAGER, MANAGER),
    "keys": (VIEWER, VIEWER),
    "revoke": (VIEWER, VIEWER),
    "password": (VIEWER, VIEWER),
    "second-factor": (VIEWER, VIEWER),
    "export": (VIEWER, DEPOSITOR),
    "export-zip": (VIEWER, DEPOSITOR),
}


def fill(member, n):
    browser = member.browser
    browser.post("/portal/keys", {"label": MARK + str(n)})
    browser.post(
        "/portal/colleagues", {"email": "Zq_@example.org", "login": f"Zq_{member.login}{n}"}
    )
    browser.post("/portal/prefixes", {"reason": MARK})
    return {
        **dict.fromkeys(("remove", "role"), Account.objects.latest("pk").pk),
        "revoke": ApiKey.objects.latest("pk").pk,
    }
