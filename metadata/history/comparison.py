"""What changed between two versions, in lines that a person can read."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from metadata.history.line_diff import changed_runs
from metadata.models import Version
from metadata.work import name_of
from ra.web.templatetags import spaced
from schemas.model.description import Description
from schemas.model.kernel import Creation


class Difference(NamedTuple):
    field: str
    before: list[str]
    after: list[str]


def differences(
    earlier: Version | None, later: Version, members: Mapping[int, str]
) -> list[Difference]:
    """Field by field. Of a list, such as the authors, only the entries that differ are given."""
    old, new = _fields(earlier, members) if earlier else {}, _fields(later, members)
    found = []
    for field in {**new, **old}:
        for before, after in changed_runs(old.get(field, []), new.get(field, [])):
            found.append(Difference(field, before, after))
    return found


def _fields(version: Version, members: Mapping[int, str]) -> dict[str, list[str]]:
    held = version.snapshot
    fields = {
        "Owner": [members.get(held.owner_id, "")],
        "Timestamp": [str(version.timestamp or "")],
        "Withdrawn": [held.withdrawal],
        "Profiles": list(held.profiles),
    }
    for value in held.values:
        data = value.data if value.is_public else "(not public)"
        fields[f"{value.type} (index {value.index})"] = [data]
    if held.description:
        for label, line in _lines(held.description):
            fields.setdefault(label, []).append(line)
    return {name: list(filter(None, lines)) for name, lines in fields.items()}


def _lines(description: Description) -> Iterator[tuple[str, str]]:
    kernel = description.kernel
    for name in kernel.names:
        yield spaced(name.type), ": ".join(filter(None, (name.value, name.subname)))
    for agent in kernel.agents if isinstance(kernel, Creation) else ():
        known_by = (name_of(agent), agent.identifier.text if agent.identifier else "")
        yield spaced(agent.role or "Agent"), " ".join(filter(None, known_by))
    for link in kernel.links:
        label = f"Linked as {spaced(link.role or link.linked_role).lower()}"
        yield from ((label, name.value) for name in link.names)
        yield from ((label, f"{one.type} {one.text}") for one in link.identifiers)
        for step in (*link.sequence, *link.linked_sequence):
            yield spaced(step.user_type or step.type), step.value
    for section in description.in_format_1().values():
        for name, content in section.items():
            if name not in ("names", "agents", "links", "referent"):
                for entry in content if isinstance(content, list | tuple) else [content]:
                    yield name.replace("_", " ").capitalize(), " · ".join(_words(entry))


def _words(content: Any) -> Iterator[str]:
    if isinstance(content, dict):
        for name, part in content.items():
            yield from [f"{name}: {part}"] if isinstance(part, bool) else _words(part)
    elif isinstance(content, list | tuple):
        for part in content:
            yield from _words(part)
    else:
        yield str(content)
