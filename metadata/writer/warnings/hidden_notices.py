"""`hidden-notice`: a record that updates another work is hidden, so readers are not told of it."""

from metadata.writer import notices
from metadata.writer.plan import Step
from schemas.names import key_of


def warn_of_hidden_notice(step: Step) -> None:
    """Warn when a change hides a notice, or deposits one for a hidden DOI."""
    after = step.standing
    if not (after.hidden and after.description):
        return
    if step.before and step.before.hidden and not step.describes:
        return
    updates = notices.updates_in(after.name, after.description)
    if any(update.target_key != key_of(after.name) for update in updates):
        step.outcome.warn(
            "hidden-notice",
            "This record retracts, corrects or updates another work. Readers of that work are not "
            "told while this one is hidden; publish it to tell them.",
        )
