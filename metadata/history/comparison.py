"""What changed between two versions, in lines that a person can read."""

from collections.abc import Mapping
from typing import NamedTuple

from msgspec.structs import replace

from metadata.history.line_diff import changed_runs
from metadata.history.outline import outline
from metadata.history.snapshots import Snapshot
from metadata.models import Version
from schemas.model.conversions.work_to_details import details_of
from schemas.model.description import Description


class Difference(NamedTuple):
    """The lines of one field that a version removed, and those that it put in their place."""

    field: str
    before: list[str]
    after: list[str]


def differences(
    earlier: Version | None, later: Version, members: Mapping[int, str]
) -> list[Difference]:
    """Return what differs, field by field. Of a list, only the entries that differ are given.

    `members` gives the owners' names by their ids.
    """
    after = later.snapshot
    old: dict[str, list[str]] = {}
    if earlier:
        before = earlier.snapshot
        before, after = _comparable(before, after), _comparable(after, before)
        old = _fields(earlier, before, members)
    new = _fields(later, after, members)
    found = []
    for field in {**new, **old}:
        for removed, added in changed_runs(old.get(field, []), new.get(field, [])):
            found.append(Difference(field, removed, added))
    return found


def _comparable(snapshot: Snapshot, other: Snapshot) -> Snapshot:
    """Return the snapshot, reduced to what format 1 kept if the other one is in that format.

    What format 1 dropped would otherwise look as if a depositor had added or removed it.
    """
    own, others = snapshot.description, other.description
    if own is None or others is None or own.stored_kernel or others.stored_kernel is None:
        return snapshot
    if others.work.source == "kernel":
        return snapshot
    return replace(snapshot, description=Description(own.kernel, details_of(own.work), own.parts))


def _fields(version: Version, held: Snapshot, members: Mapping[int, str]) -> dict[str, list[str]]:
    fields = {
        "Owner": [members.get(held.owner_id, "")],
        "Timestamp": [str(version.timestamp or "")],
        "Withdrawn": [held.withdrawal],
        "Metadata hidden": ["Yes" if held.hidden else ""],
        "Profiles": list(held.profiles),
    }
    for value in held.values:
        data = value.data if value.is_public else "(not public)"
        fields[f"{value.type} (index {value.index})"] = [data]
    if held.description:
        for label, line in outline(held.description):
            fields.setdefault(label, []).append(line)
    return {name: list(filter(None, lines)) for name, lines in fields.items()}
