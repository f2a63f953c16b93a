"""The released commits, each installed from git history into an environment of its own."""

import fcntl
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from tests.support.sites import Site

# Each released commit, and the format that its backups state. A new release is one more row.
RELEASES = {
    "592e8f5": "doi-ra backup 1",
}

CHECKOUT = Path(__file__).parents[2]


@dataclass(frozen=True)
class Release:
    commit: str
    backup_format: str
    # The commit's whole tree, and the interpreter in which it is installed.
    source: Path
    python: Path

    def run(self, *arguments):
        """Run the release's Python with these arguments, and return what it prints."""
        return _run(self.python, *arguments)

    def site(self, **settings):
        """Return a site whose commands and processes are the release's."""
        site = Site(command=(str(self.python), "-m", "ra"), **settings)
        site.environment = _isolated(site.environment)
        return site


def install(commit):
    """Return the release, installing it unless an earlier run has.

    It gets the versions in its own constraints.txt, as it may need packages that we have dropped.
    """
    folder = _cache() / f"{commit}-{sys.implementation.cache_tag}"
    source, venv, finished = folder / "source", folder / "venv", folder / "finished"
    release = Release(commit, RELEASES[commit], source, venv / "bin" / "python")
    with (_cache() / f"{commit}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (finished.exists() and release.python.exists()):
            shutil.rmtree(folder, ignore_errors=True)
            source.mkdir(parents=True)
            _export(commit, source)
            _run(sys.executable, "-m", "venv", venv)
            release.run("-m", "pip", "install", "--constraint", source / "constraints.txt", source)
            finished.touch()
    return release


def _cache():
    folder = Path(tempfile.gettempdir()) / f"doi-ra-releases-{os.geteuid()}"
    folder.mkdir(mode=0o755, exist_ok=True)
    assert folder.lstat().st_uid == os.geteuid(), f"{folder} is another user's; remove it."
    return folder


def _export(commit, folder):
    archive = subprocess.run(["git", "archive", commit], cwd=CHECKOUT, capture_output=True)
    assert archive.returncode == 0, (
        f"The release {commit} is not in this clone; run `git fetch --unshallow`. "
        + archive.stderr.decode()
    )
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)


def _isolated(environment):
    """Return the environment without PYTHONPATH and its like, which could lead to today's code."""
    return {name: value for name, value in environment.items() if not name.startswith("PYTHON")}


def _run(*command):
    result = subprocess.run(
        command, env=_isolated(os.environ), cwd="/", capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout
