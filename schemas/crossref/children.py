"""An element's children by name, whatever the schema version."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from schemas.xml.elements import Element, text_of

_NONE: list[Element] = []
# Four of Crossref's modules call their element <program>.
_PROGRAMS = {
    "fundref": "funding",
    "fundingdata": "funding",
    "AccessIndicators": "licences",
    "relations": "relations",
    "clinicaltrials": "trials",
}


@lru_cache(maxsize=2048)
def _name_of(tag: str) -> str:
    namespace, _, name = tag.rpartition("}")
    if name == "program":
        return next((f"{part}_program" for k, part in _PROGRAMS.items() if k in namespace), name)
    return name


# lxml also gives comments a tag, of another type, but the parser drops them.
name_of: Callable[[Any], str] = _name_of


class Children(dict[str, list[Element]]):
    __slots__ = ()

    def __init__(self, element: Element | None) -> None:
        if element is not None:
            for child in element:
                if (name := name_of(child.tag)) in self:
                    self[name].append(child)
                else:
                    self[name] = [child]

    def all(self, name: str) -> list[Element]:
        return self.get(name, _NONE)

    def first(self, name: str) -> Element | None:
        return self[name][0] if name in self else None

    def text(self, name: str) -> str:
        return text_of(self[name][0]) if name in self else ""

    def texts(self, name: str) -> list[str]:
        return list(filter(None, map(text_of, self[name]))) if name in self else []

    def within(self, name: str) -> "Children":
        return Children(self[name][0]) if name in self else NO_CHILDREN


NO_CHILDREN = Children(None)
