"""Deposits works and the notices that update them, and reads what the API says of them."""

from xml.sax.saxutils import escape

from django.test import Client

from metadata.writer import Actor, Status, Writer, edits
from tests.support.batches import article, crossref, journal

PAPER, NOTICE = "10.5555/paper", "10.5555/notice"
DAY = "2022-02-01"


def update(doi=PAPER, kind="retraction", date=DAY):
    return f'<update type="{kind}" date="{date}">{escape(doi)}</update>'


def crossmark(*updates):
    listed = f"<updates>{''.join(updates)}</updates>" if updates else ""
    return f"<crossmark><crossmark_policy>10.5555/policy</crossmark_policy>{listed}</crossmark>"


def notice(*updates, doi=NOTICE):
    """An article that states these updates, or else that it retracts PAPER."""
    return article(doi, before=crossmark(*updates or [update()]))


def publish(member, *articles, **head):
    log = member.deposit(crossref(journal(*articles), **head))
    assert [record.status != "Failure" for record in log.records] == [True] * len(articles), vars(
        log
    )


def as_staff(edit):
    assert Writer(Actor(None, None, "admin")).apply_one(edit).status != Status.FAILURE


def transfer(doi, giver, recipient):
    as_staff(edits.transfer(doi, recipient.member.pk, giver.member.pk))


def api_record(doi=PAPER):
    return Client().get(f"/api/records/{doi}").json()
