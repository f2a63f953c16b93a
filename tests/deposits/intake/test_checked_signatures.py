"""A signed dry run can be deposited only while its key is good."""

from datetime import timedelta

import pytest
from django.utils import timezone
from pysequoia import Cert, Tsk, sign

from ra.handles.models import Handle
from tests.support.batches import batch, record


def register(member, certificate):
    member.pgp_key, member.requires_signature = str(certificate), True
    member.save()


@pytest.mark.parametrize("fate", ["kept", "replaced", "revoked", "expired"])
def test_the_key_is_checked_again(press, monkeypatch, fate):
    key = Tsk.generate("Press", validity_seconds=3_600)
    certificate = key.extract_certificate()
    register(press.member, certificate)
    checked = press.deposit(sign(key.signer(), batch(record("10.5555/a"))), "?dry_run=1")
    assert checked.codes == ["added"]
    if fate == "replaced":
        register(press.member, Tsk.generate("Press").extract_certificate())
    elif fate == "revoked":
        revocation = certificate.revoke(key.certifier())
        register(press.member, Cert.from_bytes(bytes(certificate) + bytes(revocation)))
    elif fate == "expired":
        tomorrow = timezone.now() + timedelta(days=1)
        monkeypatch.setattr(timezone, "now", lambda: tomorrow)

    answer = press.browser.post(f"/portal/batches/{checked.id}/deposit")

    expected = (302, 1) if fate == "kept" else (409, 0)
    assert (answer.status_code, Handle.objects.count()) == expected
