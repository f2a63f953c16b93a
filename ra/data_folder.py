"""The data folder: where its parts lie, and its locks and secrets."""

import fcntl
import hashlib
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

# A socket's whole path may have about 100 bytes.
_SOCKET_FOLDER_BYTES = 72
_UNFIT_FOR_URL = frozenset(" ,%?#\"'\\")


class LocalError(Exception):
    """A problem on this machine that the operator has to fix. `ra` prints it with no traceback."""


@dataclass(frozen=True)
class DataFolder:
    """The folder of one installation: its embedded database, secrets, locks, logs and mail."""

    path: Path

    @classmethod
    def at(cls, setting: str) -> "DataFolder":
        """Return the folder that RA_DATA_DIR names, or the user's default one if that is empty."""
        home = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
        return cls(Path(setting or f"{home}/doi-ra").expanduser().resolve())

    @property
    def cluster(self) -> Path:
        """The embedded PostgreSQL's data directory."""
        return self.path / "postgres"

    @property
    def database_sockets(self) -> Path:
        """The folder of the embedded PostgreSQL's socket."""
        return self.sockets / "pg"

    @property
    def broker_socket(self) -> Path:
        """The embedded broker's socket."""
        return self.sockets / "broker.sock"

    @property
    def sockets(self) -> Path:
        """The folder for sockets: in /tmp if our own path is too long for one, or unfit for a URL."""
        inside = self.path / "run"
        text = str(inside)
        if len(text.encode()) <= _SOCKET_FOLDER_BYTES and not set(text) & _UNFIT_FOR_URL:
            return inside
        return Path("/tmp") / self.scratch_name

    @property
    def scratch_name(self) -> str:
        """A name for this installation's files in shared places, such as /tmp."""
        return f"doi-ra-{os.geteuid()}-{hashlib.sha256(bytes(self.path)).hexdigest()[:16]}"

    def private(self, name: str) -> Path:
        """Return a sub-folder that only its owner can enter, and create it if need be."""
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            (self.path / name).mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise self._unusable(error) from None
        return self.path / name

    def secret(self, name: str) -> str:
        """Return the random text of this name, which is made on first use and then kept."""
        file = self.private("secrets") / name
        try:
            if not file.exists():
                draft = file.with_name(f"{name}.{os.getpid()}")
                with draft.open("w") as stream:
                    draft.chmod(0o600)
                    stream.write(secrets.token_urlsafe(48))
                    stream.flush()
                    os.fsync(stream.fileno())
                # Unlike a rename, a link fails if another process has made the secret first.
                with suppress(FileExistsError):
                    os.link(draft, file)
                draft.unlink()
            return file.read_text().strip()
        except OSError as error:
            raise self._unusable(error) from None

    @contextmanager
    def lock_file(self, name: str) -> Iterator[IO[str]]:
        """Open a file to lock with `flock`. The kernel frees its locks however their holder ends."""
        with (self.private("locks") / name).open("a+") as file:
            yield file

    def _unusable(self, error: OSError) -> LocalError:
        return LocalError(
            f"The data folder {self.path} cannot be used ({error.strerror}). "
            "Run as its owner, or set RA_DATA_DIR to a folder that you can write."
        )


def try_lock(file: IO[str]) -> bool:
    """Take the file's exclusive lock if it is free, and return whether it was."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def make_own(path: Path, mode: int) -> Path:
    """Create a folder with this mode. Raises LocalError if another user has put one there first."""
    path.mkdir(mode=mode, exist_ok=True)
    found = path.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.geteuid():
        raise LocalError(f"{path} belongs to another user. Run as that user, or remove it.")
    path.chmod(mode)
    return path
