"""The embedded PostgreSQL's memory follows the machine, unless the operator has set it."""

import re

import pytest

from ra.db import sql
from ra.local.postgres import tuning

FIRST_RELEASE = """shared_buffers = 128MB

max_connections = 200
shared_buffers = 512MB
work_mem = 16MB
maintenance_work_mem = 128MB
max_wal_size = 4GB
"""


def effective(cluster, name="postgresql.conf"):
    """The settings as PostgreSQL reads them: the last line for each wins."""
    found = {}
    for key, value in re.findall(r"(?m)^(\w+) = '?([^'\n]+)", (cluster / name).read_text()):
        found |= effective(cluster, value) if key == "include_if_exists" else {key: value}
    return found


@pytest.fixture
def machine(monkeypatch):
    return lambda megabytes: monkeypatch.setattr(tuning, "memory_bytes", lambda: megabytes << 20)


@pytest.mark.parametrize(
    ("megabytes", "buffers"), [(1_024, "128MB"), (4_096, "640MB"), (65_536, "16000MB")]
)
def test_a_cluster_follows_the_machine_that_it_starts_on(tmp_path, machine, megabytes, buffers):
    tuning.write_defaults(tmp_path)
    for size in (8_192, megabytes):
        machine(size)
        tuning.fit_to_memory(tmp_path)

    assert effective(tmp_path)["shared_buffers"] == buffers


@pytest.mark.parametrize(
    ("configuration", "buffers"),
    [
        (FIRST_RELEASE, "640MB"),
        (FIRST_RELEASE.replace("512MB", "2GB"), "2GB"),
        (FIRST_RELEASE + "shared_buffers = 3GB\n", "3GB"),
    ],
)
def test_only_the_first_releases_own_size_is_replaced(tmp_path, machine, configuration, buffers):
    (tmp_path / "postgresql.conf").write_text(configuration)
    machine(4_096)
    tuning.fit_to_memory(tmp_path)

    found = effective(tmp_path)
    assert (found["shared_buffers"], found["work_mem"]) == (buffers, "16MB")


@pytest.mark.parametrize(("limit", "is_lower"), [("1073741824\n", True), ("max\n", False)])
def test_a_containers_limit_counts(tmp_path, monkeypatch, limit, is_lower):
    (tmp_path / "memory.max").write_text(limit)
    monkeypatch.setattr(tuning, "_LIMIT_FILES", [tmp_path / "memory.max"])

    assert (tuning.memory_bytes() == 1 << 30) == is_lower


@pytest.mark.django_db
def test_the_server_uses_the_sizes():
    [(used,)] = sql.execute("SELECT pg_size_bytes(current_setting('shared_buffers')) >> 20")

    assert f"shared_buffers = {used}MB" in tuning.sizes_for(tuning.memory_bytes() >> 20)
