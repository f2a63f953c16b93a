"""Mirrors a feed. Each page commits with the place where the harvest goes on."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from metadata import declarations
from metadata.dictionary import vocabulary
from metadata.encoded import encoded
from metadata.indexing import index_of
from metadata.models import Declaration, Mirror
from metadata.oai import feed
from metadata.oai.feed import FeedError, Page
from ra import bulk
from ra.handles.models import Handle
from ra.limits import limits
from schemas.names import key_of
from schemas.options import Options

_LOCK = (0x7261, 6)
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
    mirror, _ = Mirror.objects.get_or_create(url=url)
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
            mirror.began = mirror.began if mirror.token else page.response_date
            mirror.token = page.token
            mirror.since = mirror.since if page.token else mirror.began
            mirror.save()
        yield Progress(counts, page.problems)
        if not page.token:
            # A DOI may have been registered here while its page was being stored.
            with transaction.atomic():
                declarations.drop_mirrored(
                    [key for (key,) in bulk.fetch(_ALSO_OURS)], timezone.now()
                )
            return


def _store(mirror: Mirror, page: Page) -> Counter[str]:
    bulk.fetch("SELECT pg_advisory_xact_lock(%s::int, %s::int)", _LOCK)
    now, counts = timezone.now(), Counter(unreadable=len(page.problems), removed=len(page.deleted))
    sent = {key_of(record.doi): record for record in page.records}
    ours = set(Handle.objects.filter(key__in=sent).values_list("key", flat=True))
    held = {one.mirrored_key: one for one in Declaration.objects.filter(mirrored_key__in=sent)}
    new_ids = iter(bulk.fetch(_NEW_IDS, [len(sent.keys() - ours - held.keys())]))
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
                description=encoded(record.description),
                index=index_of(record.doi, record.description),
                issue_number=record.issue_number,
                issued_at=record.issued_at,
                earlier_keys=before.keys if before else None,
                mirror_id=mirror.pk,
                agency=record.agency,
            )
            rows.append(row)
    declarations.write(rows, now)
    declarations.drop_mirrored([key_of(name) for name in page.deleted], now, mirror.pk)
    return counts
