"""Asks for random names with wrk."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import pytest
import requests
from django.conf import settings

from tests.support.sites import eventually, free_port

needs_wrk = pytest.mark.skipif(not shutil.which("wrk"), reason="wrk is not installed")

SCRIPT = """
local requests = {}
function init(args)
  for path in io.lines(args[1]) do requests[#requests + 1] = wrk.format("GET", path) end
end
function request() return requests[math.random(#requests)] end
function done(summary, latency)
  local e = summary.errors
  print(string.format("RESULT %f %f %d %f", summary.requests / summary.duration * 1e6,
                      latency:percentile(99) / 1000, e.status + e.connect + e.read + e.write + e.timeout,
                      e.status / summary.duration * 1e6))
end
"""


class Result(NamedTuple):
    rate: float
    p99_ms: float
    # The part of the rate that had a status of 400 or more.
    refused: float


def wrk(site, url, dois, seconds=10, connections=32, pause_ms=0, overloaded=False, accept=None):
    folder = Path(tempfile.mkdtemp(dir=site.scratch))  # Two may run at once.
    script, paths = folder / "random.lua", folder / "paths"
    script.write_text(SCRIPT + f"function delay() return {pause_ms} end" * bool(pause_ms))
    paths.write_text("".join(f"/{doi}\n" for doi in dois))
    command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "-s", script]
    if accept:
        command += ["-H", f"Accept: {accept}"]
    command += [url, "--", paths]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    rate, p99, errors, refused = re.search(r"RESULT (\S+) (\S+) (\d+) (\S+)", output).groups()
    assert errors == "0" or overloaded, output
    return Result(float(rate), float(p99), float(refused))


@contextmanager
def floor_server(site, threads):
    port = free_port()
    options = (
        f"--interface wsgi --no-ws --http 1 --port {port} --workers {settings.RA_WEB_PROCESSES}"
    )
    options += (
        f" --blocking-threads {threads} --log-level error tests.benchmarks.floor_app:application"
    )
    environment = {**os.environ, "FLOOR_DATABASE_URL": site.database_url}
    command = [sys.executable, "-m", "granian", *options.split()]
    with subprocess.Popen(command, env=environment, cwd=Path(__file__).parents[2]) as server:
        try:
            eventually(lambda: answers(f"http://127.0.0.1:{port}/x"))
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


def answers(url):
    with suppress(requests.ConnectionError):
        return requests.get(url, timeout=30).status_code == 404
    return False


def redirect_floor(site, dois):
    """The floor at its best number of threads, so that ours does not flatter us."""
    rates = []
    for threads in (1, 4, 16):
        with floor_server(site, threads) as url:
            wrk(site, url, dois, seconds=1)
            rates.append(wrk(site, url, dois, seconds=5).rate)
    return max(rates)
