"""Decrypts an upload, and checks its signature against its member's key."""

import json
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from django.conf import settings
from pysequoia import Profile, Tsk

from deposits.models import AgencyKey
from deposits.uploads import Upload, too_large
from ra.members import pgp_keys
from ra.members.models import Member
from schemas.faults import Fault, Refused


def agency_secret() -> str:
    """Made when first needed, and kept in the database for every machine and backup."""
    key = AgencyKey.objects.first()
    if key is None:
        secret = str(Tsk.generate(f"{settings.RA_NAME} deposits", profile=Profile.RFC4880))
        key = AgencyKey.objects.get_or_create(pk=1, defaults={"secret": secret})[0]
    return key.secret


@contextmanager
def opened(upload: Upload, member: Member | None) -> Iterator[tuple[IO[bytes], str]]:
    """The content, and the fingerprint of the member's key if that signed it. Raises `Refused`."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        upload.file.seek(0)
        with (folder / "message").open("wb") as message:
            shutil.copyfileobj(upload.file, message)
        job = {
            "folder": name,
            "limit": settings.RA_MAX_UPLOAD_BYTES,
            "secret": agency_secret(),
            "keys": member.pgp_key if member else "",
            "signature": upload.detached_signature.hex(),
        }
        command = [sys.executable, "-P", "-m", "deposits.pgp.sandbox"]
        run = subprocess.run(command, input=json.dumps(job), text=True, capture_output=True)
        if run.returncode < 0 or "MemoryError" in run.stderr:
            raise too_large("Unpacked, the upload")
        run.check_returncode()
        result = json.loads(run.stdout)
        if "code" in result:
            raise Refused(Fault(result["code"], result["message"]))
        _check_key(result["signer"], job["keys"])
        with (folder / "content").open("rb") as content:
            yield content, result["signer"].upper()


def _check_key(fingerprint: str, armoured: object) -> None:
    """Sequoia asks whether the key was good when it signed, and a signer can set that date."""
    for key in pgp_keys.read_keys(str(armoured)):
        if key.fingerprint == fingerprint and (reason := pgp_keys.why_unusable(key)):
            message = (
                f"The key that signed the batch {reason}; register a current one and sign again."
            )
            raise Refused(Fault("expired-signature", message))
