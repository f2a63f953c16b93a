"""The real habanero counts citations through /openurl, with only the address changed."""

import pytest
from habanero import counts

from tests.deposits.api.crossref.citing import WATER, citing_article
from tests.support.batches import batch, record
from tests.support.sites import Site, eventually

pytestmark = pytest.mark.slow


def test_citation_count():
    with Site() as site:
        site.serve().add_member("press", "10.5555")
        site.deposit(batch(record(WATER)))
        for doi in ("10.5555/a", "10.5555/b"):
            site.deposit(citing_article(doi, WATER))

        def count(doi):
            return counts.citation_count(doi, url=f"{site.url}/openurl/")

        eventually(lambda: count(WATER) == 2, pause=2)
        assert (count("10.5555/a"), count("10.5555/none")) == (0, 0)
