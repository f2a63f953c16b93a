"""Finds declarations by DOI name: ours first, then those mirrored from other agencies."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from metadata import costs
from metadata.dictionary import ADDED_TERMS, dictionary, dictionary_with
from metadata.matching import candidates
from metadata.models import Declaration
from metadata.status import RecordStatus
from ra.db.prepared import Statement
from ra.db.rows import Columns
from ra.handles.models import Handle
from ra.handles.values import alias_of
from ra.members.models import Member
from schemas.dictionary import Dictionary
from schemas.names import key_of

# What the formats, the APIs and the page use.
_OWNER = Columns(Member, "id name".split())
_HANDLE = Columns(
    Handle,
    "id name prefix owner allocated_at changed_at timestamp url values profiles withdrawal".split(),
)
_DECLARATION = Columns(
    Declaration,
    "id handle mirror agency name prefix description card issue_number issued_at changed_at".split(),
)


class Found(NamedTuple):
    """A declaration, with the dictionary by which it is written out."""

    declaration: Declaration
    dictionary: Dictionary


class OrdinaryLookup:
    """The statement behind `find_ordinary`. Make it once, as a module's constant.

    `extras` are further expressions for it to read, in which `h` is the handle's row.
    """

    def __init__(self, *extras: str) -> None:
        columns = ", ".join([_OWNER.of("m"), _HANDLE.of("h"), _DECLARATION.of("d"), *extras])
        self._statement = Statement(f"""
            SELECT octet_length(d.description),
                EXISTS (SELECT FROM metadata_updatenotice WHERE target_key = h.key),
                {ADDED_TERMS}, {columns}
            FROM handles_handle AS h,
                LATERAL (SELECT * FROM metadata_declaration WHERE id = h.id OFFSET 0) AS d,
                LATERAL (SELECT * FROM members_member WHERE id = h.owner_id OFFSET 0) AS m
            WHERE h.key = %(key)s AND octet_length(d.description) < {costs.ORDINARY_BYTES}
        """)

    def find(self, name: str) -> tuple[Found | None, tuple[Any, ...]]:
        """Return what `find_ordinary` does, and the values of the extras."""
        rows = [] if "\0" in name else self._statement.rows(key=key_of(name))
        if not rows:
            return None, ()
        row = iter(rows[0])
        size, has_notices, added_terms = next(row), next(row), next(row)
        costs.charge_bytes(size)
        owner = _OWNER.instance(row)
        handle = _HANDLE.instance(row, owner=owner)
        declaration = _DECLARATION.instance(row, handle=handle)
        if not has_notices:
            alias = alias_of(handle.values)
            declaration.known_status = RecordStatus(withdrawal=handle.withdrawal, alias_of=alias)
        return Found(declaration, dictionary_with(added_terms)), tuple(row)


_ORDINARY = OrdinaryLookup()


def declarations_named(names: Iterable[str]) -> list[Declaration]:
    """Return the declarations of those of the names that have one, and charge for reading them."""
    ids = candidates.named({key_of(name) for name in names}).values()
    costs.charge_records(ids)
    return list(
        Declaration.objects.filter(id__in=ids)
        .select_related("handle__owner", "mirror")
        .defer("keys", "terms")
        .order_by("id")
    )


def declaration_named(name: str) -> Declaration | None:
    """Return the declaration of a DOI, or None if it is unknown or has no metadata."""
    if found := find_ordinary(name):
        return found.declaration
    return next(iter(declarations_named([name])), None)


def find(name: str) -> Found | None:
    """Return what `declaration_named` does, with the dictionary."""
    if found := find_ordinary(name):
        return found
    others = declarations_named([name])
    return Found(others[0], dictionary()) if others else None


def find_ordinary(name: str) -> Found | None:
    """Return one of our own public records, in one statement, and charge for reading it.

    It gives None for any other name, and for a large record, which is paid for before it is read.
    """
    return _ORDINARY.find(name)[0]
