"""Moves metadata between the public table of declarations and that of hidden ones."""

from collections.abc import Collection, Sequence
from datetime import datetime

from metadata.models import HiddenDeclaration
from metadata.writer import declarations
from ra.db import sql
from schemas.names import prefix_of

_REMOVE = """
    DELETE FROM metadata_hiddendeclaration WHERE id = ANY(%s::bigint[]) RETURNING id, public_until
"""


def write(rows: Sequence[declarations.Row], now: datetime) -> None:
    """Insert or replace hidden declarations. One that was public leaves every index."""
    if not rows:
        return
    public_until = dict(sql.execute(_REMOVE, [sql.integers(row.id for row in rows)]))
    were_public = [row.id for row in rows if row.earlier_keys is not None]
    declarations.drop(were_public, now)
    public_until |= dict.fromkeys(were_public, now)
    HiddenDeclaration.objects.bulk_create(
        HiddenDeclaration(
            id=row.id,
            name=row.name,
            prefix=prefix_of(row.name),
            description=row.description,
            card=row.index.card,
            issue_number=row.issue_number,
            issued_at=row.issued_at,
            changed_at=now,
            public_until=public_until.get(row.id),
        )
        for row in rows
    )


def remove(ids: Collection[int]) -> None:
    """Delete the hidden declarations of DOIs that are being published."""
    if ids:
        sql.execute(_REMOVE, [sql.integers(ids)])
