"""Lets root run PostgreSQL, which refuses to run as root, without opening a folder to others."""

import os
import pwd
import shutil
import stat
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ra.data_folder import LocalError, make_own

# Above the range that distributions give to accounts, and within what containers map.
_SPARE_IDS = range(64_900, 65_000)


class Runner:
    """Gives the paths and the Popen arguments with which a child runs as `uid`.

    With no `uid` the child runs as we do, and nothing is changed.
    """

    def __init__(self, uid: int | None, stack: ExitStack) -> None:
        self._uid = uid
        self._stack = stack
        self._descriptors: list[int] = []

    def hand_over(self, folder: Path) -> str:
        """Make the child the folder's owner, and return the path by which it can reach the folder.

        That is an open descriptor, so the folders above need not let the child through.
        """
        if self._uid is None:
            return str(folder)
        if folder.stat().st_uid != self._uid:
            for path in (*folder.rglob("*"), folder):
                os.chown(path, self._uid, self._uid, follow_symlinks=False)
        if not Path("/proc/self/fd").is_dir():
            return str(folder)
        descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
        self._stack.callback(os.close, descriptor)
        self._descriptors.append(descriptor)
        return f"/proc/self/fd/{descriptor}"

    def popen_arguments(self) -> dict[str, Any]:
        """Return the keyword arguments for Popen. Call it after every `hand_over`."""
        arguments: dict[str, Any] = {"cwd": "/", "env": {"PATH": os.defpath, "LC_ALL": "C"}}
        if self._uid is not None:
            arguments |= {"user": self._uid, "group": self._uid, "extra_groups": []}
        return {**arguments, "pass_fds": self._descriptors}


def is_root() -> bool:
    """Return whether we run as root."""
    return os.geteuid() == 0


def spare_id() -> int:
    """Return a user id with no account, so that nobody can sign in as the database's owner."""
    taken = {account.pw_uid for account in pwd.getpwall()}
    return next(uid for uid in _SPARE_IDS if uid not in taken)


def nobody() -> int:
    """Return the id of the user `nobody`, for initdb, which insists on an id with an account."""
    return pwd.getpwnam("nobody").pw_uid


def reachable_copy(site_packages: Path, pattern: str, name: str, stack: ExitStack) -> Path:
    """Return a folder with the packages that match `pattern`, from which any user can run programs.

    It is `site_packages` if that will do, or else a copy called `name`, which `stack` removes.
    """
    packages = list(site_packages.glob(pattern))
    on_the_way = (*packages, *packages[0].resolve().parents)
    if all(folder.stat().st_mode & stat.S_IXOTH for folder in on_the_way):
        return site_packages
    shared = _shared_folder_for_programs()
    shutil.rmtree(make_own(shared / name, 0o700))
    copy = make_own(shared / name, 0o755)
    stack.callback(shutil.rmtree, copy, ignore_errors=True)
    for package in packages:
        shutil.copytree(package, copy / package.name, ignore=shutil.ignore_patterns("include"))
    for path in copy.rglob("*"):
        path.chmod(0o755)
    return copy


def _shared_folder_for_programs() -> Path:
    """Return a temporary folder that we can write, and from which programs may run."""
    no_exec = getattr(os, "ST_NOEXEC", 0)  # Only Linux has this flag.
    for folder in (Path("/var/tmp"), Path("/tmp")):
        if os.access(folder, os.W_OK) and not os.statvfs(folder).f_flag & no_exec:
            return folder
    raise LocalError(
        "PostgreSQL cannot run as root, and no other user can reach its programs. "
        "Run as an ordinary user, or set RA_DATABASE_URL."
    )
