"""The journals that our public records are in. See `metadata.index.journal_keys`."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import msgspec

from metadata.index import journal_keys, keys
from metadata.index.summaries import WorkSummary
from metadata.index.words import plain
from ra.db import sql

# A catalogue of at least this many journals is kept for a while, in each web process.
CACHED_FROM = 500
CACHED_SECONDS = 60

_LAST_YEAR_SLOT = (1 << keys.SLOT) - 1
_decode_summary = msgspec.json.Decoder(WorkSummary).decode

# This skips down the index from one stem to the next, and so meets the latest work of each.
_LATEST_WORKS = f"""
    WITH RECURSIVE latest AS (
        (SELECT key, declaration_id FROM metadata_lookup WHERE key BETWEEN %(low)s AND %(high)s
         ORDER BY key DESC, declaration_id DESC LIMIT 1)
        UNION ALL
        SELECT next.* FROM latest, LATERAL (
            SELECT key, declaration_id FROM metadata_lookup
            WHERE key >= %(low)s AND key < (latest.key & ~{_LAST_YEAR_SLOT}::bigint)
            ORDER BY key DESC, declaration_id DESC LIMIT 1) AS next
    )
    SELECT key, (SELECT owner_id FROM handles_handle WHERE id = declaration_id),
        (SELECT card FROM metadata_declaration WHERE id = declaration_id)
    FROM latest ORDER BY key
"""
_COUNTS = f"""
    SELECT found.* FROM unnest(%s::bigint[]) AS stem, LATERAL (
        SELECT key, count(*), max(declaration_id) FROM metadata_lookup
        WHERE key BETWEEN stem AND stem + {_LAST_YEAR_SLOT} GROUP BY key ORDER BY key) AS found
"""


@dataclass(slots=True)
class Journal:
    """A journal, whose works may state its ISSNs in several ways or have several owners."""

    issns: set[str] = field(default_factory=set)
    titles: list[str] = field(default_factory=list)
    # The stem of the keys of each such set of works.
    stems: list[int] = field(default_factory=list)


@dataclass(slots=True)
class Holdings:
    """A journal's works just now."""

    # By year of publication, which may be unknown.
    counts: Counter[int | None] = field(default_factory=Counter)
    # The latest work of each set, with that of the largest set first.
    latest_ids: list[int] = field(default_factory=list)


class _Remembered:
    """A large catalogue, and the time on the monotonic clock until which it is used."""

    journals: Sequence[Journal] = ()
    until = 0.0


def journals(*, fresh: bool = False) -> Sequence[Journal]:
    """Return every journal, in the order of their lowest ISSNs."""
    if not fresh and time.monotonic() < _Remembered.until:
        return _Remembered.journals
    found = _read()
    is_large = len(found) >= CACHED_FROM
    _Remembered.journals = found
    _Remembered.until = time.monotonic() + CACHED_SECONDS if is_large else 0
    return found


def holdings(wanted: Sequence[Journal]) -> list[Holdings]:
    """Return what each of these journals holds."""
    stems = [stem for journal in wanted for stem in journal.stems]
    rows: dict[int, list[tuple[int, int, int]]] = {stem: [] for stem in stems}
    for row in sql.execute(_COUNTS, [sql.integers(stems)]):
        rows[journal_keys.stem_of(row[0])].append(row)
    found = []
    for journal in wanted:
        held = Holdings()
        sets = [rows[stem] for stem in journal.stems if rows[stem]]
        for years in sorted(sets, key=lambda years: -sum(count for _, count, _ in years)):
            held.counts.update({journal_keys.year_of(key): count for key, count, _ in years})
            held.latest_ids.append(max(years)[2])
        found.append(held)
    return found


def _read() -> list[Journal]:
    """Return the journals. Two sets of works are one if they share an ISSN, and an owner or title.

    So one member's slip in an ISSN cannot join or rename the journals of others.
    """
    found: list[Journal] = []
    by_sign: dict[tuple[str, str | int], Journal] = {}
    for key, owner_id, card in sql.execute(_LATEST_WORKS, journal_keys.ALL._asdict()):
        summary = _decode_summary(card)
        stem = journal_keys.stem_of(key)
        if journal_keys.stem_of(journal_keys.key_of(summary, owner_id) or 0) != stem:
            continue  # A key of another kind, whose hash fell in this range.
        issns = journal_keys.issns_of(summary)
        title = summary.title if summary.type == "Journal" else summary.container
        signs = [(issn, sign) for issn in issns for sign in (owner_id, plain(title))]
        journal = next((by_sign[sign] for sign in signs if sign in by_sign), None)
        if journal is None:
            found.append(journal := Journal())
        journal.issns.update(issns)
        journal.titles.append(title)
        journal.stems.append(stem)
        for sign in signs:
            by_sign.setdefault(sign, journal)
    return found
