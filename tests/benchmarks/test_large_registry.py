"""Search, harvesting and list pages at 200,000 records."""

import statistics
import time

import pytest
from lxml import etree

from tests.benchmarks import corpus
from tests.benchmarks.loading import audit_seconds, report
from tests.support.clients import PASSWORD

pytestmark = pytest.mark.benchmark


def milliseconds(site, path, **options):
    started = time.perf_counter()
    response = site.get(path, **options)
    assert response.status_code == 200, path
    return (time.perf_counter() - started) * 1000, response


def test_search(large_site):
    samples = [corpus.article(n) for n in range(0, 150_000, 5_000)]
    kinds = {
        "one title word": [{"q": a.title.split()[1]} for a in samples],
        "three words and an author": [
            {"q": f"{' '.join(a.title.split()[:3])} {a.authors[0]}"} for a in samples
        ],
        "an ISSN": [{"identifier": a.issn} for a in samples],
        "a type and a year": [{"type": "Article", "year": a.year} for a in samples],
        "a prefix that holds the older three quarters": [{"prefix": "10.5555"}] * 9,
    }
    medians = []
    for kind, searches in kinds.items():
        timed = [
            milliseconds(large_site, "/api/records", params=one, auth=("press", PASSWORD))
            for one in searches
        ]
        assert all(response.json()["results"] for _, response in timed)
        medians.append(statistics.median(spent for spent, _ in timed))
        report(f"Search by {kind}", medians[-1], "ms", target="under 100")

    assert max(medians) < 100


def test_the_last_page_of_a_harvest(large_site):
    arguments, last = {"verb": "ListIdentifiers", "metadataPrefix": "doi_kernel"}, None
    while token := etree.fromstring(large_site.get("/oai", params=arguments).content).findtext(
        ".//{*}resumptionToken"
    ):
        arguments = last = {"verb": "ListIdentifiers", "resumptionToken": token}
    pages = {"first": {"metadataPrefix": "doi_kernel"}, "last": last}
    spent = {
        name: statistics.median(
            milliseconds(large_site, "/oai", params={**asked, "verb": "ListRecords"})[0]
            for _ in range(15)
        )
        for name, asked in pages.items()
    }
    report(
        "The last page of a harvest, against the first",
        spent["last"],
        "ms",
        spent["first"],
        "under 100",
    )

    assert spent["last"] < 100


def test_list_pages(large_site):
    large_site.add_staff()
    doi = corpus.article(7).doi
    pages = {
        ("press", "/portal/sign-in"): [
            *("/portal/", "/portal/batches", "/portal/batches/1", "/portal/statistics"),
            *("/portal/dois", "/portal/dois?cursor=60", "/portal/dois?q=10.5555/j1"),
            *(f"/portal/dois?q={corpus.article(7).title.split()[1]}", f"/portal/dois/{doi}"),
        ],
        ("admin", "/admin/login/"): [
            *("/admin/", "/admin/usage/", "/admin/deposits/batch/", "/admin/deposits/mail/"),
            *("/admin/handles/handle/", "/admin/handles/handle/?p=200", "/admin/members/member/"),
            *("/admin/handles/handle/?owner__id__exact=1", f"/admin/handles/handle/?q={doi}"),
        ],
    }
    medians = {}
    for (login, door), paths in pages.items():
        large_site.sign_in(login, door)
        for path in paths:
            medians[path] = statistics.median(milliseconds(large_site, path)[0] for _ in range(7))
    slowest = max(medians, key=medians.get)
    report(
        f"The slowest of {len(medians)} list pages, {slowest}",
        medians[slowest],
        "ms",
        target="under 300",
    )

    assert medians[slowest] < 300


def test_the_filtered_list_and_the_reports(large_site):
    """Each of these goes through all of the member's 150,000 DOIs."""
    large_site.sign_in("press", "/portal/sign-in")
    queries = "sort=doi sort=changed sort=published sort=title lacks=abstract type=JournalArticle"
    paths = [*(f"/portal/dois?{query}" for query in queries.split()), "/portal/completeness"]
    medians = [
        statistics.median(milliseconds(large_site, path)[0] for _ in range(3)) for path in paths
    ]
    for path, median in zip(paths, medians, strict=True):
        report(path, median, "ms", target="under 1,000")
    spent, download = milliseconds(large_site, "/portal/dois?csv=1")
    report("The list as CSV", 150_000 / spent * 1000, "DOIs/s")

    assert download.text.count("\r\n") == 150_001
    assert max(medians) < 1_000


def test_an_audit_of_a_part(large_site):
    whole = audit_seconds(large_site, 200_000)
    quarter = audit_seconds(large_site, 50_000, "--prefix=10.6666")
    nothing = audit_seconds(large_site, 0, "--since=2999-01-01")

    assert report("Audit of a prefix with a quarter of the DOIs", quarter, "s", whole) < 1
    assert report("  Since a day after them all", nothing, "s", whole) < 1
