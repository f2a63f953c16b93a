"""The admin."""

from tests.browser.pages import under

LISTS = "usage/ transfer/ deposits/batch/ handles/handle/ members/member/ metadata/conflict/"
EMPTY = ["/admin/", *under("/admin/", f"login/ {LISTS}")]
FULL = [
    "/admin/",
    *under(
        "/admin/",
        f"""{LISTS} timestamps/ second-factor/ deposits/batch/3/change/ deposits/batch/3/mail/
        deposits/mail/ handles/handle/1/change/ members/member/add/ members/member/1/change/
        members/prefixblock/ members/account/
        metadata/conflict/1/change/ admin/logentry/""",
    ),
]
