"""Reads ONIX's composites, the elements that group others, and notes what was never asked for.

We have no schema for ONIX. So an element is known if the reader takes it, and all the rest are
named in a warning. Elements are matched by their local names, in any order.
"""

from collections.abc import Iterator

from schemas.faults import join_words
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, line_of, local_name, text_of

_MOST_NAMED = 20
_LONGEST_NAME = 60


class Composite:
    """An element whose children are taken by name. One that stands for no element is empty."""

    def __init__(
        self, element: Element | None, checks: RecordChecks, parent: "Composite | None" = None
    ) -> None:
        self.checks = checks
        self._element = element
        self._parent = parent
        self._children: dict[str, list[Element]] = {}
        self._taken: set[Element] = set()
        self._opened: dict[Element, Composite] = {}
        if element is not None:
            for child in element:
                self._children.setdefault(local_name(child), []).append(child)

    def __bool__(self) -> bool:
        return self._element is not None

    def __contains__(self, name: str) -> bool:
        return name in self._children

    @property
    def element(self) -> Element:
        """The element itself, or for an absent one the nearest element round it."""
        if self._element is not None:
            return self._element
        assert self._parent is not None
        return self._parent.element

    def attribute(self, name: str) -> str:
        """Return one of the element's attributes; empty if it is absent."""
        return "" if self._element is None else self._element.get(name, "").strip()

    def all(self, name: str) -> list[Element]:
        """Take the children of this name."""
        found = self._children.get(name, [])
        self._taken.update(found)
        return found

    def first(self, name: str) -> Element | None:
        """Take the first child of this name, if there is one."""
        if name not in self._children:
            return None
        child = self._children[name][0]
        self._taken.add(child)
        return child

    def text(self, name: str) -> str:
        """Take the first child of this name, and return its text; empty if there is none."""
        return text_of(self.first(name))

    def texts(self, name: str) -> list[str]:
        """Take the children of this name, and return those of their texts that are not empty."""
        return list(filter(None, map(text_of, self.all(name))))

    def code(self, name: str) -> str:
        """Return a child's text as a code, with its leading zero if a spreadsheet has dropped it."""
        text = self.text(name).upper()
        return text.zfill(2) if text else ""

    def each(self, name: str) -> list["Composite"]:
        """Take the children of this name, as composites."""
        return [self._open(child) for child in self.all(name)]

    def within(self, name: str) -> "Composite":
        """Take the first child of this name, as a composite."""
        child = self.first(name)
        return Composite(None, self.checks, self) if child is None else self._open(child)

    def require(self, name: str, content: str) -> None:
        """Fail the record if there is no child of this name. `content` says what it should hold."""
        if self and name not in self:
            message = f"<{local_name(self.element)}> has no <{name}>; add one with {content}."
            self.checks.fail("missing-element", self.element, message)

    def ignore(self, *names: str) -> None:
        """Take children that are known, but that say nothing about the work."""
        for name in names:
            self.all(name)

    def skip(self, reason: str) -> None:
        """Leave out a composite that cannot be used, with a warning that gives the reason."""
        self.ignore(*self._children)
        message = f"<{local_name(self.element)}> is skipped, because {reason}."
        self.checks.warn("skipped-element", self.element, message)

    def untaken(self) -> Iterator[Element]:
        """Yield the elements in it that nothing has taken, in the order of the file."""
        if self._element is None:
            return
        for child in self._element:
            if child not in self._taken:
                yield child
            elif child in self._opened:
                yield from self._opened[child].untaken()

    def _open(self, child: Element) -> "Composite":
        if child not in self._opened:
            self._opened[child] = Composite(child, self.checks, self)
        return self._opened[child]


def skipped_message(elements: list[Element]) -> str:
    """Return the warning about elements that were not read. It names each kind once."""
    lines: dict[str, int | None] = {}
    for element in elements:
        lines.setdefault(local_name(element)[:_LONGEST_NAME], line_of(element))
    named = [f"<{name}> (line {line})" for name, line in lines.items()][:_MOST_NAMED]
    if len(lines) > _MOST_NAMED:
        named.append(f"{len(lines) - _MOST_NAMED} more")
    return (
        f"Skipped {join_words(named, 'and')}, which we do not read in this place or this often. "
        "Check the spelling and the place. The file itself is kept as you sent it."
    )
