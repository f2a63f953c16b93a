"""Terms, and the questions that can be asked of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

# Pairs of a vocabulary and one of its terms.
Mappings = tuple[tuple[str, str], ...]


def parse_mappings(text: str) -> Mappings:
    pairs = (word.partition(":") for word in text.split())
    return tuple((vocabulary, name) for vocabulary, _, name in pairs)


@dataclass(frozen=True)
class Term:
    value_list: str
    name: str
    definition: str
    parents: tuple[str, ...] = ()
    mappings: Mappings = ()
    # Added by this agency, and so unknown to the official schema.
    agency: bool = False
    inverse: str = ""


@dataclass(frozen=True)
class ValueList:
    name: str
    definition: str
    open: bool
    # The mappings of a term for which no ancestor has one.
    fallback: Mappings = ()
    terms: Mapping[str, Term] = field(default_factory=dict)


class Dictionary:
    def __init__(self, lists: Iterable[ValueList]) -> None:
        self.lists = {one.name: one for one in lists}
        self._sources: dict[tuple[str, str, str], str] = {}
        for term in self.terms():
            for vocabulary, name in term.mappings:
                self._sources.setdefault((term.value_list, vocabulary, name), term.name)

    def terms(self) -> list[Term]:
        return [term for one in self.lists.values() for term in one.terms.values()]

    def extended(self, added: Iterable[Term]) -> "Dictionary":
        """A term that a later release ships under the same name replaces the added one."""
        terms = {name: dict(one.terms) for name, one in self.lists.items()}
        for term in added:
            terms[term.value_list].setdefault(term.name, term)
        return Dictionary(replace(one, terms=terms[name]) for name, one in self.lists.items())

    def lineage(self, value_list: str, name: str) -> list[Term]:
        """The term, then its ancestors, nearest first. Empty for an unknown term."""
        terms = self.lists[value_list].terms
        found = [terms[name]] if name in terms else []
        for term in found:
            found += [terms[parent] for parent in term.parents if terms[parent] not in found]
        return found

    def with_narrower(self, value_list: str, name: str) -> set[str]:
        terms = self.lists[value_list].terms
        return {
            other for other in terms if any(t.name == name for t in self.lineage(value_list, other))
        }

    def official(self, value_list: str, name: str) -> str:
        """The nearest term that kernel 2.3 has."""
        return next((term.name for term in self.lineage(value_list, name) if not term.agency), name)

    def mapped(self, value_list: str, name: str, vocabulary: str) -> str:
        """The term in another vocabulary, or its nearest ancestor's; empty if there is none."""
        candidates = [term.mappings for term in self.lineage(value_list, name)]
        for mappings in (*candidates, self.lists[value_list].fallback):
            for other, mapped in mappings:
                if other == vocabulary:
                    return mapped
        return ""

    def from_mapping(self, value_list: str, vocabulary: str, name: str) -> str:
        """Our term for another vocabulary's; empty if there is none."""
        return self._sources.get((value_list, vocabulary, name), "")

    def inverse(self, relator: str) -> str:
        """What the other end would say: as narrow as there is a relator for."""
        return next(
            (term.inverse for term in self.lineage("relator", relator) if term.inverse),
            "IsRelatedTo",
        )
