"""What a new work's form starts from: nothing, a copy, a sibling, its whole, or a work to retract."""

from msgspec.structs import replace

from metadata.editing.wholes import as_containers
from schemas.model.bibliographic import bibliographic, full_title, publisher_of
from schemas.model.description import Description
from schemas.model.parts import Crossmark, Parts, Update
from schemas.model.people import Organization
from schemas.model.work import Date, Title, Work
from schemas.text.rich import RichText, from_plain

SOURCE = "form"


def blank(work_type: str, publisher: str) -> Description:
    """Return a work of which only the type and the publisher are known."""
    publishers = (Organization(publisher),) if publisher else ()
    return Description(stored_work=Work(work_type, SOURCE, publishers=publishers))


def imported(work: Work, publisher: str) -> Description:
    """Return a work that was read from a citation, with this publisher if it names none."""
    # A genre would say that the work is arranged as Crossref arranges it, with its issue apart.
    containers = tuple(replace(container, genre="") for container in work.containers)
    work = replace(work, source=SOURCE, genre="", doi="", url="", containers=containers)
    if not publisher_of(work)[0]:
        work = replace(work, publishers=(Organization(publisher),))
    return Description(stored_work=work)


def copy_of(original: Description) -> Description:
    """Return a copy, without what can be true of one work only: its numbers, parts and notices."""
    work, parts = original.work, original.parts
    work = replace(
        work,
        source=SOURCE,
        identifiers=tuple(one for one in work.identifiers if one.scheme == "ISSN"),
        article_number="",
        designators=(),
        removals=(),
    )
    relations = tuple(one for one in parts.relations or () if one.relator != "HasPart")
    copied = Parts(parts.references, relations or None, parts.funding, parts.licences)
    return Description(stored_work=work, parts=copied)


def sibling_of(other: Description) -> Description:
    """Return another work in the same issue, book or repository, under the same licence."""
    work = other.work
    sibling = Work(
        work.type,
        SOURCE,
        containers=work.containers,
        language=work.language,
        publishers=work.publishers,
        institutions=work.institutions,
        registrant=work.registrant,
        event=work.event,
        # A journal's numbers stand here if the work names no journal.
        identifiers=tuple(one for one in work.identifiers if one.scheme == "ISSN"),
    )
    if work.type == "JournalIssue":
        sibling = replace(sibling, volume=work.volume)
    elif work.type in ("JournalArticle", "BookChapter", "Chapter", "ConferencePaper"):
        published = tuple(date for date in work.dates if date.kind == "published")
        sibling = replace(sibling, volume=work.volume, issue=work.issue, dates=published)
    return Description(stored_work=sibling, parts=Parts(licences=other.parts.licences))


def part_of(doi: str, whole: Description, work_type: str) -> Description:
    """Return a work in the issue or book with this DOI, under the same licence."""
    work = Work(work_type, SOURCE, containers=as_containers(doi, whole.work))
    if not publisher_of(work)[0]:
        work = replace(work, registrant=publisher_of(whole.work)[0])
    return Description(stored_work=work, parts=Parts(licences=whole.parts.licences))


def notice_about(
    about: Description | None, update: Update, label: str, publisher: str
) -> Description:
    """Return a notice. That about an article is itself an article in the same journal."""
    work = about.work if about else Work("")
    cited = bibliographic(work)
    title = full_title(cited.title) or from_plain(update.doi)
    notice = Work(
        "Article",
        SOURCE,
        titles=(Title(RichText(f"{label}: {title}")),),
        dates=(Date("published", update.date),),
        language=work.language,
        publishers=(Organization(publisher_of(work)[0] or publisher),),
    )
    if work.type == "JournalArticle" and cited.container:
        journal = replace(cited.container, genre="", volume="", issue="", dates=())
        notice = replace(notice, type="JournalArticle", containers=(journal,))
    return with_update(Description(stored_work=notice), update)


def with_update(description: Description, update: Update) -> Description:
    """Return the description with one more update of a work among those that it states."""
    crossmark = description.parts.crossmark or Crossmark()
    updates = tuple(dict.fromkeys((*crossmark.updates, update)))
    parts = replace(description.parts, crossmark=replace(crossmark, updates=updates))
    return replace(description, parts=parts)
