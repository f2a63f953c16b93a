"""Deposits: kernel batches and Crossref files beside their floors, one record's wait, and memory."""

import re
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.benchmarks import corpus, crossref_files, real_articles
from tests.benchmarks.floors import crossref_floor, deposit_floor
from tests.benchmarks.loading import cpu_seconds, load, report, report_cpu, settle, stored_bytes
from tests.support import batches, reference
from tests.support.sites import Site

pytestmark = pytest.mark.benchmark

RECORDS = 100_000
KERNEL_TARGET = 0.33
CROSSREF_TARGET = 0.3
NEW_KEY = """
from ra.members.models import Account, ApiKey
key = ApiKey(account=Account.objects.get(username="small"), label="benchmark")
print(key.generate())
key.save()
"""


@reference.needed
def test_kernel_batches():
    """A shared machine's speed drifts, so the floor is the mean of one before and one after."""
    new = list(real_articles.kernel_batches(RECORDS))
    changed = list(real_articles.kernel_batches(RECORDS, timestamp=2, edition=".2"))
    with Site() as site:
        site.serve().add_member()
        floors, ratios = [deposit_floor(site.database_url, new)], []
        for what, contents, code in (("New DOIs", new, "added"), ("Updates", changed, "updated")):
            cpu, size = cpu_seconds(site), stored_bytes(site)
            rate = load(site, contents, code)
            settle(site)
            spent = cpu_seconds(site) - cpu
            floors.append(deposit_floor(site.database_url, new))
            floor = statistics.mean(floors[-2:])
            ratios.append(report(what, rate, "records/s", floor, KERNEL_TARGET))
            report_cpu(spent, RECORDS, "record")
            report("  Stored", (stored_bytes(site) - size) / RECORDS, "bytes a record")
        assert f"in {RECORDS:,} DOIs" in site.ra("audit").stdout

    assert min(ratios) >= KERNEL_TARGET


@reference.needed
def test_crossref_files():
    contents = list(crossref_files.back_file(144))
    with Site() as site:
        site.serve().add_member()
        site.ra("install_schemas", reference.FOLDER / "xsd" / "crossref")
        # Like the floor, each worker has its schemas compiled before the clock starts.
        load(site, crossref_files.of_each_version(8))
        settle(site)
        before, size, cpu = crossref_floor(contents), stored_bytes(site), cpu_seconds(site)
        rate, started = load(site, contents), time.perf_counter()
        settle(site)
        linking = time.perf_counter() - started
        records, references = (
            sum(c.count(tag) for c in contents) for tag in (b"<doi_data", b"<citation ")
        )
        megabytes, floor = sum(map(len, contents)) / 1e6, (before + crossref_floor(contents)) / 2e6
        ratio = report("Crossref files", megabytes * rate / records, "MB/s", floor, CROSSREF_TARGET)
        report(f"  {records:,} records", rate, "records/s")
        report(
            f"  Their {references:,} references, matched afterwards",
            references / linking,
            "a second",
        )
        report_cpu(cpu_seconds(site) - cpu, records, "record, with its references")
        report("  Stored", (stored_bytes(site) - size) / records, "bytes a record")
        assert site.sql("SELECT DISTINCT validation FROM deposits_batch") == [("crossref-xsd",)]

    assert ratio >= CROSSREF_TARGET


def test_one_record_alone_and_beside_a_bulk_load():
    bulk = list(corpus.kernel_batches(0, RECORDS))
    with Site() as site, ThreadPoolExecutor(1) as pool:
        site.serve().add_member()
        site.add_member("small", "10.6666")
        login = "small", site.ra("shell", "--no-imports", "-c", NEW_KEY).stdout.strip()

        def milliseconds(number):
            content = batches.batch(corpus.article(RECORDS + number, "10.6666").record())
            started = time.perf_counter()
            log = site.deposit(content, auth=login)
            assert log.codes == ["added"]
            return (time.perf_counter() - started) * 1000

        alone = statistics.median(map(milliseconds, range(100)))
        report("One record, POST to verdict, median", alone, "ms", target="under 150")
        loading, beside = pool.submit(load, site, bulk), []
        while not loading.done():
            beside.append(milliseconds(100 + len(beside)))
            time.sleep(0.2)
        loading.result()
        report(f"  Beside a bulk load, median of {len(beside)}", statistics.median(beside), "ms")
        report("  The slowest of those", max(beside), "ms", target="under 2,000")

    assert alone < 150
    assert max(beside) < 2_000


def peak_megabytes(content):
    with Site(RA_WORKER_PROCESSES="1") as site:
        site.serve().add_member()
        load(site, [content])
        statuses = (Path(f"/proc/{p.pid}/status").read_text() for p in site.named("ra.large"))
        return max(int(re.search(r"VmHWM:\s*(\d+)", status)[1]) for status in statuses) / 1024


def kernel_batch(size):
    each = len(next(corpus.kernel_batches(0, 1_000))) / 1_000
    return next(corpus.kernel_batches(0, int(size / each), size=size))


def crossref_file(size):
    return next(crossref_files.back_file(size // 1_000_000, file_bytes=size))


@pytest.mark.parametrize(
    "make", [kernel_batch, pytest.param(crossref_file, marks=reference.needed)]
)
def test_a_workers_memory(make):
    small, large = (peak_megabytes(make(megabytes * 1_000_000)) for megabytes in (10, 100))
    what = f"A worker's peak on a 100 MB {make.__name__.replace('_', ' ')}, against 10 MB"

    assert report(what, large, "MB", small, "under 400, and 1.5 at most") <= 1.5
    assert large < 400
