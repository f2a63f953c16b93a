"""Walks the relations between DOIs, in either direction and to any depth."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from metadata import costs
from metadata.finding import declarations_named
from metadata.index import entries
from metadata.models import Declaration, Lookup
from metadata.relations import stated
from schemas.dictionary import Dictionary
from schemas.names import key_of


class Edge(NamedTuple):
    """Reads as "source relator target". `doi` is the end that the walk came to."""

    doi: str | None
    source: str
    relator: str
    target: str
    scheme: str
    name: str
    depth: int


class Walk:
    def __init__(
        self, dictionary: Dictionary, relator: str | None, *, inward: bool, most: int = 2_000
    ) -> None:
        self._most = most
        self._dictionary, self._inward = dictionary, inward
        self._wanted = dictionary.with_narrower("relator", relator) if relator else None
        self.truncated = False

    def edges(self, start: str, *, transitive: bool) -> list[Edge]:
        """Breadth first. Each DOI is left only once, so a cycle ends."""
        seen, frontier, depth = {key_of(start)}, [start], 1
        found: dict[tuple[str, ...], Edge] = {}
        while frontier:
            step, frontier = list(self._step(frontier, depth)), []
            for edge in step:
                found.setdefault(
                    (key_of(edge.source), edge.relator, key_of(edge.target) or edge.name), edge
                )
                if transitive and edge.doi and key_of(edge.doi) not in seen:
                    seen.add(key_of(edge.doi))
                    frontier.append(edge.doi)
            if len(seen) > self._most:
                self.truncated = True
                break
            depth += 1
        return list(found.values())

    def _step(self, frontier: list[str], depth: int) -> Iterator[Edge]:
        # With a relator, what the other end states by its inverse counts too.
        if not self._inward or self._wanted:
            for declaration in declarations_named(frontier):
                for link in stated.relations_in(declaration.description, self._dictionary):
                    yield from self._edge(
                        declaration.name, link, link.doi, link.name, self._inward, depth
                    )
        if self._inward or self._wanted:
            keys = {key_of(name) for name in frontier}
            for declaration in self._pointing_at(keys):
                for link in stated.relations_in(declaration.description, self._dictionary):
                    if link.doi and key_of(link.doi) in keys:
                        title = declaration.card.title
                        yield from self._edge(
                            declaration.name, link, declaration.name, title, not self._inward, depth
                        )

    def _edge(
        self,
        stater: str,
        link: stated.StatedRelation,
        far: str | None,
        name: str,
        turned: bool,
        depth: int,
    ) -> Iterator[Edge]:
        relator = self._dictionary.inverse(link.relator) if turned else link.relator
        if self._wanted is not None and relator not in self._wanted:
            return
        if not turned:
            yield Edge(far, stater, relator, link.target, link.scheme, name, depth)
        elif link.doi:
            yield Edge(far, link.doi, relator, stater, "doi", name, depth)

    def _pointing_at(self, keys: Collection[str]) -> Iterator[Declaration]:
        rows = Lookup.objects.filter(key__in=map(entries.link_key, keys)).order_by(
            "key", "declaration_id"
        )
        ids = list(rows.values_list("declaration_id", flat=True)[: self._most + 1])
        self.truncated |= len(ids) > self._most
        costs.charge_records(ids[: self._most])
        return (
            Declaration.objects.filter(id__in=ids[: self._most])
            .order_by("id")
            .defer("keys", "terms")
            .iterator(200)
        )
