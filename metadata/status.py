"""Whether a work is retracted, corrected, withdrawn or an alias, and which notices say so.

A notice counts if its DOI and the work have the same owner at the time of asking. Any other
member's notice is only that member's claim, and changes no status.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import msgspec
from msgspec import Struct

from metadata.models import Declaration
from ra.db import sql
from ra.handles.values import Values, alias_of
from schemas.names import key_of

ACTIVE = "active"
RETRACTED = "retracted"
WITHDRAWN = "withdrawn"
ALIAS = "alias"
STATUSES = (ACTIVE, RETRACTED, WITHDRAWN, ALIAS)

# The types of update that take back the whole work. A partial retraction leaves it active.
RETRACTING_TYPES = ("retraction", "withdrawal", "removal")
# How many are given for one work. Retractions are chosen first, and then the latest.
MAX_UPDATES = 100
MAX_CLAIMS = 20

_decode_values = msgspec.json.Decoder(Values).decode

# A DOI that plainly resolves to a URL is no alias, so its values need not be read.
_HANDLES = """
    SELECT id, owner_id, withdrawal, CASE WHEN plain AND url <> '' THEN '[]' ELSE "values" END
    FROM handles_handle WHERE id = ANY(%s::bigint[])
"""
# The owner's notices and the claims are limited apart, and the claimants take turns, so that no
# member can crowd out another. A withdrawn notice is void, except about its own DOI.
_NOTICES = """
    WITH found AS (
        SELECT work.id, notice.name, u.type, u.date, notice.owner_id, u.notice_id, u.position,
               notice.owner_id IS NOT DISTINCT FROM work.owner_id AS counts,
               row_number() OVER (
                   PARTITION BY work.id, notice.owner_id
                   ORDER BY u.type = ANY(%(retracting)s) DESC, u.date DESC, u.notice_id, u.position
               ) AS turn
        FROM json_to_recordset(%(works)s::json) AS work(id bigint, key text, owner_id bigint),
        LATERAL (SELECT * FROM metadata_updatenotice WHERE target_key = work.key OFFSET 0) AS u,
        LATERAL (SELECT name, owner_id, withdrawal FROM handles_handle
                 WHERE id = u.notice_id OFFSET 0) AS notice
        WHERE notice.withdrawal = '' OR u.notice_id = work.id
    ), ranked AS (
        SELECT *, row_number() OVER (PARTITION BY id, counts ORDER BY turn, notice_id) AS rank
        FROM found
    )
    SELECT ranked.id, counts, ranked.name, type, date, member.name, member.id
    FROM ranked JOIN members_member AS member ON member.id = ranked.owner_id
    WHERE rank <= CASE WHEN counts THEN %(max_updates)s ELSE %(max_claims)s END
    ORDER BY date, notice_id, position
"""


class Notice(Struct, frozen=True):
    """A statement that a work was retracted, corrected or otherwise updated."""

    # The notice's DOI. It is the work's own if the work's record makes the statement.
    doi: str
    # Crossref's word, such as `retraction`, `correction` or `expression_of_concern`.
    type: str
    # In ISO 8601, or empty.
    date: str
    # Who owns the notice.
    member: str = ""
    member_id: int | None = None

    @property
    def retracts(self) -> bool:
        return self.type in RETRACTING_TYPES

    @property
    def casts_doubt(self) -> bool:
        """Return whether it warns readers of the work without taking back all of it."""
        return self.type in ("partial_retraction", "expression_of_concern")

    @property
    def label(self) -> str:
        """Return the type for a reader, such as `Expression of concern`."""
        return self.type.replace("_", " ").capitalize() or "Update"


class RecordStatus(Struct, frozen=True):
    """What has become of a work. `RecordStatus()` is that of an ordinary one."""

    # The notices from the work's owner, and those from other members. Both are oldest first.
    updates: tuple[Notice, ...] = ()
    claims: tuple[Notice, ...] = ()
    # The owner's reason, if the DOI is withdrawn.
    withdrawal: str = ""
    # The DOI that this one is an alias of.
    alias_of: str = ""

    @property
    def status(self) -> str:
        """Return one of `STATUSES`. What became of the DOI comes before what became of the work."""
        if self.withdrawal:
            return WITHDRAWN
        if self.alias_of:
            return ALIAS
        return RETRACTED if self.retraction else ACTIVE

    @property
    def retraction(self) -> Notice | None:
        """Return the owner's first notice that takes back the whole work."""
        return next((notice for notice in self.updates if notice.retracts), None)

    @property
    def other_labels(self) -> list[str]:
        """Return each type of the owner's other notices once, unless the work is retracted."""
        if self.retraction:
            return []
        return list(dict.fromkeys(notice.label for notice in self.updates))


def status_of(declaration: Declaration) -> RecordStatus:
    """Return the status of one work. It takes no query if that was read with the declaration."""
    return declaration.known_status or statuses_of([declaration])[declaration.id]


def with_statuses(declarations: Sequence[Declaration]) -> list[tuple[Declaration, RecordStatus]]:
    """Return each declaration with its status, for a list."""
    statuses = statuses_of(declarations)
    return [(declaration, statuses[declaration.id]) for declaration in declarations]


def statuses_of(declarations: Iterable[Declaration]) -> dict[int, RecordStatus]:
    """Return each declaration's status by its id, in two queries. Only `name` need be loaded."""
    keys = {declaration.id: key_of(declaration.name) for declaration in declarations}
    if not keys:
        return {}
    owners, withdrawals, aliases = {}, {}, {}
    for id_, owner_id, withdrawal, values in sql.execute(_HANDLES, [sql.integers(keys)]):
        owners[id_] = owner_id
        withdrawals[id_] = withdrawal
        aliases[id_] = alias_of(_decode_values(values))

    works = [{"id": id_, "key": key, "owner_id": owners.get(id_)} for id_, key in keys.items()]
    parameters = {
        "works": msgspec.json.encode(works).decode(),
        "retracting": list(RETRACTING_TYPES),
        "max_updates": MAX_UPDATES,
        "max_claims": MAX_CLAIMS,
    }
    updates: dict[int, list[Notice]] = defaultdict(list)
    claims: dict[int, list[Notice]] = defaultdict(list)
    for id_, counts, *fields in sql.execute(_NOTICES, parameters):
        if counts:
            updates[id_].append(Notice(*fields))
        else:
            claims[id_].append(Notice(*fields))
    return {
        id_: RecordStatus(
            tuple(updates[id_]), tuple(claims[id_]), withdrawals.get(id_, ""), aliases.get(id_, "")
        )
        for id_ in keys
    }
