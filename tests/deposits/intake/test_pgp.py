"""Signed and encrypted batches, made by gpg."""

import gzip
import os
import shutil
import subprocess
import tempfile

import pytest
from django.core.exceptions import ValidationError

from ra.handles.models import Handle
from tests.deposits.api.crossref.calls import file, upload
from tests.support.batches import batch, record
from tests.support.logs import Log

pytestmark = pytest.mark.skipif(not shutil.which("gpg"), reason="gpg is not installed")

XML = batch(record("10.5555/a", title="Café  \n- and a dash"))
IN_2020 = "--faked-system-time=20200102T000000"
SIGN, ENCRYPT = "-u press@example.org --sign", "--recipient-file {agency} --encrypt"


@pytest.fixture(scope="module")
def home():
    with tempfile.TemporaryDirectory() as folder:
        run(folder, f"{IN_2020} --quick-gen-key press@example.org rsa2048 sign never")
        run(folder, f"{IN_2020} --quick-gen-key lapsed@example.org ed25519 sign 1y")
        run(folder, "--quick-gen-key other@example.org future-default default never")
        yield folder
        subprocess.run(["gpgconf", "--homedir", folder, "--kill", "all"], check=True)


def run(home, arguments, content=b""):
    options = [
        "--homedir",
        home,
        "--batch",
        "--no-auto-key-locate",
        "--passphrase=",
        "--pinentry-mode=loopback",
    ]
    return subprocess.run(
        ["gpg", *options, *arguments.split()], input=content, capture_output=True, check=True
    ).stdout


@pytest.fixture
def gpg(home, client, db, tmp_path):
    agency = tmp_path / "agency.asc"
    agency.write_bytes(client.get("/pgp-key.asc").content)
    return lambda arguments, content=XML: run(home, arguments.format(agency=agency), content)


@pytest.fixture
def signer(press, gpg):
    press.member.pgp_key = gpg("--armor --export press@example.org lapsed@example.org").decode()
    press.member.requires_signature = True
    press.member.full_clean()
    press.member.save()
    return press


@pytest.mark.parametrize(
    "arguments",
    [
        SIGN,
        f"{SIGN} --armor",
        f"{SIGN} --textmode",
        "-u press@example.org --clearsign",
        f"{SIGN} {ENCRYPT}",
        f"{SIGN} {ENCRYPT} --armor",
    ],
)
def test_a_signed_batch_registers(signer, gpg, arguments):
    assert signer.deposit(gpg(arguments)).codes == ["added"]
    assert len(signer.member.batches.get().signed_by) == 40


def test_a_detached_signature_and_a_signed_archive(signer, gpg):
    parts = {
        "batch": file(XML),
        "signature": file(gpg("-u press@example.org --detach-sign"), "a.sig"),
    }

    assert Log.of(signer.client.post("/deposits", parts)).codes == ["added"]
    assert signer.deposit(gpg(SIGN, gzip.compress(XML))).codes == ["unchanged"]


def test_anyone_may_encrypt_to_the_agency(press, gpg, client):
    assert press.deposit(gpg(ENCRYPT)).codes == ["added"]
    assert "PRIVATE" not in client.get("/pgp-key.asc").text


@pytest.mark.parametrize(
    ("make", "code", "words"),
    [
        (lambda gpg: XML, "missing-signature", "is not signed"),
        (lambda gpg: gpg(ENCRYPT), "missing-signature", "is not signed"),
        (lambda gpg: b"10.5555/a\thttps://a.example/\n", "missing-signature", "is not signed"),
        (lambda gpg: gpg("-u other@example.org --sign"), "bad-signature", "not the registered one"),
        (
            lambda gpg: gpg("-u press@example.org --clearsign").replace(b"Caf", b"Kaf"),
            "bad-signature",
            "changed",
        ),
        (
            lambda gpg: gpg(f"{IN_2020} --default-sig-expire 1d {SIGN}"),
            "expired-signature",
            "expired on 2020-01-03",
        ),
        (
            lambda gpg: gpg(f"{IN_2020} -u lapsed@example.org --sign"),
            "expired-signature",
            "expired on 2021-01-01",
        ),
        (
            lambda gpg: gpg(f"{SIGN} -r other@example.org --encrypt"),
            "cannot-decrypt",
            "/pgp-key.asc",
        ),
        (lambda gpg: gpg(SIGN)[:-40], "bad-pgp", "damaged"),
        (lambda gpg: gpg("-u press@example.org --detach-sign"), "bad-pgp", "only a signature"),
    ],
)
def test_a_bad_expired_or_missing_signature_is_refused(signer, gpg, make, code, words):
    log = signer.deposit(make(gpg))

    assert (log.http_status, log.only.code, words in log.only.message) == (422, code, True)
    assert Handle.objects.count() == 0


def test_text_outside_a_signature_is_never_applied(signer, gpg):
    signer.deposit(gpg(SIGN))
    signed = gpg("-u press@example.org --clearsign", b"10.5555/a\thttps://new.example.org/\n")
    signer.deposit(signed + b"10.5555/a\thttps://forged.example.org/\n")

    assert "forged" not in Handle.objects.get().url


def test_the_servlet_refuses_an_unsigned_batch_too(signer):
    response = upload(XML)

    assert (response.status_code, "is not signed" in response.text) == (422, True)


@pytest.mark.parametrize("megabytes", [2, 600])
def test_a_message_that_unpacks_past_the_limit_is_refused(press, gpg, settings, megabytes):
    settings.RA_MAX_UPLOAD_BYTES = 1 << 22 if megabytes > 2 else 1 << 20

    assert press.post("/deposits", gpg("--store -z 1", bytes(megabytes << 20))).status_code == 413


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--armor --export-secret-keys press@example.org", "secret key"),
        ("--armor --export lapsed@example.org", "expired on"),
        ("--version", "not a PGP public key"),
    ],
)
def test_an_unusable_key_cannot_be_registered(press, gpg, arguments, words):
    press.member.pgp_key = gpg(arguments).decode()

    with pytest.raises(ValidationError, match=words):
        press.member.full_clean()


REFUSING = """
import resource
allowed = resource.setrlimit
def setrlimit(kind, limits):
    if kind in (resource.RLIMIT_DATA, resource.RLIMIT_AS):
        raise ValueError("current limit exceeds maximum limit")
    allowed(kind, limits)
resource.setrlimit = setrlimit
"""


@pytest.fixture
def as_on_macos(tmp_path, monkeypatch):
    """The sandbox's process cannot limit its own memory."""
    (tmp_path / "sitecustomize.py").write_text(REFUSING)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)


def test_a_message_opens_where_memory_cannot_be_limited(signer, gpg, as_on_macos):
    assert signer.deposit(gpg(SIGN)).codes == ["added"]


def test_there_the_sandbox_is_ended_when_it_grows(signer, gpg, as_on_macos, monkeypatch):
    monkeypatch.setattr("deposits.intake.pgp.opening._BASE_MEMORY", 0)
    monkeypatch.setattr("deposits.intake.pgp.opening._MEMORY_PER_BYTE", 0)

    assert signer.post("/deposits", gpg(SIGN)).status_code == 413
