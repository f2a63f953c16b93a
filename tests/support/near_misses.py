"""Real references with one thing changed, so that each cites a work that is not registered."""

import random
import re

from schemas.names import key_of

# A later part, in each way that titles give one.
_PARTS = [": Part II", ". Part 3", ". IV", ", part two", ": second report", " (Pt. 2)", ": Part B"]
_NUMBER = re.compile(r"\d+")


def of(queries, works):
    """Return the near misses, each with its `change`. One of the kind `titled` has only a title.

    A year moves by two to five, since one off is accepted. A volume moves by one to three, and the
    pages by up to forty, to beyond the work's own. Only a number in which the reference agrees
    with its work is changed, and never to one that a registered work has.
    """
    generator = random.Random(0)
    by_doi = {key_of(work["doi"]): work for work in works}
    taken = {(work["journal"], work["volume"], _page(work)) for work in works}
    misses = []
    for query in queries:
        if not query["in_corpus"]:
            continue
        work = by_doi[key_of(query["doi"])]
        changed = {
            change: cited
            for change, (cited, volume, page) in _changes(query, work, generator).items()
            if change == "year" or (work["journal"], volume, page) not in taken
        }
        title = work["title"].rstrip(".")
        changed["part"] = _retitled(query, title, title + generator.choice(_PARTS))
        if _NUMBER.search(title):
            changed["number in the title"] = _retitled(query, title, _moved(title, 1))
        for change, cited in changed.items():
            if cited:
                misses.append(cited | {"change": change, "doi": None, "in_corpus": False})
    return misses


def _page(work):
    return work["first_page"] or work["article_number"]


def _moved(text, by):
    """Add to the last number in the text, and keep its width: `e01833` becomes `e01840`."""
    *_, found = _NUMBER.finditer(text)
    return f"{text[: found.start()]}{int(found[0]) + by:0{len(found[0])}}{text[found.end() :]}"


def _changes(query, work, generator):
    """For each change: the new reference or None, and the volume and page that it then has."""
    year, volume, page = str(work["year"] or ""), work["volume"] or "", _page(work) or ""
    changes = {}
    if year:
        other = _moved(year, generator.choice((-5, -3, -2, 2, 3, 5)))
        changes["year"] = (_replaced(query, "year", year, other), volume, page)
    if volume.isdigit() and volume != year:
        other = _moved(volume, generator.randint(1, 3))
        changes["volume"] = (_replaced(query, "volume", volume, other), other, page)
    if _NUMBER.search(page):
        by = _length(work) + generator.randint(1, 40)
        changes["page"] = (_with_pages_moved(query, page, by), volume, _moved(page, by))
    return changes


def _length(work):
    first, last = work["first_page"] or "", work["last_page"] or ""
    if not (first.isdigit() and last.isdigit()):
        return 0
    return max(0, int(_in_full(first, last)) - int(first))


def _in_full(first, last):
    return first[: max(0, len(first) - len(last))] + last


def _replaced(query, field, old, new):
    """Return the reference with another value; None unless it gives the old one, just once."""
    if query["kind"] != "text":
        return query | {field: new} if query[field] == old else None
    text, count = re.subn(rf"(?<!\w){old}(?!\d)", new, query["text"])
    return query | {"text": text} if count == 1 else None


def _with_pages_moved(query, page, by):
    if query["kind"] != "text":
        return _replaced(query, "page", page, _moved(page, by))

    def moved(found):
        if not found[2]:
            return _moved(page, by)
        return _moved(page, by) + found[1] + _moved(_in_full(page, found[2]), by)

    pages = rf"(?<!\w){re.escape(page)}(?:( ?[-–] ?)([A-Za-z]?\d+))?(?!\w)"
    text, count = re.subn(pages, moved, query["text"])
    return query | {"text": text} if count == 1 else None


def _retitled(query, old, new):
    """Return the reference with another title; None unless it gives the work's own.

    A text keeps its volume and pages, so that the title alone contradicts the work.
    """
    if query["kind"] != "text":
        is_same = (query["title"] or "").rstrip(".").lower() == old.lower()
        return query | {"kind": "titled", "title": new} if is_same and query["author"] else None
    text, count = re.subn(re.escape(old), lambda _: new, query["text"], flags=re.I)
    return query | {"text": text} if count == 1 else None
