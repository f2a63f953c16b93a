"""Reads the whole records that XML answers need, within bounds on memory and on size."""

from collections.abc import Callable, Collection, Iterator, Sequence

from lxml import etree

from metadata import costs
from metadata.formats import crossref
from metadata.models import Declaration
from schemas.crossref.writer import InexpressibleError

# The stored size of the records in the answers to one group of queries.
MOST_BYTES = 50_000_000
_TOO_LARGE = "The records are too large for one answer; ask for this one in another request."
_GONE = "The record is no longer public."
_READ_AT_ONCE = 25
_QUERY_RESULT = "http://www.crossref.org/qrschema/3.0"


class Written:
    """What a function writes of each of some records, or why it cannot."""

    def __init__(self, ids: Sequence[int], write: Callable[[Declaration], str]) -> None:
        """`ids` has a record as often as it is shown, since each time adds to the answer's size."""
        self._texts: dict[int, str] = {}
        self._problems: dict[int, str] = {}
        sizes = costs.record_sizes(ids) if ids else {}
        total = 0
        for id_ in ids:
            size = sizes.get(id_, 0)
            if total and total + size > MOST_BYTES:
                self._problems[id_] = _TOO_LARGE
            else:
                total += size
        costs.charge_bytes(total)
        for declaration in with_ids(set(ids).difference(self._problems)):
            try:
                self._texts[declaration.id] = write(declaration)
            except InexpressibleError as error:
                self._problems[declaration.id] = str(error)

    def text(self, id_: int) -> str:
        """Return what was written of a record; empty if there is a `problem`."""
        return self._texts.get(id_, "")

    def problem(self, id_: int) -> str:
        """Return why nothing was written of a record, as a sentence; empty if something was."""
        return "" if id_ in self._texts else self._problems.get(id_, _GONE)


def with_ids(ids: Collection[int]) -> Iterator[Declaration]:
    """Yield the public records with these ids. Only a few are in memory at a time."""
    ordered = sorted(ids)
    for start in range(0, len(ordered), _READ_AT_ONCE):
        found = Declaration.objects.filter(id__in=ordered[start : start + _READ_AT_ONCE])
        yield from found.select_related("handle__owner").defer("keys", "terms")


def unixref(declaration: Declaration) -> str:
    """Return the record's <doi_record>."""
    return etree.tostring(crossref.doi_record(declaration), encoding=str)


def unixsd(declaration: Declaration) -> str:
    """Return what follows the <doi> in the <query> that holds the record."""
    query = etree.Element(f"{{{_QUERY_RESULT}}}query", nsmap={None: _QUERY_RESULT})
    crossref.fill_query(query, declaration)
    return etree.tostring(query, encoding=str).partition("</doi>")[2].removesuffix("</query>")
