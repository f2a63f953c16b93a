"""Finds which items of an edited list stand for which items of the original, in linear time."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar

from metadata.index.words import words

T = TypeVar("T")

# An unpaired item is compared with this many unpaired items on each side of its own place.
_NEIGHBOURS = 10
_COMPARED_CHARACTERS = 200
# The share of letter pairs that two texts must have in common to count as one text, corrected.
_LEAST_SIMILARITY = 0.45


class Alignment(Generic[T]):
    """Pairs the items of two lists. Equal items are paired first; each method pairs more."""

    def __init__(self, old: Sequence[T], new: Sequence[T]) -> None:
        self._old, self._new = old, new
        # For each paired position in the new list, the position in the old one.
        self.pairs: dict[int, int] = {}
        # Of equal items that have become more or fewer, those that kept their place stay paired.
        # Otherwise correcting the first of two namesakes would swap them.
        counts = Counter(map(_contents, old))
        counts.subtract(map(_contents, new))
        for position, origin in self._unmoved().items():
            if counts[_contents(new[position])]:
                self.pairs[position] = origin
        self.by_key(_contents)

    def by_key(self, key: Callable[[T], Hashable]) -> "Alignment[T]":
        """Pair the items that have the same key, in their order. An empty key pairs nothing."""
        old_left, new_left = self._unpaired()
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for position in old_left:
            if found := key(self._old[position]):
                waiting[found].append(position)
        for position in new_left:
            if candidates := waiting.get(key(self._new[position])):
                self.pairs[position] = candidates.popleft()
        return self

    def by_similarity(self, text: Callable[[T], str]) -> "Alignment[T]":
        """Pair the items whose texts look alike, the most alike first."""
        old_left, new_left = self._unpaired()
        old_letters = [_letter_pairs(text(self._old[position])) for position in old_left]
        scored = []
        for place, position in enumerate(new_left):
            letters = _letter_pairs(text(self._new[position]))
            centre = place * len(old_left) // len(new_left)
            nearby = range(max(centre - _NEIGHBOURS, 0), min(centre + _NEIGHBOURS, len(old_left)))
            for other in nearby:
                similarity = _similarity(letters, old_letters[other])
                if similarity >= _LEAST_SIMILARITY:
                    scored.append((-similarity, abs(other - centre), position, old_left[other]))
        taken = set()
        for _, _, position, old_position in sorted(scored):
            if position not in self.pairs and old_position not in taken:
                self.pairs[position] = old_position
                taken.add(old_position)
        return self

    def by_position(self) -> "Alignment[T]":
        """Pair what is left in its order, if both lists have as many items left."""
        old_left, new_left = self._unpaired()
        if len(old_left) == len(new_left):
            self.pairs.update(zip(new_left, old_left, strict=True))
        return self

    def _unmoved(self) -> dict[int, int]:
        """Return the pairs of equal items that are as far from the start or the end as they were."""
        old, new = self._old, self._new
        if len(old) == len(new):
            return {place: place for place, item in enumerate(new) if item == old[place]}
        pairs = {}
        shorter = min(len(old), len(new))
        start = 0
        while start < shorter and old[start] == new[start]:
            pairs[start] = start
            start += 1
        for from_end in range(1, shorter - start + 1):
            if old[-from_end] != new[-from_end]:
                break
            pairs[len(new) - from_end] = len(old) - from_end
        return pairs

    def _unpaired(self) -> tuple[list[int], list[int]]:
        taken = set(self.pairs.values())
        return (
            [position for position in range(len(self._old)) if position not in taken],
            [position for position in range(len(self._new)) if position not in self.pairs],
        )


def are_similar(first: str, second: str) -> bool:
    """Return whether one text could be a correction of the other."""
    return _similarity(_letter_pairs(first), _letter_pairs(second)) >= _LEAST_SIMILARITY


def _contents(item: object) -> Hashable:
    """Return a key that equal items share. Some hold a dict, and so have no hash of their own."""
    return repr(item)


def _letter_pairs(text: str) -> set[str]:
    padded = [f" {word} " for word in words(text[:_COMPARED_CHARACTERS])]
    return {word[start : start + 2] for word in padded for start in range(len(word) - 1)}


def _similarity(first: set[str], second: set[str]) -> float:
    """Return Dice's coefficient, from 0 to 1."""
    if not (first and second):
        return 0
    return 2 * len(first & second) / (len(first) + len(second))
