"""The pieces of SQL that searches are made of. The declaration's table is always `d`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from metadata.index.terms import SEPARATOR, Section

# The expression that the GIN index is on.
INDEXED_TERMS = "string_to_array(d.terms, ' ') COLLATE \"C\""
# To look for a term in this is several times quicker than to make the array.
SPACED_TERMS = "(' ' || d.terms || ' ') COLLATE \"C\""

_FEW_TERMS = 8


class Access(Enum):
    """How an index finds the records that meet a condition. The likely quickest come first."""

    # A handful of ids.
    FEW = auto()
    # Several scans of the terms' index, which nothing else should be joined to.
    ALTERNATIVES = auto()
    # A list of ids, which may be long.
    IDS = auto()
    # The terms' index. One scan serves all the conditions of these two kinds.
    WORDS = auto()
    FACTS = auto()
    # The index on one column.
    RANGE = auto()
    NONE = auto()


@dataclass(frozen=True)
class Condition:
    """What a record must meet."""

    # The quickest SQL for a row that has been read.
    test: str
    access: Access = Access.NONE
    # The same in the form that an index serves.
    indexed: str = ""
    # For `Access.RANGE`: the column.
    column: str = ""


NEVER = Condition("false", Access.FEW, "false")


class Parameters(dict[str, Any]):
    """The values that the statements of one search name."""

    def add(self, value: Any, sql_type: str) -> str:
        """Keep a value, and return the SQL that stands for it."""
        name = f"p{len(self)}"
        self[name] = value
        return f"%({name})s::{sql_type}"

    def texts(self, values: Iterable[str]) -> str:
        """Keep a list of texts, and return the SQL that stands for it."""
        return self.add(list(values), "text[]")


def any_term(terms: Sequence[str], parameters: Parameters, access: Access) -> Condition:
    """Return the condition that a record has one of these terms."""
    if not terms:
        return NEVER
    indexed = f"{INDEXED_TERMS} && {parameters.texts(terms)}"
    return Condition(holds_any(SPACED_TERMS, terms, parameters), access, indexed)


def with_ids(ids: Sequence[int], parameters: Parameters) -> Condition:
    """Return the condition that a record is one of these few."""
    test = f"d.id = ANY({parameters.add(list(ids), 'bigint[]')})"
    return Condition(test, Access.FEW, test)


def among(id_query: str) -> Condition:
    """Return the condition that a record is among those whose ids a query selects."""
    return Condition(f"d.id IN ({id_query})", Access.IDS, f"d.id = ANY(ARRAY({id_query}))")


def holds_any(spaced: str, terms: Iterable[str], parameters: Parameters) -> str:
    """Return the SQL for whether a text, which has a space at each end, holds one of the terms."""
    wanted = [f" {term} " for term in terms]
    if 0 < len(wanted) <= _FEW_TERMS:
        tests = (f"strpos({spaced}, {parameters.add(term, 'text')}) > 0" for term in wanted)
        return f"({' OR '.join(tests)})"
    listed = f"unnest({parameters.texts(wanted)}) AS term"
    return f"EXISTS (SELECT FROM {listed} WHERE strpos({spaced}, term) > 0)"


def section(one: Section) -> str:
    """Return the SQL for one section of a record's terms."""
    return f"split_part(d.terms, '{SEPARATOR}', {one.value})"


def spaced_sections(sections: Sequence[Section]) -> str:
    """Return the SQL for the words of these sections, with a space at each end.

    A record that has yet to be indexed in sections gives all its terms, so that it is still found.
    """
    joined = " || ' ' || ".join(map(section, sections))
    # Only the terms that are in sections have a genre. It is near their start, so is quickly found.
    words = f"CASE WHEN strpos(d.terms, ' genre:') > 0 THEN {joined} ELSE d.terms END"
    return f"(' ' || {words} || ' ') COLLATE \"C\""
