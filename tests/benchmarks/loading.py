"""Loads batches through HTTP, and reports figures."""

import time
from collections import Counter
from contextlib import suppress
from functools import partial

import psutil

from tests.support.clients import PASSWORD
from tests.support.logs import Log
from tests.support.sites import eventually


def load(site, contents, expected="added", **options):
    """Records a second, from the first POST to the last log."""
    started = time.perf_counter()
    ids = [site.deposit(content, 0, **options).id for content in contents]
    # The asking shares the machine, so it is frequent only near the end.
    pauses = {n: 0.05 if n in ids[-4:] else 1.0 for n in ids}
    responses = [eventually(partial(_finished, site, n, **options), 900, pauses[n]) for n in ids]
    seconds = time.perf_counter() - started
    logs = list(map(Log.of, responses))
    assert {code for log in logs for code in log.codes} <= set(expected.split())
    return sum(log.counts[0] for log in logs) / seconds


def _finished(site, submission, auth=("press", PASSWORD)):
    response = site.get(f"/deposits/{submission}", auth=auth)
    return b'status="completed"' in response.content[:200] and response


def settle(site):
    """Wait until the background jobs have nothing left to do."""
    pending = """SELECT 1 FROM metadata_backlog UNION ALL SELECT 1 FROM metadata_citation WHERE due
                 UNION ALL SELECT 1 FROM deposits_mail WHERE state = 'waiting' LIMIT 1"""
    eventually(lambda: not site.sql(pending), 1_800, 0.5)


def audit_seconds(site, dois, *arguments):
    """The whole command, with its start."""
    started = time.perf_counter()
    assert f"Everything agrees, in {dois:,} DOIs" in site.ra("audit", *arguments).stdout
    return time.perf_counter() - started


def stored_bytes(site):
    tables = (
        "SELECT oid FROM pg_class WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace"
    )
    return int(site.sql(f"SELECT sum(pg_total_relation_size(oid)) FROM ({tables}) AS t")[0][0])


def cpu_seconds(site):
    """Of the database, and of all our other processes."""
    spent = Counter()
    for process in site.processes():
        with suppress(psutil.Error):
            spent["database" if process.name() == "postgres" else "application"] += sum(
                process.cpu_times()[:4]
            )
    return spent


def report_cpu(spent, count, each):
    parts = (f"{part} {seconds / count * 1e6:,.0f} µs" for part, seconds in sorted(spent.items()))
    print(f"\n  CPU for each {each}: {', '.join(parts)}", end="", flush=True)


def report(what, value, unit, floor=None, target=None):
    """Print a figure, beside its floor if it has one. Gives the ratio."""
    line = f"{what}: {value:,.{0 if value >= 100 else 1}f} {unit}"
    if floor:
        line += f"; floor {floor:,.{0 if floor >= 100 else 1}f}; ratio {value / floor:.2f}"
    print(f"\n{line}" + (f" (target {target})" if target else ""), end="", flush=True)
    return value / floor if floor else None
