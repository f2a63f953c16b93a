"""Decrypts an upload, and checks its signature against its member's key."""

import json
import shutil
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

import psutil
from django.conf import settings
from pysequoia import Profile, Tsk

from deposits.intake.uploads import Upload, too_large
from deposits.models import AgencyKey
from ra.members import pgp_keys
from ra.members.models import Member
from schemas.faults import Fault, Refused

# The sandbox may use this much memory, and this much more for each byte of the upload limit.
_BASE_MEMORY = 400 << 20
_MEMORY_PER_BYTE = 8
_WATCH_SECONDS = 0.02


def agency_secret() -> str:
    """Return the agency's secret key, armoured, and make it if there is none yet.

    It is kept in the database, so that every machine and every backup has it.
    """
    key = AgencyKey.objects.first()
    if key is None:
        secret = str(Tsk.generate(f"{settings.RA_NAME} deposits", profile=Profile.RFC4880))
        key = AgencyKey.objects.get_or_create(pk=1, defaults={"secret": secret})[0]
    return key.secret


@contextmanager
def opened(upload: Upload, member: Member | None) -> Iterator[tuple[IO[bytes], str]]:
    """Yield the message's content, and the fingerprint of the member's key if that signed it.

    Raises `Refused` for a message that cannot be opened or trusted, and ProblemError if its content
    is too large.
    """
    with TemporaryDirectory() as name:
        folder = Path(name)
        upload.file.seek(0)
        with (folder / "message").open("wb") as message:
            shutil.copyfileobj(upload.file, message)
        memory = _BASE_MEMORY + _MEMORY_PER_BYTE * settings.RA_MAX_UPLOAD_BYTES
        job = {
            "folder": name,
            "limit": settings.RA_MAX_UPLOAD_BYTES,
            "memory": memory,
            "secret": agency_secret(),
            "keys": member.pgp_key if member else "",
            "signature": upload.detached_signature.hex(),
        }
        run = _run_sandbox(json.dumps(job), memory)
        if run.returncode < 0 or "MemoryError" in run.stderr:
            raise too_large("Unpacked, the upload")
        run.check_returncode()
        result = json.loads(run.stdout)
        if "code" in result:
            raise Refused(Fault(result["code"], result["message"]))
        _check_key(result["signer"], job["keys"])
        with (folder / "content").open("rb") as content:
            yield content, result["signer"].upper()


def _run_sandbox(job: str, memory: int) -> subprocess.CompletedProcess[str]:
    """Run the sandbox, and kill it if it outgrows `memory`, which not every kernel prevents."""
    command = [sys.executable, "-P", "-m", "deposits.intake.pgp.sandbox"]
    pipe = subprocess.PIPE
    with (
        ThreadPoolExecutor(1) as thread,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, text=True) as process,
    ):
        output = thread.submit(process.communicate, job)
        while wait([output], _WATCH_SECONDS).not_done:
            with suppress(psutil.Error):
                if psutil.Process(process.pid).memory_info().rss > memory:
                    process.kill()
    return subprocess.CompletedProcess(command, process.returncode, *output.result())


def _check_key(fingerprint: str, armoured: object) -> None:
    """Raise `Refused` if the key that signed is revoked or expired today.

    Sequoia only asks whether the key was good when it signed, and a signer can set that date.
    """
    for key in pgp_keys.read_keys(str(armoured)):
        if key.fingerprint == fingerprint and (reason := pgp_keys.why_unusable(key)):
            message = (
                f"The key that signed the batch {reason}; register a current one and sign again."
            )
            raise Refused(Fault("expired-signature", message))
