"""Decides how an edited work is stored, and keeps a stored kernel in step with it."""

from msgspec.structs import replace

from metadata.editing.merging import carry_over
from schemas.model.conversions.kernel_to_work import PART_ROLES, work_from_kernel
from schemas.model.conversions.work_to_kernel import kernel_of
from schemas.model.description import Description
from schemas.model.kernel import Creation, Kernel, Link
from schemas.model.work import Work

# The kind of a position, such as the volume: its identifier's type and its user-defined type.
_Kind = tuple[str, str]


def with_work(description: Description, work: Work) -> Description:
    """Return the description with an edited work.

    A stored kernel is kept, with only the edited facts changed in it. The work is stored beside it
    if the kernel cannot hold all of it.
    """
    if work == description.work:
        return description
    if description.stored_kernel is None:
        fallback_name = "" if work.titles else description.fallback_name
        return replace(description, stored_work=work, fallback_name=fallback_name)
    kernel = _edited_kernel(description.stored_kernel, description.work, work)
    stored_work = None if work_from_kernel(kernel) == work else work
    return Description(kernel, parts=description.parts, stored_work=stored_work)


def _edited_kernel(stored: Kernel, old: Work, new: Work) -> Kernel:
    stand_in = stored.names[0].value
    before, after = kernel_of(old, stand_in), kernel_of(new, stand_in)
    if not isinstance(stored, Creation):
        return replace(stored, names=carry_over(before.names, after.names, stored.names))
    # The depositor's word on what kind of thing it is does not follow from its type.
    after = replace(
        after,
        structural_type=before.structural_type,
        modes=before.modes,
        characters=before.characters,
    )
    # A kernel may state a position on any of its links, so it is changed on the one that has it.
    was, now = _positions(before), _positions(after)
    changed = {
        kind: now.get(kind, "") for kind in _positions(stored) if was.get(kind) != now.get(kind)
    }
    edited = carry_over(_with_positions(before, changed), after, _with_positions(stored, changed))
    return replace(edited, agents=edited.agents or after.agents)


def _positions(kernel: Creation) -> dict[_Kind, str]:
    """Return the volume, issue and pages. Of two of one kind, the first counts."""
    positions: dict[_Kind, str] = {}
    for link in kernel.links:
        if link.role in PART_ROLES:
            for step in link.sequence:
                positions.setdefault((step.type, step.user_type), step.value)
    return positions


def _with_positions(kernel: Creation, values: dict[_Kind, str]) -> Creation:
    """Return the kernel with the first position of each kind changed, or removed if it is empty."""
    remaining = dict(values)

    def changed(link: Link) -> Link:
        steps = []
        for step in link.sequence:
            kind = (step.type, step.user_type)
            if kind not in remaining:
                steps.append(step)
            elif remaining[kind]:
                steps.append(replace(step, value=remaining.pop(kind)))
        return replace(link, sequence=tuple(steps))

    links = [changed(link) if link.role in PART_ROLES else link for link in kernel.links]
    return replace(kernel, links=tuple(links))
