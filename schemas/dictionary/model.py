"""The terms of the data dictionary, and the questions that can be asked of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

# Pairs of a vocabulary and one of its terms.
Mappings = tuple[tuple[str, str], ...]
# How another vocabulary's term compares with ours.
Match = Literal["equivalent", "broader", "close"]


def parse_mappings(text: str) -> Mappings:
    """Return the pairs in a text such as `schema:Book csl:book`."""
    pairs = (word.partition(":") for word in text.split())
    return tuple((vocabulary, name) for vocabulary, _, name in pairs)


@dataclass(frozen=True)
class Term:
    """One element of the kernel, or one value that an element may have."""

    value_list: str
    name: str
    definition: str
    parents: tuple[str, ...] = ()
    mappings: Mappings = ()
    # Added by this agency, and so unknown to the official schema.
    agency: bool = False
    inverse: str = ""
    # The official value that stands for an agency's term, where no ancestor would do.
    declared_as: str = ""
    # Those of the mappings that mean the same, and those that mean more. The rest are close.
    equivalents: Mappings = ()
    broader: Mappings = ()
    # Other names that a deposit may use for it.
    synonyms: tuple[str, ...] = ()

    def with_mappings(self, close: str = "", equivalent: str = "", broader: str = "") -> "Term":
        """Return the term with further mappings. Each argument is a text for `parse_mappings`."""
        added = parse_mappings(f"{equivalent} {close} {broader}")
        return replace(
            self,
            mappings=tuple(dict.fromkeys(self.mappings + added)),
            equivalents=self.equivalents + parse_mappings(equivalent),
            broader=self.broader + parse_mappings(broader),
        )

    def matches(self) -> list[tuple[str, str, Match]]:
        """Return each mapping's vocabulary and term, and how that term compares with this one."""
        return [(*pair, self._match(pair)) for pair in self.mappings]

    def _match(self, pair: tuple[str, str]) -> Match:
        if pair in self.equivalents:
            return "equivalent"
        return "broader" if pair in self.broader else "close"


@dataclass(frozen=True)
class ValueList:
    """The values that one element may have. An agency may add terms to an open list."""

    name: str
    definition: str
    open: bool
    # The mappings of a term for which no ancestor has one.
    fallback: Mappings = ()
    terms: Mapping[str, Term] = field(default_factory=dict)


class Dictionary:
    """Every value list, by name."""

    def __init__(self, lists: Iterable[ValueList]) -> None:
        self.lists = {value_list.name: value_list for value_list in lists}
        self._lineages: dict[tuple[str, str], list[Term]] = {}
        self._mappings: dict[tuple[str, str], dict[str, str]] = {}
        self._sources: dict[tuple[str, str, str], str] = {}
        for term in self.terms():
            for vocabulary, name in term.mappings:
                self._sources.setdefault((term.value_list, vocabulary, name), term.name)

    def terms(self) -> list[Term]:
        """Return the terms of all the lists."""
        return [term for value_list in self.lists.values() for term in value_list.terms.values()]

    def extended(self, added: Iterable[Term]) -> "Dictionary":
        """Return a dictionary with further terms. A term that it has already stays as it is."""
        terms = {name: dict(value_list.terms) for name, value_list in self.lists.items()}
        for term in added:
            terms[term.value_list].setdefault(term.name, term)
        return Dictionary(
            replace(value_list, terms=terms[name]) for name, value_list in self.lists.items()
        )

    def lineage(self, value_list: str, name: str) -> list[Term]:
        """Return the term, then its ancestors, nearest first. It is empty for an unknown term."""
        terms = self.lists[value_list].terms
        if name not in terms:
            return []
        if (value_list, name) not in self._lineages:
            found = [terms[name]]
            for term in found:
                found += [terms[parent] for parent in term.parents if terms[parent] not in found]
            self._lineages[value_list, name] = found
        return list(self._lineages[value_list, name])

    def is_a(self, value_list: str, name: str, ancestor: str) -> bool:
        """Return whether a term is `ancestor`, or stands under it."""
        return any(term.name == ancestor for term in self.lineage(value_list, name))

    def with_narrower(self, value_list: str, name: str) -> set[str]:
        """Return the name of a term, and those of all the terms under it."""
        terms = self.lists[value_list].terms
        return {other for other in terms if self.is_a(value_list, other, name)}

    def official(self, value_list: str, name: str) -> str:
        """Return the value of kernel 2.3 that a declaration gives for a term."""
        for term in self.lineage(value_list, name):
            if not term.agency:
                return term.name
            if term.declared_as:
                return term.declared_as
        return name

    def mapped(self, value_list: str, name: str, vocabulary: str) -> str:
        """Return another vocabulary's name for a term, or for its nearest ancestor; else empty."""
        known = name if name in self.lists[value_list].terms else ""
        if (value_list, known) not in self._mappings:
            stated = [term.mappings for term in self.lineage(value_list, known)]
            pairs = [pair for some in (*stated, self.lists[value_list].fallback) for pair in some]
            self._mappings[value_list, known] = dict(reversed(pairs))
        return self._mappings[value_list, known].get(vocabulary, "")

    def from_mapping(self, value_list: str, vocabulary: str, name: str) -> str:
        """Return our term for another vocabulary's; empty if there is none."""
        return self._sources.get((value_list, vocabulary, name), "")

    def inverse(self, relator: str) -> str:
        """Return the narrowest relator that states a relation from its other end."""
        return next(
            (term.inverse for term in self.lineage("relator", relator) if term.inverse),
            "IsRelatedTo",
        )
