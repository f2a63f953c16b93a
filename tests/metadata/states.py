"""Makes drafts, and hides and publishes DOIs, as a member's own client would."""

from metadata.drafts import operations as drafts
from metadata.drafts.models import Content
from metadata.writer import Actor, Status, Writer, edits
from schemas import readers
from schemas.options import Options
from tests.support.batches import batch, record


def actor_of(member, **limits):
    return Actor(member.member.pk, member.account.pk, "api", **limits)


def entries_in(content):
    return list(readers.read([content], Options()).entries)


def read_record(doi, **options):
    return entries_in(batch(record(doi, **options)))[0]


def draft(member, name, title=None, **fields):
    if title:
        fields["description"] = read_record("10.5555/any", title=title).description
    return drafts.create(actor_of(member), name, Content(**fields))


def set_hidden(member, doi, hidden):
    outcome = Writer(actor_of(member)).apply_one(edits.visibility(doi, hidden=hidden))
    assert outcome.status != Status.FAILURE, outcome
    return outcome


def hide(member, doi):
    return set_hidden(member, doi, True)


def publish(member, doi):
    return set_hidden(member, doi, False)


def register_hidden(member, content):
    outcomes = Writer(actor_of(member), hidden=True).apply(entries_in(content))
    assert all(outcome.status != Status.FAILURE for outcome in outcomes), outcomes
    return outcomes
