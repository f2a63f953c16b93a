"""Checks that handle records, declarations, lookup keys, update notices and versions agree."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

from metadata.audit import dois
from metadata.drafts import audit as drafts
from ra.db import sql
from schemas.names import key_of

_PAGE = 1_000
_PAGES = """
    SELECT min(id), max(id) FROM (
        SELECT id, (row_number() OVER (ORDER BY id) - 1) / %(size)s AS page
        FROM handles_handle AS h WHERE {h}) AS numbered
    GROUP BY page ORDER BY page
"""
# Each statement returns one sentence for each disagreement that it finds. `{h}` and `{d}` stand for
# the condition that the row of that name is in the scope.
_SET_CHECKS = (
    """SELECT format('%%s is at version %%s, but has %%s versions up to number %%s',
                     h.name, h.version, coalesce(v.count, 0), coalesce(v.last, 0))
       FROM handles_handle AS h LEFT JOIN (
           SELECT handle_id, count(*), max(number) AS last FROM metadata_version GROUP BY 1
       ) AS v ON v.handle_id = h.id
       WHERE (v.count, v.last) IS DISTINCT FROM (h.version::bigint, h.version) AND {h}""",
    """SELECT format('%%s has metadata but no handle record', name) FROM metadata_declaration AS d
       WHERE handle_id IS NOT NULL AND {d}
         AND NOT EXISTS (SELECT FROM handles_handle WHERE id = d.id AND id = d.handle_id)""",
    """SELECT format('%%s has hidden metadata but no handle record', name)
       FROM metadata_hiddendeclaration AS d
       WHERE NOT EXISTS (SELECT FROM handles_handle WHERE id = d.id) AND {d}""",
    """SELECT format('%%s has both public and hidden metadata', d.name)
       FROM metadata_declaration AS d JOIN metadata_hiddendeclaration USING (id) WHERE {d}""",
    """SELECT format('%%s is both ours and mirrored', d.name)
       FROM metadata_declaration AS d JOIN handles_handle AS h ON h.key = d.mirrored_key
       WHERE {h}""",
    """SELECT format('%%s has an owner or registrant that is no member', name)
       FROM handles_handle AS h
       WHERE (NOT EXISTS (SELECT FROM members_member WHERE id = h.owner_id)
           OR NOT EXISTS (SELECT FROM members_member WHERE id = h.registrant_id)) AND {h}""",
    """SELECT DISTINCT format('The lookup keys of %%s are out of step', coalesce(
           (SELECT name FROM metadata_declaration WHERE id = coalesce(own.id, l.declaration_id)),
           'declaration ' || l.declaration_id))
       FROM (SELECT id, unnest(keys) AS key FROM metadata_declaration AS d WHERE {d}) AS own
       FULL JOIN (SELECT * FROM metadata_lookup WHERE {lookup}) AS l
           ON l.key = own.key AND l.declaration_id = own.id
       WHERE l.key IS NULL OR own.key IS NULL""",
)
# What these find has no prefix and no date, so only an audit of everything runs them.
_UNSCOPED_CHECKS = (
    """SELECT DISTINCT format('There are versions of handle %%s, which does not exist', handle_id)
       FROM metadata_version AS v
       WHERE NOT EXISTS (SELECT FROM handles_handle WHERE id = v.handle_id)""",
    """SELECT format('Version %%s of handle %%s has a rereading, but does not exist', number, handle_id)
       FROM metadata_rereading AS r WHERE NOT EXISTS (
           SELECT FROM metadata_version WHERE handle_id = r.handle_id AND number = r.number)""",
    """SELECT DISTINCT format('There are update notices of declaration %%s, which does not exist',
                              notice_id)
       FROM metadata_updatenotice AS n
       WHERE NOT EXISTS (SELECT FROM metadata_declaration WHERE id = n.notice_id)""",
    """SELECT format('Member %%s owns %%s DOIs, but its usage counts %%s',
                     member_id, coalesce(owned, 0), coalesce(tallied, 0))
       FROM (SELECT owner_id AS member_id, count(*) AS owned FROM handles_handle GROUP BY 1) AS h
       FULL JOIN (SELECT member_id, sum(gained) AS tallied FROM metadata_tally GROUP BY 1) AS t
       USING (member_id) WHERE coalesce(owned, 0) <> coalesce(tallied, 0)""",
)

# A part of an audit, which returns its findings. Any process may run it.
Job = Callable[[], list[str]]


@dataclass(frozen=True)
class Scope:
    """The DOIs to check: those under a prefix, those changed since a moment, or by default all."""

    prefix: str = ""
    since: datetime | None = None

    @property
    def is_everything(self) -> bool:
        return not self.prefix and self.since is None

    def run(self, statement: str, **parameters: Any) -> list[Any]:
        """Run a statement in which `{h}`, `{d}` and `{lookup}` keep rows to this scope."""
        lookup = "true"
        if not self.is_everything:
            declarations = f"SELECT id FROM metadata_declaration AS d WHERE {self._holds('d')}"
            lookup = f"declaration_id IN ({declarations})"
        statement = statement.format(h=self._holds("h"), d=self._holds("d"), lookup=lookup)
        # Compiling these statements takes longer than it saves.
        sql.execute("SET LOCAL jit = off")
        parameters |= {"prefix": key_of(self.prefix), "since": self.since}
        return sql.execute(statement, parameters)

    def sentences(self, statement: str, **parameters: Any) -> list[str]:
        """Run a statement that returns one sentence for each disagreement."""
        return [finding for (finding,) in self.run(statement, **parameters)]

    def _holds(self, table: str) -> str:
        conditions = []
        if self.prefix:
            conditions.append(f"upper({table}.prefix) = %(prefix)s")
        if self.since:
            conditions.append(f"{table}.changed_at >= %(since)s")
        return " AND ".join(conditions) or "true"


def findings() -> Iterator[str]:
    """Yield a sentence for each disagreement. Call it inside one snapshot of the database."""
    for job in jobs(Scope()):
        yield from job()


def jobs(scope: Scope) -> Iterator[Job]:
    """Yield the parts of an audit. Call this, and run them, inside one snapshot of the database."""
    for statement in _SET_CHECKS:
        yield partial(scope.sentences, statement)
    if scope.is_everything:
        yield from (partial(scope.sentences, statement) for statement in _UNSCOPED_CHECKS)
        yield _check_drafts
    for first, last in scope.run(_PAGES, size=_PAGE):
        yield partial(_check_page, scope, first, last)


def count(scope: Scope) -> int:
    """Return the number of DOIs in a scope."""
    return int(scope.run("SELECT count(*) FROM handles_handle AS h WHERE {h}")[0][0])


def _check_drafts() -> list[str]:
    return list(drafts.findings())


def _check_page(scope: Scope, first: int, last: int) -> list[str]:
    return dois.findings_in(scope.run(dois.SELECT_PAGE, first=first, last=last))
