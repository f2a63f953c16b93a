"""Searches the registry. Results come newest first, are paged by id, and are never counted."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db import OperationalError, transaction
from psycopg.errors import QueryCanceled

from metadata import costs
from metadata.index import entries
from metadata.matching import candidates
from metadata.models import Declaration, Lookup
from ra.db import replica, sql
from ra.web.api import ProblemError
from schemas import names
from schemas.validation import identifiers

# If this many of the next records hold a page of matches, the terms are common and that is the
# quickest way. If not they are rare, and the index is. The planner often guesses this wrong.
_SCANNED_FIRST = 2_000
_MOST_WORDS = 30
_TERMS = "string_to_array(terms, ' ') COLLATE \"C\""
# An author's initial, which is not searched for: the `H.` in `Frank, H.`.
_INITIAL = re.compile(r"\b[A-Z]\.")
# A word that may be a year of publication as well as a word of a title: `1970`.
_YEAR = re.compile(r"1[4-9]\d\d|2[01]\d\d")
# What any identifier has, and most words lack: two digits in a row, a colon or a slash.
_IDENTIFIER_SIGN = re.compile(r"\d\d|[:/]")
_SHORTEST_IDENTIFIER = 8
# No record has this term, so a text without any word finds nothing.
_NO_WORD = "-"
_LAST_ID = 2**63 - 1


@dataclass
class Search:
    """The conditions of one search. A record must meet all that are set."""

    terms: list[str] = field(default_factory=list)
    # Each list is a choice, of which one term must hold.
    choices: list[list[str]] = field(default_factory=list)
    doi: str | None = None
    identifier: str | None = None
    changed_from: datetime | None = None
    changed_before: datetime | None = None

    def add_text(self, text: str) -> None:
        """Add what was typed in the search box: a DOI, another identifier, or words."""
        if names.looks_like_name(doi := names.as_typed(text)):
            self.doi = doi
        elif _is_known_identifier(text):
            self.identifier = text
        elif text.strip():
            found = entries.search_words(_INITIAL.sub(" ", text)) or entries.search_words(text)
            for word in found[:_MOST_WORDS] or [_NO_WORD]:
                if _YEAR.fullmatch(word):
                    self.choices.append([word, f"year:{word}"])
                else:
                    self.terms.append(word)

    def page(self, before: int | None, size: int) -> tuple[list[Declaration], int | None]:
        """Return the matches with ids below `before`, and the `before` of the next page, if any."""
        try:
            with transaction.atomic(replica.current()):
                sql.execute("SET LOCAL statement_timeout = '10s'")
                ids = self._ids(before or _LAST_ID, size + 1)
        except OperationalError as error:
            if not isinstance(error.__cause__, QueryCanceled):
                raise
            raise ProblemError(
                503, "too-broad", "The search took too long; add a word or a filter."
            ) from None
        costs.charge_cards(ids[:size])
        found = Declaration.objects.filter(id__in=ids[:size]).select_related(
            "handle__owner", "mirror"
        )
        records = list(found.defer("description", "keys", "terms").order_by("-id"))
        next_before = ids[size - 1] if len(ids) > size else None
        return records, next_before

    def _ids(self, before: int, wanted: int) -> list[int]:
        """Return the ids of up to `wanted` matches below `before`, highest first."""
        where, values = self._conditions()
        values |= {"before": before, "wanted": wanted}
        if self.identifier is not None:
            values["key"] = entries.identifier_key(self.identifier)
            statement = f"""
                SELECT d.id FROM metadata_lookup AS l, LATERAL (
                    SELECT id FROM metadata_declaration WHERE id = l.declaration_id AND {where} OFFSET 0) AS d
                WHERE l.key = %(key)s AND l.declaration_id < %(before)s
                ORDER BY l.declaration_id DESC LIMIT %(wanted)s"""
            return _select_ids(statement, values)
        if where == "true":
            return _select_ids(
                "SELECT id FROM metadata_declaration WHERE id < %(before)s ORDER BY id DESC LIMIT %(wanted)s",
                values,
            )
        newest = f"SELECT * FROM metadata_declaration WHERE id < %(before)s ORDER BY id DESC LIMIT {_SCANNED_FIRST}"
        ids = _select_ids(
            f"SELECT id FROM ({newest}) AS d WHERE {where} ORDER BY id DESC LIMIT %(wanted)s",
            values,
        )
        if len(ids) == wanted:
            return ids
        # The terms are rare. `OFFSET 0` makes PostgreSQL find them all before it sorts by id.
        matching = f"SELECT id FROM metadata_declaration WHERE {where} OFFSET 0"
        sql.execute("SET LOCAL enable_seqscan = off")
        ids = _select_ids(
            f"SELECT id FROM ({matching}) AS d WHERE id < %(before)s ORDER BY id DESC LIMIT %(wanted)s",
            values,
        )
        sql.execute("SET LOCAL enable_seqscan = on")
        return ids

    def _conditions(self) -> tuple[str, dict[str, Any]]:
        """Return the SQL condition for all but the identifier, and the values that it names."""
        values: dict[str, Any] = {
            "terms": self.terms,
            "from": self.changed_from,
            "until": self.changed_before,
        }
        conditions = [f"{_TERMS} @> %(terms)s::text[]"] if self.terms else []
        for number, choice in enumerate(self.choices):
            values[f"choice{number}"] = choice
            conditions.append(f"{_TERMS} && %(choice{number})s::text[]")
        if self.doi is not None:
            key = names.key_of(self.doi)
            values["id"] = candidates.named([key]).get(key, 0)  # No record has the id 0.
            conditions.append("id = %(id)s")
        if self.changed_from:
            conditions.append("changed_at >= %(from)s")
        if self.changed_before:
            conditions.append("changed_at < %(until)s")
        return " AND ".join(conditions) or "true", values


def check_digit_warning(identifier: str) -> str | None:
    """Return a warning if the identifier's check digit is wrong, and otherwise None."""
    scheme = identifiers.likely_scheme(identifier)
    if identifiers.fails_check(scheme, identifier):
        return f"Read as {scheme}, its check digit is wrong; look for a typing slip."
    return None


def _is_known_identifier(text: str) -> bool:
    """Return whether the text looks like an identifier, and some record holds it."""
    if len(text) < _SHORTEST_IDENTIFIER or not _IDENTIFIER_SIGN.search(text):
        return False
    return Lookup.objects.filter(key=entries.identifier_key(text)).exists()


def _select_ids(statement: str, values: dict[str, Any]) -> list[int]:
    return [found for (found,) in sql.execute(statement, values)]
