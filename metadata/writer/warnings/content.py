"""The warnings that need only one DOI's state before and after a change. Pure functions.

Every deposited record passes through here, so each check starts with a cheap test that an ordinary
record fails.
"""

import re
from collections.abc import Sequence

from metadata.index.summaries import summarise
from metadata.index.words import words
from metadata.writer.plan import Step
from metadata.writer.warnings import comparing
from metadata.writer.warnings.escaping import warn_of_escaping
from metadata.writer.warnings.odd_names import odd_name_warning
from schemas.faults import quoted
from schemas.model.bibliographic import bibliographic, editors_of
from schemas.model.description import Description
from schemas.model.kernel import Creation
from schemas.model.people import Contributor
from schemas.model.work import Work
from schemas.validation.identifiers import comparable, fails_check, sici_in

# Issues, figures and the like often have no title. These always do.
_TITLED_TYPES = frozenset(
    """Article JournalArticle Preprint ConferencePaper Report Thesis
    Book Ebook PrintedBook BookChapter Chapter ReportChapter""".split()
)
_TAG = re.compile(r"<[^<>]*>")
_MOST_NAMED_ORCIDS = 5


def warn_of_content(step: Step) -> None:
    """Add the warnings about a change's name, text, title and contributors to its outcome."""
    after, outcome = step.standing, step.outcome
    stored_json = bytes(step.encoded)
    if after.version == 1 and (message := odd_name_warning(after.name)):
        outcome.warn("odd-name", message)
    if after.version == 1 and (sici := sici_in(after.name)) and fails_check("SICI", sici):
        outcome.warn(
            "bad-check-digit",
            f"The SICI in this name, {quoted(sici)}, has a wrong check character. Look for a "
            "typing slip; if the name has been published as it is, keep it.",
        )
    warn_of_escaping(step, stored_json)
    if after.description is None or not step.describes:
        return

    work = after.description.work
    if not _has_title(work) and _needs_title(work):
        outcome.warn(
            "no-title",
            "The title is empty, so readers cannot cite this work or search for it. Add its title.",
        )
    if stored_json.count(b'"ORCID"') > 1:
        for message in _shared_orcid_warnings(work)[:_MOST_NAMED_ORCIDS]:
            outcome.warn("shared-identifier", message)
    stored = step.before.description if step.before else None
    if stored and _is_other_work(stored, after.description):
        outcome.warn("other-work", _other_work_warning(stored.work, after.name, step.change.doi))


def _needs_title(work: Work) -> bool:
    """A pending publication is registered on acceptance, when its title may not be public yet."""
    return work.type in _TITLED_TYPES and work.genre != "pending-publication"


def _has_title(work: Work) -> bool:
    for title in work.titles:
        text = _TAG.sub("", title.text) if "<" in title.text else title.text
        if text.strip():
            return True
    return False


def _shared_orcid_warnings(work: Work) -> list[str]:
    """Return a message for each ORCID iD that two contributors in one list have."""
    lists = [work.contributors]
    # A container that has a DOI gets the warning on its own record.
    lists += [container.contributors for container in work.containers if not container.doi]
    lists += [project.investigators for project in work.projects]
    messages: dict[str, str] = {}
    for contributors in lists:
        holders: dict[str, Contributor] = {}
        for contributor in contributors:
            if not (orcid := contributor.orcid):
                continue
            key = comparable(orcid)
            first = holders.get(key)
            if first is None:
                holders[key] = contributor
            elif key not in messages and not _is_one_person_in_two_roles(first, contributor):
                messages[key] = (
                    f"The ORCID {quoted(orcid)} is on two contributors, "
                    f"{quoted(first.natural_name)} and {quoted(contributor.natural_name)}. "
                    "Keep it on the person whom it identifies, and list that person once."
                )
    return list(messages.values())


def _is_one_person_in_two_roles(first: Contributor, second: Contributor) -> bool:
    """Return whether the roles differ and the names agree, as `A. Quill` and `Ada Quill` do."""
    if not set(first.roles).isdisjoint(second.roles):
        return False
    shorter, longer = sorted((words(first.natural_name), words(second.natural_name)), key=len)
    return all(_has_word_or_initial(longer, word) for word in shorter)


def _has_word_or_initial(name_words: list[str], word: str) -> bool:
    if len(word) == 1:
        return any(other.startswith(word) for other in name_words)
    return word in name_words or word[0] in name_words


def _is_other_work(stored: Description, sent: Description) -> bool:
    """Return whether both have a title and authors, and have none of them in common."""
    # Most updates keep the title or the authors, and this tells so without deriving the stored work.
    old, new = stored.stored_kernel, sent.stored_kernel
    if old and new and old.names == new.names:
        return False
    if isinstance(old, Creation) and isinstance(new, Creation) and old.agents == new.agents:
        return False
    before, after = stored.work, sent.work
    if before.titles == after.titles or not (_has_title(before) and _has_title(after)):
        return False
    if before.contributors and before.contributors == after.contributors:
        return False
    authors_before, authors_after = _authors_or_editors(before), _authors_or_editors(after)
    if not (authors_before and authors_after):
        return False
    if _names_any_of(authors_before, authors_after) or _names_any_of(authors_after, authors_before):
        return False
    return not comparing.share_a_title(
        summarise(before, bibliographic(before), ""), summarise(after, bibliographic(after), "")
    )


def _authors_or_editors(work: Work) -> Sequence[Contributor]:
    return bibliographic(work).authors or editors_of(work)


def _names_any_of(people: Sequence[Contributor], others: Sequence[Contributor]) -> bool:
    """Return whether any of the others is among the people, even with the name's parts swapped."""
    return comparing.has_family_name_in(
        [other.sort_name for other in others], [person.inverted_name for person in people]
    )


def _other_work_warning(stored: Work, registered_name: str, sent_name: str) -> str:
    title = summarise(stored, bibliographic(stored), registered_name).title
    message = (
        f"The title and all the authors differ from those of the stored work, {quoted(title)}, "
        "which this record has replaced. "
    )
    if sent_name != registered_name:
        message += (
            f"The name is spelt in another case: {sent_name} is the same DOI as "
            f"{registered_name}, because DOIs ignore case. "
        )
    return message + (
        "If this is another work, restore the earlier version and give this work a DOI of its own."
    )
