"""Copies another agency's records from its feed.

Each page commits together with the position in the feed, so a harvest that stops can go on.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from metadata.dictionary import vocabulary
from metadata.index.entries import index_of
from metadata.models import Declaration, Mirror, MirroredIdentifier
from metadata.oai import feed, identifiers
from metadata.oai.feed import FeedError, Mirrored, Page
from metadata.writer import declarations, reservations
from ra.db import locks, sql
from ra.db.locks import Lock
from ra.handles.models import Handle
from ra.limits import limits
from schemas.names import key_of
from schemas.options import Options

_NEW_IDS = (
    "SELECT nextval(pg_get_serial_sequence('handles_handle', 'id')) FROM generate_series(1, %s)"
)
_ALSO_OURS = (
    "SELECT mirrored_key FROM metadata_declaration JOIN handles_handle ON key = mirrored_key"
)


@dataclass(frozen=True)
class Progress:
    """What a harvest has done, as of one page."""

    # The records so far that were added, updated, unchanged, removed, ours and unreadable.
    counts: Counter[str]
    # Why each of this page's unreadable records was left out.
    problems: list[str]


def harvest(url: str) -> Iterator[Progress]:
    """Mirror what has changed in the feed, and yield after each page. Raises FeedError."""
    takes_seconds = feed.takes_seconds(url)
    mirror = _mirror_at(url)
    options = Options(limits(), vocabulary())
    counts = Counter[str]()
    has_restarted = False
    while True:
        try:
            page = feed.read_page(url, _next_arguments(mirror, takes_seconds), options)
        except FeedError as error:
            if error.code != "badResumptionToken" or has_restarted:
                raise
            mirror.token = ""
            has_restarted = True
            continue
        if page.token and page.token == mirror.token:
            raise FeedError("The feed gives the same page again and again; tell its agency.")
        with transaction.atomic():
            counts += _store(mirror, page)
            removed, needs_whole_list = _remove_deleted(mirror, page)
            counts += Counter(removed=removed)
            _save_position(mirror, page, needs_whole_list)
        yield Progress(counts, page.problems)
        if not page.token and not needs_whole_list:
            _drop_our_own()
            return


def _next_arguments(mirror: Mirror, takes_seconds: bool) -> dict[str, str]:
    """Return the arguments that ask for the mirror's next page."""
    if mirror.token:
        return {"resumptionToken": mirror.token}
    arguments = {"metadataPrefix": "doi_kernel"}
    if mirror.since:
        arguments["from"] = mirror.since if takes_seconds else mirror.since.partition("T")[0]
    return arguments


def _save_position(mirror: Mirror, page: Page, needs_whole_list: bool) -> None:
    """Store where the harvest goes on. After the last page, that is the time of the first."""
    if needs_whole_list:
        mirror.since = mirror.token = ""
    else:
        if not mirror.token:
            mirror.began = page.response_date
        mirror.token = page.token
        if not page.token:
            mirror.since = mirror.began
    mirror.save()


@transaction.atomic
def _drop_our_own() -> None:
    """Drop the mirrored copy of any DOI that was registered here while its page was being stored."""
    declarations.drop_mirrored([key for (key,) in sql.execute(_ALSO_OURS)], timezone.now())


def _mirror_at(url: str) -> Mirror:
    """Return the feed's mirror, even if that was stored with or without a final slash."""
    bare = url.rstrip("/")
    mirror = (
        Mirror.objects.filter(url=url).first()
        or Mirror.objects.filter(url__in=[bare, f"{bare}/"]).first()
        or Mirror.objects.get_or_create(url=url)[0]
    )
    mirror.url = url
    if not mirror.since and not MirroredIdentifier.objects.filter(mirror=mirror).exists():
        # A first harvest must see every identifier, as its end drops the records without one.
        mirror.token = ""
    return mirror


def _remove_deleted(mirror: Mirror, page: Page) -> tuple[int, bool]:
    """Drop the records that no identifier stands for any more, and count them.

    Also return whether the feed must be listed from its beginning. A mirror may hold records that
    were stored without their identifiers, and an unknown deleted one could be any of them. The
    whole list identifies those that still exist, and the rest are dropped at its end.
    """
    deleted = identifiers.forget(mirror, page.deleted)
    released = identifiers.remember(mirror, page.dois).union(deleted)
    is_whole_list = not mirror.since
    gone = identifiers.unidentified(mirror)
    if page.token or not is_whole_list:
        gone = gone.filter(mirrored_key__in=released)
    keys = [key for key in gone.values_list("mirrored_key", flat=True) if key]
    declarations.drop_mirrored(keys, timezone.now(), mirror.pk)
    if is_whole_list or len(deleted) == len(page.deleted):
        return len(keys), False
    return len(keys), identifiers.unidentified(mirror).exists()


def _is_known(record: Mirrored, stored: Declaration) -> bool:
    """Return whether the mirror holds this issue of the record, or its agency's later one."""
    if stored.issue_number > record.issue_number:
        return stored.agency == record.agency
    return stored.issue_number == record.issue_number and stored.description == record.description


def _store(mirror: Mirror, page: Page) -> Counter[str]:
    """Write the page's new and changed records, and count what became of each."""
    locks.lock_for_transaction(Lock.MIRRORING)
    now = timezone.now()
    counts = Counter(unreadable=len(page.problems))
    sent = {key_of(record.doi): record for record in page.records}
    ours = set(Handle.objects.filter(key__in=sent).values_list("key", flat=True))
    held = {row.mirrored_key: row for row in Declaration.objects.filter(mirrored_key__in=sent)}
    # A draft keeps a record out, but one that was mirrored before it is still kept up to date.
    ours.update(reservations.reserved(sent.keys() - ours - held.keys()))
    new_ids = iter(sql.execute(_NEW_IDS, [len(sent.keys() - ours - held.keys())]))
    rows = []
    for key, record in sent.items():
        before = held.get(key)
        if key in ours:
            counts["ours"] += 1
        elif before and _is_known(record, before):
            counts["unchanged"] += 1
        else:
            counts["updated" if before else "added"] += 1
            row = declarations.Row(
                id=before.id if before else next(new_ids)[0],
                name=before.name if before else record.doi,
                description=record.description.as_json,
                index=index_of(record.doi, record.description),
                issue_number=record.issue_number,
                issued_at=record.issued_at,
                earlier_keys=before.keys if before else None,
                mirror_id=mirror.pk,
                agency=record.agency,
            )
            rows.append(row)
    declarations.write(rows, now)
    return counts
