"""Writes stored declarations again, with today's summary, lookup keys and search terms."""

from collections.abc import Iterable, Iterator, Mapping
from copy import copy

from django.db import transaction
from lxml import etree

from metadata.dictionary import dictionary
from metadata.formats import dublin_core
from metadata.formats.item import Item
from metadata.index.entries import Index, Indexed, index_of, indexes_of
from metadata.index.summaries import INDEX_REVISION
from metadata.models import Declaration, HiddenDeclaration
from metadata.writer import declarations, harvest_horizon
from ra.db import locks, sql
from ra.db.locks import Lock
from ra.handles.models import Handle
from schemas.dictionary.model import Dictionary
from schemas.model.description import Description

# Deposits wait while a page is written, so a page is small.
PAGE = 200

_REVISION = "coalesce((card::json ->> 'revision')::integer, 0)"
_OUTDATED = f"""
    SELECT id FROM (
        SELECT id, card FROM metadata_declaration
        UNION ALL SELECT id, card FROM metadata_hiddendeclaration) AS public_or_hidden
    WHERE id > %s AND id <= %s AND {_REVISION} < %s ORDER BY id LIMIT %s
"""
_LAST_ID = 2**63 - 1
# A work that has a notice and is from the first release, which told harvesters of none, is dated
# anew all the same.
_KEEP_DATES = """
    UPDATE metadata_declaration AS d SET changed_at = kept.changed_at
    FROM unnest(%s::bigint[], %s::timestamptz[], %s::integer[]) AS kept(id, changed_at, revision)
    WHERE d.id = kept.id AND (kept.revision > 0 OR NOT EXISTS (
        SELECT FROM metadata_updatenotice WHERE target_key = upper(d.name COLLATE "C")))
"""


def reindex() -> Iterator[int]:
    """Index each declaration that earlier rules indexed, and yield the number on each page."""
    after = 0
    while ids := outdated(after):
        index_again(ids)
        yield len(ids)
        after = ids[-1]


def outdated(after: int, last: int = _LAST_ID) -> list[int]:
    """Return a page of the ids above `after` of the declarations that earlier rules indexed."""
    return [found for (found,) in sql.execute(_OUTDATED, [after, last, INDEX_REVISION, PAGE])]


@transaction.atomic
def index_again(ids: Iterable[int]) -> None:
    """Index these declarations by today's rules, while deposits and mirrors wait."""
    locks.lock_for_transaction(Lock.MIRRORING)
    harvest_horizon.pause_writers()
    rewrite(dict.fromkeys(ids))


def rewrite(descriptions: Mapping[int, Description | None]) -> None:
    """Store each declaration, by its id, with a new description, or with its own for None.

    One is dated anew, and so harvested again, only if harvesters would get something else. All keep
    their issue number and its date. The caller must have paused the writers.
    """
    now = harvest_horizon.time_of_change()
    ids = list(descriptions)
    stored = list(Declaration.objects.filter(id__in=ids).order_by("id").select_for_update())
    handles = Handle.objects.in_bulk(ids)
    records = [
        _indexed(one.name, descriptions[one.id] or one.description, handles.get(one.id))
        for one in stored
    ]
    rows = list(map(_row, stored, [one.description for one in records], indexes_of(records)))
    declarations.write(rows, now)
    terms = dictionary()
    same = [one for one in stored if _is_harvested_alike(one, descriptions[one.id], terms)]
    _keep_dates(same)
    _rewrite_hidden(descriptions)


def _rewrite_hidden(descriptions: Mapping[int, Description | None]) -> None:
    """Do the same for those that are hidden, which have a summary but are in no index."""
    for hidden in HiddenDeclaration.objects.filter(id__in=list(descriptions)):
        hidden.description = descriptions[hidden.id] or hidden.description
        hidden.card = index_of(hidden.name, hidden.description).card
        hidden.save(update_fields=["description", "card"])


def _is_harvested_alike(
    stored: Declaration, description: Description | None, terms: Dictionary
) -> bool:
    """Return whether the kernel, the API's `metadata` field and Dublin Core stay as they are."""
    if description is None:
        return True
    if description.in_format_1() != stored.description.in_format_1():
        return False
    rewritten = copy(stored)
    rewritten.description = description
    before, after = (dublin_core.element(Item.of(one, terms)) for one in (stored, rewritten))
    return etree.tostring(before) == etree.tostring(after)


def _indexed(name: str, description: Description, handle: Handle | None) -> Indexed:
    if handle is None:  # It is mirrored.
        return Indexed(name, description)
    return Indexed(name, description, handle.values, handle.owner_id)


def _row(stored: Declaration, description: Description, index: Index) -> declarations.Row:
    return declarations.Row(
        id=stored.id,
        name=stored.name,
        description=description.as_json,
        index=index,
        issue_number=stored.issue_number,
        issued_at=stored.issued_at,
        earlier_keys=stored.keys,
        references_changed=description.parts.references != stored.description.parts.references,
        mirror_id=stored.mirror_id,
        agency=stored.agency,
    )


def _keep_dates(stored: list[Declaration]) -> None:
    if stored:
        dates, revisions = [one.changed_at for one in stored], [one.card.revision for one in stored]
        sql.execute(_KEEP_DATES, [sql.integers(one.id for one in stored), dates, revisions])
