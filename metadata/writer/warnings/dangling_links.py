"""`unregistered-link`: a record links to a DOI under one of our prefixes that does not exist."""

from collections.abc import Container

from metadata.relations.stated import related_dois
from metadata.writer.plan import Plan, Step
from ra.handles.models import Handle
from ra.handles.values import alias_of
from ra.members.models import Prefix
from schemas.model.records import Record
from schemas.names import key_of, prefix_of


def warn_of_dangling_links(plan: Plan, expected: Container[str]) -> None:
    """Warn of links to missing DOIs. `expected` holds the keys that the same file registers."""
    links = [
        (step, target)
        for step in plan.steps
        if step.index.has_links and step.describes
        for target in _targets(step)
        if (key := key_of(target)) not in plan.standings and key not in expected
    ]
    if not links:
        return
    missing = _missing_keys({target for _, target in links})
    for step, target in links:
        if key_of(target) in missing:
            message = f"The linked DOI {target} is not registered; check the name, or deposit it."
            step.outcome.warn("unregistered-link", message)


def _missing_keys(dois: set[str]) -> set[str]:
    """Return the keys of those DOIs that are under our prefixes and are not registered."""
    prefixes = Prefix.objects.filter(prefix__in={prefix_of(doi) for doi in dois})
    ours = set(prefixes.values_list("prefix", flat=True))
    keys = {key_of(doi) for doi in dois if prefix_of(doi) in ours}
    return keys - set(Handle.objects.filter(key__in=keys).values_list("key", flat=True))


def _targets(step: Step) -> list[str]:
    """Return the DOIs that the change itself links to, without those in parts that it omits."""
    if isinstance(step.change, Record):
        targets = related_dois(step.change.description)
        aliases = [value.data for value in step.change.values or () if value.type == "HS_ALIAS"]
    else:
        description = step.standing.description
        targets = related_dois(description) if description else []
        aliases = [alias_of(step.standing.values)]
    return list(dict.fromkeys(filter(None, [*targets, *aliases])))
