"""Splits many records into small groups, so that each step of the work is done for a whole group.

Taking one record through a hundred functions, and then the next, keeps none of those functions in
the processor's caches. Taking a group through one step at a time does the same work about a third
faster. The group must be small, or its data would no longer fit those caches.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")

GROUP_SIZE = 48


def in_groups(items: Iterable[Item], size: int = GROUP_SIZE) -> Iterator[list[Item]]:
    """Yield the items in order, as lists of `size`. The last list may be shorter."""
    remaining = iter(items)
    while group := list(islice(remaining, size)):
        yield group
