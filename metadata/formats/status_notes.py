"""Says in words what has become of a work, for the formats that have only a note for it.

Another member's claim is left out: it would be copied into bibliographies as the owner's word.
"""

from metadata.formats.item import Item, link_to
from metadata.status import ACTIVE, WITHDRAWN, Notice
from schemas.names import key_of

_RETRACTION_LABELS = {"withdrawal": "Retracted (withdrawn)", "removal": "Retracted (removed)"}


def status_word(item: Item) -> str:
    """Return `retracted`, `withdrawn` or `alias`. It is empty for an ordinary work."""
    if item.status.status != ACTIVE:
        return item.status.status
    return WITHDRAWN if _is_withdrawn_standard(item) else ""


def warnings_about(item: Item) -> list[str]:
    """Return a sentence for each reason why the work should not be cited as it is."""
    status = item.status
    sentences = []
    if status.retraction:
        label = _RETRACTION_LABELS.get(status.retraction.type, "Retracted")
        sentences.append(_sentence(label, status.retraction, item))
    if _is_withdrawn_standard(item):
        sentences.append("This standard is withdrawn.")
    if status.withdrawal:
        reason = " ".join(status.withdrawal.split())
        ending = "" if reason.endswith((".", "?", "!")) else "."
        sentences.append(f"This DOI is withdrawn: {reason}{ending}")
    if status.alias_of:
        sentences.append(f"This DOI is an alias of another ({link_to(status.alias_of)}).")
    return sentences


def notes_about(item: Item) -> list[str]:
    """Return the warnings, and then a sentence for each correction or other update."""
    retraction = item.status.retraction
    updates = [notice for notice in item.status.updates if notice is not retraction]
    return warnings_about(item) + [_sentence(notice.label, notice, item) for notice in updates]


def is_own(notice: Notice, item: Item) -> bool:
    """Return whether the notice is a statement in the work's own record."""
    return key_of(notice.doi) == key_of(item.doi)


def _sentence(label: str, notice: Notice, item: Item) -> str:
    source = "" if is_own(notice, item) else f" (notice: {link_to(notice.doi)})"
    date = f" {notice.date}" if notice.date else ""
    return f"{label}{date}{source}."


def _is_withdrawn_standard(item: Item) -> bool:
    return item.description.work.publication_status == "withdrawn"
