"""Opens one OpenPGP message, in a process of its own.

The libraries unpack into memory with no bound, so a small file could exhaust a web process. Here
the kernel bounds it, or else the parent process does. rPGP takes the message apart, because
pysequoia refuses one that is signed, compressed and encrypted, as gpg makes them. Sequoia judges
the signatures, because rPGP does not check a key's validity.
"""

import json
import resource
import sys
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pysequoia
from openpgp.composed import CleartextSignedMessage, Message, SignedSecretKey

from deposits.intake.pgp import formats

_SECONDS = 60


class RefusalError(Exception):
    pass


def main() -> None:
    job = json.load(sys.stdin)
    folder = Path(job["folder"])
    with suppress(ValueError, OSError):  # macOS refuses this limit.
        resource.setrlimit(resource.RLIMIT_DATA, (job["memory"], job["memory"]))
    resource.setrlimit(resource.RLIMIT_CPU, (_SECONDS, _SECONDS))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        content, signatures = _open((folder / "message").read_bytes(), job)
        if len(content) > job["limit"]:
            raise MemoryError
        keys = pysequoia.Cert.split_bytes(job["keys"].encode()) if job["keys"] else []
        signer = _signer(content, signatures, keys) if signatures and keys else ""
    except RefusalError as refusal:
        print(json.dumps({"code": refusal.args[0], "message": refusal.args[1]}))
    else:
        (folder / "content").write_bytes(content)
        print(json.dumps({"signer": signer}))


def _open(data: bytes, job: dict[str, Any]) -> tuple[bytes, list[pysequoia.Sig]]:
    try:
        if job["signature"]:
            return data, [pysequoia.Sig.from_bytes(bytes.fromhex(job["signature"]))]
        if formats.is_signature(data):
            message = (
                "This is only a signature; send it with its batch, as two parts of one request."
            )
            raise RefusalError("bad-pgp", message)
        return _take_apart(data, job["secret"])
    except (RefusalError, MemoryError):
        raise
    except Exception as error:  # The bindings raise several kinds.
        if "out of memory" in str(error).lower():
            raise MemoryError from None
        raise RefusalError(
            "bad-pgp", "The PGP message is damaged; make it and send it again."
        ) from None


def _take_apart(data: bytes, secret: str) -> tuple[bytes, list[pysequoia.Sig]]:
    text = formats.without_padding(data)
    if text.startswith(formats.CLEARTEXT):
        cleartext, _ = CleartextSignedMessage.from_armor(text.decode())
        return cleartext.signed_text().encode(), [*map(_as_packet, cleartext.signatures())]
    message: Any = (
        Message.from_armor(text.decode())[0]
        if text.startswith(formats.ARMOUR)
        else Message.from_bytes(data)
    )
    if message.kind == "encrypted":
        try:
            message = message.decrypt(None, SignedSecretKey.from_armor(secret)[0])
        except Exception as error:
            if "out of memory" in str(error).lower():
                raise MemoryError from None
            advice = (
                "It is damaged, or not encrypted to the key at /pgp-key.asc; encrypt it to that."
            )
            raise RefusalError(
                "cannot-decrypt", f"The message cannot be decrypted. {advice}"
            ) from None
    return message.as_data_vec(), [*map(_as_packet, message.signatures())]


def _as_packet(signature: Any) -> pysequoia.Sig:
    body: bytes = signature.to_bytes()
    return pysequoia.Sig.from_bytes(b"\xc2\xff" + len(body).to_bytes(4) + body)


def _signer(content: bytes, signatures: list[pysequoia.Sig], keys: list[pysequoia.Cert]) -> str:
    for signature in signatures:
        try:
            verified = pysequoia.verify(bytes=content, signature=signature, store=lambda _: keys)
        except RuntimeError:
            continue
        return str(verified.valid_sigs[0].certificate)
    first = signatures[0]
    if first.expiration and first.expiration <= datetime.now(UTC):
        message = f"The signature expired on {first.expiration:%Y-%m-%d}; sign the batch again."
        raise RefusalError("expired-signature", message)
    issuer = (first.issuer_key_id or first.issuer_fingerprint or "unknown").upper()
    raise RefusalError(
        "bad-signature",
        f"The signature by key {issuer} does not verify with your registered key. The file changed "
        "after it was signed, or that key is not the registered one; sign it again.",
    )


if __name__ == "__main__":
    main()
