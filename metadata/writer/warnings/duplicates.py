"""`duplicate`: the same work is registered under another DOI, and no relation joins the two."""

from array import array
from collections.abc import Collection, Mapping, Sequence

from msgspec import Struct

from metadata.models import Declaration
from metadata.writer.plan import Plan, Step
from metadata.writer.warnings.comparing import NAMED_DOIS, related_names
from ra.db import sql
from ra.handles.models import Handle
from ra.web import contact
from schemas.names import key_of

# How many works with one fingerprint are looked at. It allows for a long run of versions.
_MOST_COMPARED = 20
_WITH_FINGERPRINT = f"""
    SELECT wanted.key, found.name
    FROM unnest(%s::bigint[]) AS wanted(key), LATERAL (
        SELECT (SELECT name FROM handles_handle WHERE id = declaration_id) AS name
        FROM metadata_lookup WHERE key = wanted.key ORDER BY declaration_id LIMIT {_MOST_COMPARED}
    ) AS found
    WHERE found.name IS NOT NULL
"""


class Filing(Struct, frozen=True, gc=False):
    """How an accepted change files its DOI in the index, where the database does not show it."""

    fingerprint: int | None
    # Its index keys, which tell what it links to. Empty if it has no links.
    keys: Sequence[int]


def warn_of_duplicates(
    plan: Plan, unstored: dict[int, list[str]], filings: dict[str, Filing] | None = None
) -> None:
    """Warn of each work that has the fingerprint of a stored or an earlier one.

    `unstored` holds the DOIs of a dry run's earlier chunks by fingerprint, and `filings` what those
    chunks changed. Both gain this chunk's.
    """
    if filings is None:
        filings = {}
    for step in plan.steps:
        index = step.index
        if index.has_links or step.standing.version > 1:
            keys = array("q", index.keys) if index.has_links else ()
            filings[step.standing.name] = Filing(index.fingerprint, keys)

    suspects = _with_same_works(plan.steps, unstored, filings)
    if not suspects:
        return
    others = {name for _, names in suspects for name in names}
    keys_by_name = _stored_keys(others - filings.keys())
    keys_by_name |= {name: set(filings[name].keys) for name in others & filings.keys()}
    for step, names in suspects:
        related = related_names(step, {name: keys_by_name.get(name, ()) for name in names})
        if duplicates := [name for name in names if name not in related]:
            _warn(step, tuple(duplicates[:NAMED_DOIS]))


def _with_same_works(
    steps: list[Step], unstored: dict[int, list[str]], filings: Mapping[str, Filing]
) -> list[tuple[Step, list[str]]]:
    """Return each step whose fingerprint other DOIs have too, with those DOIs."""
    compared = [
        (step, fingerprint)
        for step in steps
        if (fingerprint := step.index.fingerprint) and step.describes
    ]
    if not compared:
        return []
    stored: dict[int, list[str]] = {}
    wanted = sql.integers({fingerprint for _, fingerprint in compared})
    for fingerprint, name in sql.execute(_WITH_FINGERPRINT, [wanted]):
        stored.setdefault(fingerprint, []).append(name)

    found = []
    for step, fingerprint in compared:
        own_name = step.standing.name
        earlier = unstored.setdefault(fingerprint, [])
        if earlier or fingerprint in stored:
            candidates = list(dict.fromkeys(stored.get(fingerprint, []) + earlier))
            # A DOI that this run changes counts by what it says after the change.
            names = [
                name
                for name in candidates[:_MOST_COMPARED]
                if name != own_name
                and (name not in filings or filings[name].fingerprint == fingerprint)
            ]
            if names:
                found.append((step, names))
        if len(earlier) < _MOST_COMPARED:
            earlier.append(own_name)
    return found


def _stored_keys(names: Collection[str]) -> dict[str, Collection[int]]:
    """Return the index keys of those of these DOIs that are stored."""
    handles = Handle.objects.filter(key__in=[key_of(name) for name in names])
    declarations = Declaration.objects.filter(id__in=handles.values("id"))
    return {name: set(keys) for name, keys in declarations.values_list("name", "keys")}


def _warn(step: Step, duplicates: tuple[str, ...]) -> None:
    outcome = step.outcome
    outcome.conflicts = duplicates
    outcome.set_headline(f"{outcome.code.capitalize()} with conflict")
    outcome.warn(
        "duplicate",
        f"The same work is already registered as {', '.join(duplicates)}. "
        "If they differ, correct the metadata; if not, ask the agency to make one an alias. "
        f"{contact.how()}",
    )
