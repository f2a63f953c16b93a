"""A backup brings back drafts and hidden records as they were."""

from metadata.drafts.models import Draft
from metadata.models import Declaration, HiddenDeclaration
from ra.db import sql
from ra.local import backups
from tests.metadata.states import draft, hide, publish
from tests.support import stored
from tests.support.batches import record


def test_drafts_and_hidden_records_are_restored(transactional_db, press, tmp_path):
    press.register(record("10.5555/a", title="Quokka"))
    hide(press, "10.5555/a")
    content = draft(press, "10.5555/soon", "Tides", source=b"\0\xff").content
    public_until = HiddenDeclaration.objects.get().public_until
    backups.write(tmp_path / "backup")
    sql.execute("TRUNCATE members_member, members_account, metadata_hiddendeclaration CASCADE")
    assert not Draft.objects.exists()
    backups.restore(tmp_path / "backup")

    assert (Draft.objects.get().content, stored.audit()) == (content, [])
    assert HiddenDeclaration.objects.get().public_until == public_until
    assert not Declaration.objects.exists()
    assert draft(press, "10.5555/later").pk > Draft.objects.earliest("pk").pk
    publish(press, "10.5555/a")
    assert Declaration.objects.get().card.title == "Quokka"
