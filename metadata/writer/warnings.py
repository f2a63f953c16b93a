"""The warnings that depend on what else is registered: dangling links and duplicates."""

from collections.abc import Container

from metadata.relations.stated import related_dois
from metadata.writer.changes import DoiState
from metadata.writer.plan import Plan, Step
from ra.db import sql
from ra.handles.models import Handle
from ra.handles.values import alias_of
from ra.members.models import Prefix
from schemas import names
from schemas.model.records import Record

_NAMED_TWINS = 3
_SAME_WORK = f"""
    SELECT wanted.key, twin.name
    FROM unnest(%s::bigint[]) AS wanted(key), LATERAL (
        SELECT (SELECT name FROM handles_handle WHERE id = declaration_id) AS name
        FROM metadata_lookup WHERE key = wanted.key ORDER BY declaration_id LIMIT {_NAMED_TWINS + 1}
    ) AS twin
    WHERE twin.name IS NOT NULL
"""


def warn_of_dangling_links(plan: Plan, expected: Container[str]) -> None:
    """`expected` holds the keys that the same file goes on to register."""
    dangling = [
        (step, target)
        for step in plan.steps
        if step.describes and step.index.has_links
        for target in _targets(step)
        if (key := names.key_of(target)) not in plan.standings and key not in expected
    ]
    if not dangling:
        return
    prefixes = Prefix.objects.filter(prefix__in={names.prefix_of(t) for _, t in dangling})
    ours = set(prefixes.values_list("prefix", flat=True))
    keys = {names.key_of(target) for _, target in dangling if names.prefix_of(target) in ours}
    missing = keys - set(Handle.objects.filter(key__in=keys).values_list("key", flat=True))
    for step, target in dangling:
        if names.key_of(target) in missing:
            message = f"The linked DOI {target} is not registered; check the name, or deposit it."
            step.outcome.warn("unregistered-link", message)


def warn_of_duplicates(plan: Plan, unstored: dict[int, list[str]]) -> None:
    """`unstored` holds the fingerprints of a dry run's earlier chunks, and gains this one's."""
    steps = [step for step in plan.steps if step.index.fingerprint and step.describes]
    if not steps:
        return
    stored: dict[int, list[str]] = {}
    wanted = sql.integers({step.index.fingerprint or 0 for step in steps})
    for fingerprint, name in sql.execute(_SAME_WORK, [wanted]):
        stored.setdefault(fingerprint, []).append(name)
    # A DOI that this chunk changes is no twin by what it used to say.
    latest = {step.standing.name: step.index.fingerprint for step in plan.steps}
    for step in steps:
        fingerprint, name = step.index.fingerprint or 0, step.standing.name
        earlier = unstored.setdefault(fingerprint, [])
        twins = [
            twin
            for twin in dict.fromkeys(stored.get(fingerprint, []) + earlier)
            if twin != name and latest.get(twin, fingerprint) == fingerprint
        ]
        if len(earlier) <= _NAMED_TWINS:
            earlier.append(name)
        if twins:
            _warn_of_twins(step, twins[:_NAMED_TWINS])


def _warn_of_twins(step: Step, twins: list[str]) -> None:
    declared = {names.key_of(target) for target in _targets(step)}
    outcome = step.outcome
    outcome.conflicts = tuple(twin for twin in twins if names.key_of(twin) not in declared)
    if outcome.conflicts:
        outcome.set_headline(f"{outcome.code.capitalize()} with conflict")
        outcome.warn(
            "duplicate",
            f"The same work is already registered as {', '.join(outcome.conflicts)}. "
            "If they differ, correct the metadata; if not, ask the agency to make one an alias.",
        )


def _targets(step: Step) -> list[str]:
    """What the change itself links to, and not the parts that it leaves as they were."""
    stated: Record | DoiState
    if isinstance(step.change, Record):
        stated = step.change
        aliases = [value.data for value in stated.values or () if value.type == "HS_ALIAS"]
    else:
        stated = step.standing
        aliases = [alias] if (alias := alias_of(stated.values)) else []
    linked = related_dois(stated.description) if stated.description else ()
    return list(dict.fromkeys([*linked, *aliases]))
