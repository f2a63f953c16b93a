"""Mirrors a feed. Each page commits with the place where the harvest goes on."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from metadata.dictionary import vocabulary
from metadata.index.entries import index_of
from metadata.models import Declaration, Mirror, MirroredIdentifier
from metadata.oai import feed, identifiers
from metadata.oai.feed import FeedError, Page
from metadata.writer import declarations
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
    # So far: added, updated, unchanged, removed, ours and unreadable.
    counts: Counter[str]
    problems: list[str]


def harvest(url: str) -> Iterator[Progress]:
    """Raises FeedError."""
    precise = feed.takes_seconds(url)
    mirror = _mirror_at(url)
    options, counts, restarted = Options(limits(), vocabulary()), Counter[str](), False
    while True:
        since = {"from": mirror.since if precise else mirror.since[:10]} if mirror.since else {}
        arguments = (
            {"resumptionToken": mirror.token}
            if mirror.token
            else {"metadataPrefix": "doi_kernel", **since}
        )
        try:
            page = feed.read_page(url, arguments, options)
        except FeedError as error:
            if error.code != "badResumptionToken" or restarted:
                raise
            mirror.token, restarted = "", True
            continue
        if page.token and page.token == mirror.token:
            raise FeedError("The feed gives the same page again and again; tell its agency.")
        with transaction.atomic():
            counts += _store(mirror, page)
            removed, needs_whole_list = _remove_deleted(mirror, page)
            counts += Counter(removed=removed)
            if needs_whole_list:
                mirror.since = mirror.token = ""
            else:
                mirror.began = mirror.began if mirror.token else page.response_date
                mirror.token = page.token
                mirror.since = mirror.since if page.token else mirror.began
            mirror.save()
        yield Progress(counts, page.problems)
        if not page.token and not needs_whole_list:
            # A DOI may have been registered here while its page was being stored.
            with transaction.atomic():
                declarations.drop_mirrored(
                    [key for (key,) in sql.execute(_ALSO_OURS)], timezone.now()
                )
            return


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


def _store(mirror: Mirror, page: Page) -> Counter[str]:
    locks.lock_for_transaction(Lock.MIRRORING)
    now, counts = timezone.now(), Counter(unreadable=len(page.problems))
    sent = {key_of(record.doi): record for record in page.records}
    ours = set(Handle.objects.filter(key__in=sent).values_list("key", flat=True))
    held = {one.mirrored_key: one for one in Declaration.objects.filter(mirrored_key__in=sent)}
    new_ids = iter(sql.execute(_NEW_IDS, [len(sent.keys() - ours - held.keys())]))
    rows = []
    for key, record in sent.items():
        before = held.get(key)
        if key in ours:
            counts["ours"] += 1
        elif before and (
            (before.issue_number > record.issue_number and before.agency == record.agency)
            or (before.issue_number, before.description)
            == (record.issue_number, record.description)
        ):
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
