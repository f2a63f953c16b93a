"""What a DOI cites, and what cites it."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from django.db.models import F, QuerySet

from metadata import costs
from metadata.models import Citation, Declaration
from ra.db import sql
from ra.db.prepared import Statement
from schemas.model.parts import Reference

# A hidden record's citations are dropped only in the background, so both ends are looked up.
_COUNTS = """
    SELECT c.cited_id, count(DISTINCT c.citing_id) FROM metadata_citation AS c
    WHERE c.cited_id = ANY(%s::bigint[])
      AND EXISTS (SELECT FROM metadata_declaration WHERE id = c.citing_id)
    GROUP BY c.cited_id
"""
_FIRST_CITERS = Statement("""
    SELECT DISTINCT c.citing_id FROM metadata_citation AS c,
        LATERAL (SELECT FROM metadata_declaration WHERE id = c.citing_id OFFSET 0) AS citing
    WHERE c.cited_id = %(cited)s::bigint AND c.citing_id > %(after)s::bigint
    ORDER BY c.citing_id LIMIT %(most)s::bigint
""")
# A match that an earlier release made has no time. It counts as made when the later work was issued.
_LINKS = """
    SELECT cited.name, c.citing_id FROM metadata_declaration AS cited
    JOIN metadata_citation AS c ON c.cited_id = cited.id
    JOIN metadata_declaration AS citing ON citing.id = c.citing_id
    WHERE cited.{column} = %s
    GROUP BY c.citing_id, cited.id
    HAVING (min(coalesce(c.matched_at, greatest(citing.issued_at, cited.issued_at))) AT TIME ZONE 'UTC')
        ::date BETWEEN %s AND %s
    ORDER BY c.citing_id, cited.id LIMIT %s
"""


class Link(NamedTuple):
    """One work's citation of another, however many of its references mean that one."""

    cited_doi: str
    citing_id: int


def references_of(declaration: Declaration) -> list[tuple[Reference, str | None]]:
    """Return each deposited reference, with the DOI that it has been matched to so far."""
    references = declaration.description.parts.references
    if not references:
        return []
    rows = Citation.objects.filter(citing_id=declaration.id, cited__isnull=False)
    matched = dict(rows.values_list("reference", F("cited__name")))
    return [(reference, matched.get(reference)) for reference in references]


def citers_of(declaration: Declaration) -> QuerySet[Declaration]:
    """Return the records that cite this one, oldest first."""
    citing = Citation.objects.filter(cited_id=declaration.id).values("citing_id")
    return Declaration.objects.filter(id__in=citing).order_by("id")


def citer_cards(declaration: Declaration, most: int, after: int = 0) -> list[Declaration]:
    """Return the first records that cite it and have ids above `after`, without their descriptions."""
    rows = _FIRST_CITERS.rows(cited=str(declaration.id), after=str(after), most=str(most))
    ids = [citing_id for (citing_id,) in rows]
    if not ids:
        return []
    costs.charge_cards(ids)
    found = Declaration.objects.filter(id__in=ids).select_related("handle__owner", "mirror")
    return list(found.defer("description", "keys", "terms").order_by("id"))


def citer_counts(ids: Collection[int]) -> dict[int, int]:
    """Return how many records cite each of these, by id. One that none cites is left out."""
    return dict(sql.execute(_COUNTS, [sql.integers(ids)])) if ids else {}


def links_to(cited_id: int, since: date | None, until: date | None, most: int) -> list[Link]:
    """Return the first citations of a record that were matched on these days, in UTC."""
    return _links("id", cited_id, since, until, most)


def links_to_prefix(prefix: str, since: date | None, until: date | None, most: int) -> list[Link]:
    """Return what `links_to` would for all the records under a prefix."""
    return _links("prefix", prefix, since, until, most)


def _links(
    column: str, value: object, since: date | None, until: date | None, most: int
) -> list[Link]:
    parameters = [value, since or date.min, until or date.max, most]
    return list(map(Link._make, sql.execute(_LINKS.format(column=column), parameters)))
