"""The embedded PostgreSQL's settings: fixed ones, and those that follow the machine's memory."""

import os
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil

from ra.local.postgres import unprivileged

MB = 1024 * 1024

# Written at each start. An operator's lines in postgresql.conf come after it, and so they win.
_MEMORY_FILE = "memory.conf"
_INCLUDE = f"include_if_exists = '{_MEMORY_FILE}'\n"
# Written once, so that an operator can change them.
_FIXED = """\
max_connections = 200
work_mem = 16MB
max_wal_size = 4GB
checkpoint_timeout = 15min
random_page_cost = 1.1
jit = off
timezone = 'UTC'
log_checkpoints = off
log_min_error_statement = panic
"""
# What the first release wrote for every machine.
_FIRST_SIZES = "shared_buffers = 512MB\nwork_mem = 16MB\nmaintenance_work_mem = 128MB\n"
# A container's limit, in versions 2 and 1 of Linux's control groups.
_LIMIT_FILES = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
# What the web server and the workers need, on the same machine.
_APPLICATION_MB = 1_536


def write_defaults(cluster: Path) -> None:
    """Add our settings to a new cluster's postgresql.conf."""
    with (cluster / "postgresql.conf").open("a") as configuration:
        configuration.write(f"\n{_INCLUDE}{_FIXED}")


def fit_to_memory(cluster: Path) -> None:
    """Size the cluster's memory for this machine, unless the operator has set the sizes."""
    configuration = cluster / "postgresql.conf"
    # A full disk must not keep the server from starting with the sizes that it had.
    with suppress(OSError):
        _replace(cluster / _MEMORY_FILE, sizes_for(memory_bytes() // MB).encode())
        stored, first_sizes = configuration.read_bytes(), f"\n{_FIRST_SIZES}".encode()
        if first_sizes in stored and _INCLUDE.encode() not in stored:
            included = f"\n{_INCLUDE}work_mem = 16MB\n".encode()
            _replace(configuration, stored.replace(first_sizes, included))


def memory_bytes() -> int:
    """Return the machine's memory, or this container's limit if that is lower."""
    sizes = [int(psutil.virtual_memory().total)]
    for name in _LIMIT_FILES:
        with suppress(OSError, ValueError):  # With no limit, the file holds `max`.
            sizes.append(int(Path(name).read_text()))
    return min(sizes)


def sizes_for(memory_mb: int) -> str:
    """Return the settings for a machine with this much memory, in the shares that PostgreSQL advises."""
    free_mb = max(memory_mb - _APPLICATION_MB, 512)
    return (
        "# Written at each start. To set other sizes, add them at the end of postgresql.conf.\n"
        f"shared_buffers = {free_mb // 4}MB\n"
        f"effective_cache_size = {free_mb * 3 // 4}MB\n"
        f"maintenance_work_mem = {min(max(free_mb // 32, 64), 1_024)}MB\n"
    )


def _replace(file: Path, content: bytes) -> None:
    """Write a file of the cluster in one step, so that a crash leaves no half of it."""
    if file.exists() and file.read_bytes() == content:
        return
    draft = file.with_name(f"{file.name}.new")
    # The cluster's user could have left a link in its place.
    draft.unlink(missing_ok=True)
    with open(draft, "xb", opener=partial(os.open, mode=0o600)) as opened:
        opened.write(content)
        opened.flush()
        if unprivileged.is_root():
            owner = file.parent.stat()
            os.fchown(opened.fileno(), owner.st_uid, owner.st_gid)
        os.fsync(opened.fileno())
    draft.rename(file)
