"""The list of DOIs, a DOI's pages, and the reports."""

from tests.browser.pages import DOI, under
from tests.support.sites import eventually

EMPTY = under("/portal/", "dois statistics completeness links statement billing-contact")
FULL = EMPTY + under(
    "/portal/",
    f"dois?lacks=abstract dois/{DOI} dois/10.5555/party/example-press withdraw/{DOI} hide/{DOI} versions/1/{DOI}",
)
FULL += under(
    "/admin/",
    """usage/ usage/1/ deposits/pricelist/ deposits/pricelist/add/ deposits/pricelist/1/change/
    deposits/billingcontact/add/""",
)


def fill(page, site):
    site.sql(
        """INSERT INTO deposits_linkcheck (handle_id, url, state, reason, checked_at, failing_since,
               failed_days, due_at, host, next_url, redirects)
           SELECT id, url, 'broken', 'The page was not found (404).', now(), now(), 3, now(), '', '', 0
           FROM handles_handle WHERE owner_id = 1"""
    )
    for name in [DOI] * 9 + ["10.5555/reef.12"] * 3:
        site.target(name)
    eventually(lambda: site.sql("SELECT 1 FROM handles_failedname"))
    site.sql(
        """INSERT INTO deposits_pricelist (starts_on, currency, current, back)
           VALUES ('2020-01-01', 'EUR', 1, 0.15)"""
    )
