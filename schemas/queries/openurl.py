"""Reads the citation in an OpenURL, with the keys of version 0.1 or 1.0."""

import re
from collections.abc import Iterable
from dataclasses import replace

from schemas import names
from schemas.faults import quoted
from schemas.model.parts import Reference
from schemas.queries.query_batch import XmlQuery, xml_query
from schemas.text.lines import checked_line

# The genres in which `title` is that of a book. Otherwise it is a journal's.
_BOOK_GENRES = ("book", "bookitem", "report", "conference", "proceeding")
_FIRST_PAGE = re.compile(r"[^\s,–-]*")


def read(parameters: Iterable[tuple[str, str]], *, wants_all_hits: bool = False) -> XmlQuery:
    """Return the query that these parameters make. If they make none, it has a `problem`."""
    values: dict[str, str] = {}
    identifiers = []
    for name, written in parameters:
        key, value = name.removeprefix("rft."), checked_line(0, written).text.strip()
        if value and key in ("id", "rft_id", "doi"):
            identifiers.append(value)
        elif value:
            values.setdefault(key, value)
    doi = next(filter(names.looks_like_name, map(names.as_typed, identifiers)), "")
    for identifier in identifiers:
        if identifier.lower().startswith(("urn:isbn:", "urn:issn:")):
            values.setdefault(identifier[4:8].lower(), identifier[9:])
    if identifiers:
        advice = f"{quoted(identifiers[0])} is not a DOI, and no other identifier is looked up"
    else:
        advice = "The OpenURL names no work"
    problem = f"{advice}; give id=doi:10.5555/abc, or a citation with aulast, spage or atitle."
    query = xml_query(_reference(doi, values), problem, wants_all_hits=wants_all_hits)
    return replace(query, expanded=True)


def _reference(doi: str, values: dict[str, str]) -> Reference:
    def first(*keys: str) -> str:
        return next(filter(None, map(values.get, keys)), "")

    is_book = first("genre") in _BOOK_GENRES or first("rft_val_fmt").endswith(":book")
    container = first("jtitle", "btitle", "title", "stitle")
    is_book = not first("jtitle") and (is_book or bool(first("btitle", "isbn")))
    page = _FIRST_PAGE.match(first("spage", "pages", "artnum"))
    return Reference(
        "",
        doi,
        title=first("atitle"),
        author=first("aulast", "au", "aucorp"),
        journal="" if is_book else container,
        book=container if is_book else "",
        series=first("series"),
        issn=",".join(filter(None, (first("issn"), first("eissn")))),
        isbn=first("isbn"),
        volume=first("volume"),
        issue=first("issue"),
        page=page[0] if page else "",
        year=first("date", "year")[:4],
        edition=first("edition"),
    )
