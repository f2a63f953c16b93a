"""`ra prune` deletes old sent mail and dry runs, and nothing that was deposited."""

from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from deposits.mail import outbox
from deposits.models import Batch, Diagnostic, Mail, Piece, RowReport
from tests.support.batches import record
from tests.support.tables import new, table


def test_only_old_sent_mail_and_old_dry_runs_go(press, capsys):
    deposits = [press.send(record("10.5555/a")), press.deposit(b"<refused/>")]
    checked = press.deposit(table(new(1)), "?as=records&dry_run=1")
    outbox.enqueue("a@example.org", "Undelivered", "Text")
    Mail.objects.filter(subject="Undelivered").update(state=Mail.State.REFUSED)
    long_ago = timezone.now() - timedelta(days=31)
    Batch.objects.update(finished_at=long_ago)
    Mail.objects.update(sent_at=long_ago)
    recent = [
        press.deposit(table(new(2)), "?as=records&dry_run=1"),
        press.send(record("10.5555/b")),
    ]

    call_command("prune", "--older-than=30", "--count")
    call_command("prune", "--older-than=30", "--only=mail")
    assert press.log(checked.id).codes == ["added"]
    call_command("prune", "--older-than=30")

    assert capsys.readouterr().out.splitlines() == [
        *("Sent mails that would be deleted: 2.", "Dry runs that would be deleted: 1."),
        *("Sent mails deleted: 2.", "Sent mails deleted: 0.", "Dry runs deleted: 1."),
    ]
    assert set(Mail.objects.values_list("batch_id", flat=True)) == {None, recent[1].id}
    assert press.client.get(f"/deposits/{checked.id}").status_code == 404
    for model in (Diagnostic, Piece, RowReport):
        assert not model.objects.filter(batch_id=checked.id).exists()
    for log in deposits + recent:
        assert press.log(log.id).content == log.content
    call_command("audit")


@pytest.mark.parametrize("age", [[], ["--older-than=0"], ["--older-than=99999999999"]])
def test_it_needs_an_age(age):
    with pytest.raises(CommandError, match="--older-than"):
        call_command("prune", *age)
