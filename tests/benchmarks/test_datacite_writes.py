"""One write through DataCite's REST API, from the request to its answer, on real records."""

import json
import statistics
import time

import pytest

from schemas.datacite import PROPERTY_NAMES
from tests.benchmarks.loading import cpu_seconds, report, report_cpu
from tests.support import reference
from tests.support.clients import PASSWORD
from tests.support.sites import Site

pytestmark = [pytest.mark.benchmark, reference.needed]

WRITES = 300
FEWEST_RECORDS = 20
TARGET_MS = 60


def real_records():
    for file in sorted((reference.FOLDER / "records/datacite/real").glob("*.json")):
        attributes = json.loads(file.read_bytes())["data"]["attributes"]
        yield {name: attributes[name] for name in PROPERTY_NAMES & attributes.keys()}


def send(site, method, path, attributes):
    """Return the status of one write, and how many milliseconds it took."""
    body = json.dumps({"data": {"type": "dois", "attributes": attributes}})
    headers = {"Content-Type": "application/vnd.api+json"}
    started = time.perf_counter()
    response = site.http.request(
        method, site.url + path, data=body, headers=headers, auth=("press", PASSWORD), timeout=60
    )
    return response.status_code, (time.perf_counter() - started) * 1000


def median_ms(site, what, expected, writes):
    cpu = cpu_seconds(site)
    statuses, times = zip(*(send(site, *write) for write in writes), strict=True)
    assert set(statuses) == {expected}
    median = statistics.median(times)
    report(f"{what}, median", median, "ms", target=f"under {TARGET_MS}")
    report("  p95", statistics.quantiles(times, n=20)[-1], "ms")
    report_cpu(cpu_seconds(site) - cpu, len(times), "write")
    return median


def test_rest_writes():
    with Site() as site:
        site.serve().add_member()
        published = {"url": "https://data.example.org/a", "event": "publish"}
        # Some of DataCite's old records are not valid today, and could not be sent to it either.
        # This untimed round also has the password hashed, which a web process then remembers.
        records = [{**record, **published} for record in real_records()]
        valid = [
            record
            for record in records
            if send(site, "POST", "/dois", {**record, "prefix": "10.5555"})[0] == 201
        ]
        print(f"\n{len(valid)} of {len(records)} real records are valid", end="")
        assert len(valid) >= FEWEST_RECORDS
        bodies = {f"10.5555/r{n}": valid[n % len(valid)] for n in range(WRITES)}

        creations = [("POST", "/dois", {**body, "doi": doi}) for doi, body in bodies.items()]
        updates = [
            ("PUT", f"/dois/{doi}", {**body, "version": "b"}) for doi, body in bodies.items()
        ]
        drafts = [
            ("POST", "/dois", {**body, "prefix": "10.5555", "event": None})
            for body in bodies.values()
        ]
        medians = [
            median_ms(site, "A new findable DOI", 201, creations),
            median_ms(site, "An update", 200, updates),
            median_ms(site, "A new draft", 201, drafts),
        ]
        assert site.sql("SELECT count(*) FROM handles_handle WHERE version = 2") == [(WRITES,)]

    assert max(medians) < TARGET_MS
