"""Walks the relations between DOIs, in either direction and to any depth."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from metadata import costs
from metadata.finding import declarations_named
from metadata.index import entries
from metadata.models import Declaration
from metadata.relations import stated
from ra.db import sql
from ra.db.prepared import Statement
from schemas.dictionary import Dictionary
from schemas.names import key_of

_RECORDS_AT_ONCE = 200
_LINKING = Statement("""
    SELECT declaration_id FROM metadata_lookup WHERE key = ANY(%(keys)s::bigint[])
    ORDER BY key, declaration_id LIMIT %(most)s::bigint
""")


class Edge(NamedTuple):
    """A relation, read as "source relator target". `doi` and `name` are of the end that was reached."""

    doi: str | None
    source: str
    relator: str
    target: str
    scheme: str
    name: str
    depth: int


class Walk:
    """Follows the relations that lead from a DOI, or with `inward` those that lead to it.

    With a `relator` it follows only that one and its narrower terms, including where the other
    end states the inverse. It stops after `most` DOIs, and then sets `truncated`.
    """

    def __init__(
        self, dictionary: Dictionary, relator: str | None, *, inward: bool, most: int = 2_000
    ) -> None:
        self._dictionary = dictionary
        self._relators = dictionary.with_narrower("relator", relator) if relator else None
        self._inward = inward
        self._max_dois = most
        self.truncated = False

    def edges(self, start: str, *, transitive: bool) -> list[Edge]:
        """Return the relations, nearest first. Each DOI is visited once, so a cycle ends."""
        seen = {key_of(start)}
        frontier = [start]
        depth = 1
        found: dict[tuple[str, ...], Edge] = {}
        while frontier:
            reached = []
            for edge in self._edges_at(frontier, depth):
                identity = (key_of(edge.source), edge.relator, key_of(edge.target) or edge.name)
                found.setdefault(identity, edge)
                if transitive and edge.doi and key_of(edge.doi) not in seen:
                    seen.add(key_of(edge.doi))
                    reached.append(edge.doi)
            if len(seen) > self._max_dois:
                self.truncated = True
                break
            frontier = reached
            depth += 1
        return list(found.values())

    def _edges_at(self, frontier: list[str], depth: int) -> list[Edge]:
        """Return the wanted relations that lead one step on from these DOIs."""
        edges: list[Edge] = []
        if not self._inward or self._relators:
            own = self._stated_by(frontier, depth)
            edges += self._wanted(own, invert=self._inward)
        if self._inward or self._relators:
            others = self._stated_about(frontier, depth)
            edges += self._wanted(others, invert=not self._inward)
        return edges

    def _stated_by(self, dois: list[str], depth: int) -> Iterator[Edge]:
        """Yield the relations in these DOIs' own records."""
        for declaration in declarations_named(dois):
            for link in stated.relations_in(declaration.description, self._dictionary):
                yield _edge(declaration, link, link.doi, link.name, depth)

    def _stated_about(self, dois: list[str], depth: int) -> Iterator[Edge]:
        """Yield the relations to these DOIs in any record."""
        keys = {key_of(doi) for doi in dois}
        for declaration in self._linking_to(keys):
            for link in stated.relations_in(declaration.description, self._dictionary):
                if link.doi and key_of(link.doi) in keys:
                    yield _edge(declaration, link, declaration.name, declaration.card.title, depth)

    def _wanted(self, edges: Iterable[Edge], *, invert: bool) -> Iterator[Edge]:
        """Yield the edges with a wanted relator. Only one between two DOIs can be inverted."""
        for edge in edges:
            if not invert:
                directed = edge
            elif edge.scheme == "doi" and edge.target:
                inverse = self._dictionary.inverse(edge.relator)
                directed = edge._replace(source=edge.target, relator=inverse, target=edge.source)
            else:
                continue
            if self._relators is None or directed.relator in self._relators:
                yield directed

    def _linking_to(self, keys: Collection[str]) -> Iterator[Declaration]:
        link_keys = sql.integers(map(entries.link_key, keys))
        rows = _LINKING.rows(keys=link_keys, most=str(self._max_dois + 1))
        ids = [declaration_id for (declaration_id,) in rows]
        if not ids:
            return iter(())
        if len(ids) > self._max_dois:
            self.truncated = True
            ids.pop()
        costs.charge_records(ids)
        found = Declaration.objects.filter(id__in=ids).order_by("id")
        return found.defer("keys", "terms").iterator(_RECORDS_AT_ONCE)


def _edge(
    source: Declaration, link: stated.StatedRelation, doi: str | None, name: str, depth: int
) -> Edge:
    return Edge(doi, source.name, link.relator, link.target, link.scheme, name, depth)
