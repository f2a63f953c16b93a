"""An element's children by name, whatever the schema version."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from schemas.xml.elements import Element, text_of

_NO_ELEMENTS: list[Element] = []
# Four of Crossref's modules call their element <program>. A word in the namespace tells which.
_PROGRAMS = {
    "fundref": "funding",
    "fundingdata": "funding",
    "AccessIndicators": "licences",
    "relations": "relations",
    "clinicaltrials": "trials",
}


@lru_cache(maxsize=2048)
def _name_of(tag: str) -> str:
    """Return a tag without its namespace. A <program> gets a name such as `funding_program`."""
    namespace, _, name = tag.rpartition("}")
    if name == "program":
        for module, part in _PROGRAMS.items():
            if module in namespace:
                return f"{part}_program"
    return name


# lxml also gives comments a tag, of another type, but the parser drops them.
name_of: Callable[[Any], str] = _name_of


class Children(dict[str, list[Element]]):
    """An element's children, in order, under their `name_of`. None has no children."""

    __slots__ = ()

    def __init__(self, element: Element | None) -> None:
        if element is not None:
            for child in element[:]:  # A slice is quicker than lxml's iterator.
                if (name := name_of(child.tag)) in self:
                    self[name].append(child)
                else:
                    self[name] = [child]

    def all(self, name: str) -> list[Element]:
        """Return the children of this name. The caller must not change the list."""
        return self.get(name, _NO_ELEMENTS)

    def first(self, name: str) -> Element | None:
        """Return the first child of this name, if there is one."""
        return self[name][0] if name in self else None

    def text(self, name: str) -> str:
        """Return the text of the first child of this name; empty if there is none."""
        return text_of(self[name][0]) if name in self else ""

    def texts(self, name: str) -> list[str]:
        """Return the texts of the children of this name, except empty ones."""
        return list(filter(None, map(text_of, self[name]))) if name in self else []

    def within(self, name: str) -> "Children":
        """Return the children of the first child of this name."""
        return Children(self[name][0]) if name in self else NO_CHILDREN


NO_CHILDREN = Children(None)
