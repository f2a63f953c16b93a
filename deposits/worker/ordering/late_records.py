"""Warns of a record that was written before a change with no timestamp, and has now replaced it.

An edit, a DataCite write, an ONIX message and a table's row all leave the DOI's timestamp alone. So
a file that was made before them, and is sent after them, still has the highest timestamp.
"""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from functools import lru_cache

import msgspec
from django.utils import timezone

from metadata.tables.edits import ACTION as DEPOSITED_IN_A_TABLE
from metadata.writer import Outcome
from metadata.writer.changes import DEPOSITED, DEPOSITED_UNTIMED
from ra.db import sql
from schemas.model.records import Entry, Record
from schemas.names import key_of

_UNTIMED_ACTIONS = [DEPOSITED_UNTIMED, DEPOSITED_IN_A_TABLE, "edited", "registered"]
# A timestamp such as 20260531093000 is in its sender's time, which is at most so far behind UTC.
_FURTHEST_ZONE = timedelta(hours=12)
_YEARS = range(2_000, 2_100)
# Seconds or milliseconds since 1970 have so many digits, and start with 1 until the year 2033.
_UNIX_DIGITS = (10, 13)
# For each sent record, the DOI's last such change, if no timestamped deposit has followed it.
_REPLACED = """
    SELECT sent.position, last.number, last.at
    FROM json_to_recordset(%(rows)s::json)
        AS sent(position int, key text, version int, written timestamptz),
    LATERAL (SELECT id FROM handles_handle WHERE key = sent.key OFFSET 0) AS h,
    LATERAL (
        SELECT number, at, action FROM metadata_version
        WHERE handle_id = h.id AND number < sent.version AND action = ANY(%(actions)s)
        ORDER BY number DESC LIMIT 1
    ) AS last
    WHERE last.action <> %(deposited)s AND last.at > sent.written
"""


def warn(chunk: Sequence[Entry], outcomes: Sequence[Outcome]) -> None:
    """Add the warning to each such update. A chunk whose timestamps are recent costs no query."""
    now = timezone.now()
    rows = []
    for position, (entry, outcome) in enumerate(zip(chunk, outcomes, strict=True)):
        if outcome.code == "updated" and isinstance(entry, Record) and entry.timestamp:
            written = written_by(entry.timestamp)
            if written and written < now:
                place = {"position": position, "key": key_of(entry.doi)}
                rows.append({**place, "version": outcome.version, "written": written})
    if not rows:
        return
    parameters = {
        "rows": msgspec.json.encode(rows).decode(),
        "actions": [DEPOSITED, *_UNTIMED_ACTIONS],
        "deposited": DEPOSITED,
    }
    for position, number, at in sql.execute(_REPLACED, parameters):
        outcomes[position].warn(
            "replaces-newer",
            f"Going by its timestamp, this record was written before the DOI was changed in another "
            f"way on {at:%Y-%m-%d}. It has replaced that change. To have it back, restore version "
            f"{number} in the portal.",
        )


@lru_cache(maxsize=64)
def written_by(timestamp: int) -> datetime | None:
    """Return the latest moment that a timestamp can stand for. None if it is no date or time."""
    digits = str(timestamp)
    if len(digits) in _UNIX_DIGITS and digits.startswith("1"):
        return datetime.fromtimestamp(int(digits[:10]) + 1, UTC)
    if len(digits) < len("YYYYMMDD") or int(digits[:4]) not in _YEARS:
        return None
    try:
        day = datetime(int(digits[:4]), int(digits[4:6]), int(digits[6:8]), tzinfo=UTC)
    except ValueError:
        return None
    # What follows the day may be a time or a counter, so only the day is trusted.
    return day + timedelta(days=1) + _FURTHEST_ZONE
