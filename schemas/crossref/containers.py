"""Finds what a work stands in: its issue and journal, its book and series, its parent."""

from itertools import islice

from schemas.crossref.children import name_of
from schemas.crossref.genres import OWNERS
from schemas.crossref.items import Item, read_item
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element

# These open their parent, and describe the whole that the elements after them belong to.
_HEADERS = frozenset(name for name in OWNERS if name.endswith("_metadata")) | {"journal_issue"}
_NESTED = ("series_metadata", "set_metadata", "publication")
_WITHOUT_HEADERS = frozenset({"doi_batch", "body", "component_list"})
_CACHED_ITEMS = 64


class Containers:
    def __init__(self, checks: RecordChecks) -> None:
        self._checks = checks
        self._items: dict[Element, Item] = {}

    def item(self, element: Element) -> Item:
        """Read once, though all the articles of an issue ask for the same journal."""
        item = self._items.pop(element, None) or read_item(element, self._checks)
        self._items[element] = item
        if len(self._items) > _CACHED_ITEMS:
            del self._items[next(iter(self._items))]
        return item

    def of(self, item: Item) -> list[Item]:
        """The containers, nearest first. A component has only its parent."""
        if item.kind in _NESTED:
            return []
        found = self._nested_in(item)
        for ancestor in item.element.iterancestors():
            kind = name_of(ancestor.tag)
            if item.kind == "component" and kind in OWNERS:
                return [self.item(ancestor)]
            if kind not in _WITHOUT_HEADERS:
                for header in reversed(self._headers_of(ancestor, item)):
                    found += [header, *self._nested_in(header)]
        return found[:1] if item.kind == "component" else found

    def _nested_in(self, item: Item) -> list[Item]:
        if item.children.keys().isdisjoint(_NESTED):
            return []
        return [self.item(item.children[name][0]) for name in _NESTED if name in item.children]

    def _headers_of(self, holder: Element, item: Item) -> list[Item]:
        headers = []
        for child in islice(holder, 3):
            if child is item.element:
                break
            if name_of(child.tag) in _HEADERS and child is not item.element.getparent():
                headers.append(self.item(child))
        return headers
