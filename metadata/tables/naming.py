"""Generates the name of a row whose DOI is a bare prefix.

The suffix follows from the row's URL and title, and is not random. So a preview, a retry, and a
file that is corrected and sent again all come to the same name, and register no work twice.
"""

from collections.abc import Iterator, Sequence
from hashlib import sha256
from itertools import count

from django.db.models import Q
from msgspec import Struct
from msgspec.structs import replace

from metadata.drafts import suffixes
from metadata.drafts.models import Draft
from metadata.history import snapshots
from metadata.matching import candidates
from metadata.models import Version
from metadata.writer import store
from ra.handles.values import first_url
from schemas.faults import Fault, quoted
from schemas.model.bibliographic import bibliographic
from schemas.model.description import Description
from schemas.model.records import Rejected
from schemas.model.rows import TableRow
from schemas.names import key_of
from schemas.text.rich import NO_TEXT, to_plain


class _Holder(Struct, frozen=True):
    """What has a name already. All is empty for a draft, and for what is not the member's."""

    # The URL with which it was registered, and its title then and now.
    url: str = ""
    titles: tuple[str, ...] = ()
    volume: str = ""
    issue: str = ""
    is_in_this_file: bool = False


class Namer:
    """Names the rows of one file of one member. It writes nothing."""

    def __init__(self, member_id: int, prefixes: Sequence[str]) -> None:
        self._member_id, self._prefixes = member_id, prefixes
        # What earlier rows were given, which a dry run does not store.
        self._given: dict[str, _Holder] = {}

    def named(self, rows: Sequence[TableRow]) -> list[TableRow | Rejected]:
        """Return the rows, each with a name in place of its prefix, or else rejected."""
        rows = [replace(row, doi=self._own_prefix(row.doi)) for row in rows]
        results: list[TableRow | Rejected | None] = [self._rejection(row) for row in rows]
        waiting = {at: _names_for(row) for at, row in enumerate(rows) if results[at] is None}
        while waiting:
            tried = {at: next(names) for at, names in waiting.items()}
            holders = self._holders(set(map(key_of, tried.values())))
            for at, name in tried.items():
                row = rows[at]
                holder = self._given.get(key_of(name)) or holders.get(key_of(name))
                if holder is None:
                    given = _Holder(row.facts.url or "", (_title_of(row),), is_in_this_file=True)
                    self._given[key_of(name)] = given
                    results[at] = replace(row, doi=name)
                elif holder.url == row.facts.url and _title_of(row) in holder.titles:
                    results[at] = _sent_again(row, name, holder)
                else:
                    rows[at] = _with_warning(row, name, holder)
            waiting = {at: names for at, names in waiting.items() if results[at] is None}
        return [result for result in results if result is not None]

    def _own_prefix(self, typed: str) -> str:
        """Return the member's prefix that was typed. A spreadsheet makes 10.555 of 10.5550."""
        shortened = [prefix for prefix in self._prefixes if prefix.rstrip("0") == typed]
        return shortened[0] if len(shortened) == 1 and typed not in self._prefixes else typed

    def _rejection(self, row: TableRow) -> Rejected | None:
        if row.doi not in self._prefixes:
            message = f"User not allowed to add records for prefix: {row.doi}\nUse one of your own."
            fault = Fault("foreign-prefix", message, row.line, "DOI")
        elif not (row.facts.url and row.facts.title):
            message = "The row asks for a new DOI, so it needs both a URL and a Title."
            fault = Fault("missing-cell", message, row.line, "Title" if row.facts.url else "URL")
        else:
            return None
        return Rejected(row.doi, (fault,))

    def _holders(self, keys: set[str]) -> dict[str, _Holder]:
        """Return what holds each of these keys, for those that are taken."""
        stored = store.load(keys)
        drafts = Draft.objects.filter(key__in=keys).values_list("key", flat=True)
        holders = dict.fromkeys([*drafts, *candidates.named(keys), *stored], _Holder())
        own = Q(handle__key__in=stored, handle__owner_id=self._member_id)
        for key, packed in Version.objects.filter(own, number=1).values_list(
            "handle__key", "packed"
        ):
            first, current = snapshots.unpack(packed), stored[key].standing.description
            if first.description and current:
                cited = bibliographic(current.work)
                titles = (_stored_title(first.description), _stored_title(current))
                holders[key] = _Holder(first_url(first.values), titles, cited.volume, cited.issue)
        return holders


def _names_for(row: TableRow) -> Iterator[str]:
    """Yield the names to try. The first follows from the URL alone, so a corrected title finds it."""
    seed = f"{row.doi}\n{row.facts.url}"
    for attempt in count():
        yield f"{row.doi}/{suffixes.suffix_from(sha256(seed.encode()).digest())}"
        seed = f"{row.doi}\n{row.facts.url}\n{_title_of(row)}\n{attempt}"


def _sent_again(row: TableRow, name: str, holder: _Holder) -> TableRow | Rejected:
    """Return the row as an update of the name, unless it may be another issue's "Editorial"."""
    places = ((row.facts.volume, holder.volume), (row.facts.issue, holder.issue))
    if all(typed == stored for typed, stored in places if typed and stored):
        return replace(row, doi=name, warnings=_without_url_warning(row))
    message = (
        f"{name} has this URL and title, but another volume or issue. To correct it, write that "
        "DOI in this row. If this is another work, give it a URL or a whole DOI of its own."
    )
    return Rejected(row.doi, (Fault("bad-row", message, row.line, "DOI"),))


def _with_warning(row: TableRow, name: str, holder: _Holder) -> TableRow:
    """Return the row, with a warning if an earlier file registered its URL under another title."""
    if holder.url != row.facts.url or holder.is_in_this_file:
        return row
    message = (
        f"{name} was registered with this URL too, as {quoted(holder.titles[-1])}. "
        "If that is the same work, write that DOI in this row, and not your prefix."
    )
    return replace(row, warnings=(*row.warnings, Fault("shared-url", message, row.line, "DOI")))


def _without_url_warning(row: TableRow) -> tuple[Fault, ...]:
    return tuple(warning for warning in row.warnings if warning.code != "shared-url")


def _title_of(row: TableRow) -> str:
    return to_plain(row.facts.title or NO_TEXT).casefold()


def _stored_title(description: Description) -> str:
    return to_plain(bibliographic(description.work).title.text).casefold()
