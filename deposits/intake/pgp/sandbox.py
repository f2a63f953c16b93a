"""Opens one OpenPGP message, in a process of its own.

The libraries unpack into memory with no bound, so a small file could exhaust a web process. Here
the kernel bounds it, or else the parent process does.

Two libraries are needed, as each was found lacking when tried on the output of gpg 2.2:

- pysequoia 0.1.35 cannot check the signature of a message that is signed, compressed and
  encrypted, which is what `gpg --sign --encrypt` makes. It raises "Unexpected message structure",
  or decrypts without giving the signature. Nor does it give the content of a signed message
  without the signer's key, which a member need not register. So rPGP takes the message apart.
- rpgp-py 0.20 checks only a signature's mathematics. It accepts an expired signature, one made
  with SHA-1, and one by an expired or revoked key. So Sequoia judges the signatures.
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

_MAX_CPU_SECONDS = 60
# The header of a signature packet, up to the four bytes that give its length.
_SIGNATURE_HEADER = b"\xc2\xff"


class RefusalError(Exception):
    """The message is refused. The arguments are the fault's code and its message."""


def main() -> None:
    """Read a job from standard input, and print its result as JSON.

    The job names a folder. The file "message" in it is opened, and its content written to
    "content". The result is either a "signer" or a fault's "code" and "message".
    """
    job = json.load(sys.stdin)
    folder = Path(job["folder"])
    with suppress(ValueError, OSError):  # macOS refuses this limit.
        resource.setrlimit(resource.RLIMIT_DATA, (job["memory"], job["memory"]))
    resource.setrlimit(resource.RLIMIT_CPU, (_MAX_CPU_SECONDS, _MAX_CPU_SECONDS))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        content, signatures = _open((folder / "message").read_bytes(), job)
        if len(content) > job["limit"]:
            raise MemoryError
        keys = pysequoia.Cert.split_bytes(job["keys"].encode()) if job["keys"] else []
        signer = _signer(content, signatures, keys) if signatures and keys else ""
    except RefusalError as refusal:
        code, message = refusal.args
        print(json.dumps({"code": code, "message": message}))
    else:
        (folder / "content").write_bytes(content)
        print(json.dumps({"signer": signer}))


def _open(data: bytes, job: dict[str, Any]) -> tuple[bytes, list[pysequoia.Sig]]:
    """Return the content and its signatures, which are either detached or in the message."""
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
    """Return a message's content and signatures, after decrypting it if need be."""
    text = formats.without_padding(data)
    if text.startswith(formats.CLEARTEXT):
        cleartext, _ = CleartextSignedMessage.from_armor(text.decode())
        return cleartext.signed_text().encode(), [*map(_for_sequoia, cleartext.signatures())]
    message: Any
    if text.startswith(formats.ARMOUR):
        message, _ = Message.from_armor(text.decode())
    else:
        message = Message.from_bytes(data)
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
    return message.as_data_vec(), [*map(_for_sequoia, message.signatures())]


def _for_sequoia(signature: Any) -> pysequoia.Sig:
    """Convert a signature of rPGP, which gives a packet's body without its header."""
    body: bytes = signature.to_bytes()
    return pysequoia.Sig.from_bytes(_SIGNATURE_HEADER + len(body).to_bytes(4) + body)


def _signer(content: bytes, signatures: list[pysequoia.Sig], keys: list[pysequoia.Cert]) -> str:
    """Return the fingerprint of the key that made a good signature. Raises RefusalError."""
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
