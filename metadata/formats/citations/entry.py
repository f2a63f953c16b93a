"""Makes the CSL item that pandoc is given, and finishes the text that it returns.

The item is of bounded size, whatever the record's. What pandoc would change or misread is replaced
by a Unicode noncharacter, which no text should hold, and is put back afterwards.
"""

import re
from collections.abc import Sequence
from typing import Any

from metadata.formats import csl
from metadata.formats.citations import title_case
from metadata.formats.initials import spaced_initials
from metadata.formats.item import Item
from schemas.model.conversions.kernel_to_work import split_pages
from schemas.names import to_path
from schemas.text.rich.csl import WORD_JOINER

# No style that shortens a list of names keeps more than the first 99 and the last.
MOST_NAMES = 100
LONGEST_TEXT = 2_000
LONGEST_NAME_PART = 300

_DOI = "\ufdd0"
_HYPHEN = "\ufdd1"
_UNWANTED = re.compile(f"[{_DOI}{_HYPHEN}\0-\x08\x0b\x0c\x0e-\x1f]")
_TAG = re.compile(r"</?(?:i|b|sub|sup|span)\b[^<>]*>")
_DOI_IN_LINK = re.compile(f"(?<=doi\\.org/){_DOI}")
# The first page of an article that is numbered on its own, such as 041101-1.
_ARTICLE_PAGE = re.compile(r"\w+-1")
_EAST_ASIAN = re.compile("[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]+")
# Annotated styles would print these. The status is added after any style's own text.
_NOT_CITED = ("abstract", "keyword", "note", "status")
_TITLES = {"title", "original-title", "container-title", "collection-title"}


def fields_to_cite(item: Item, *, in_title_case: bool, names_director: bool) -> dict[str, Any]:
    """Return the record's CSL variables as pandoc needs them for a style."""
    variables = _with_author(item, csl.fields(item), names_director)
    fields = {name: _bounded(value) for name, value in variables.items() if name not in _NOT_CITED}
    fields |= {"id": "item", "DOI": _DOI, "URL": f"https://doi.org/{_DOI}"}
    # Pandoc takes any hyphen in these for a range, as in page B-17 or report TR-17-04.
    if "number" in fields:
        fields["number"] = fields["number"].replace("-", _HYPHEN)
    if _has_hyphen_in_a_page(item.facts.pages):
        fields["page"] = fields["page"].replace("-", _HYPHEN)
    for name in _repeated_by_stand_in_title(item):
        fields.pop(name, None)
    # With no author, the book's editors take that place, and APA then gives the book to these.
    if "author" not in fields and fields.keys() >= {"editor", "container-title"}:
        fields.pop("collection-editor", None)
    if in_title_case:
        for name in _TITLES & fields.keys():
            fields[name] = title_case.protect(fields[name])
    return fields


def finish(text: str, doi: str) -> str:
    """Return pandoc's text with the hyphens and the DOI, which is percent-encoded in a link."""
    text = text.replace(_HYPHEN, "-").replace(f"<{WORD_JOINER}", "<")
    pieces = (piece.replace(_DOI, doi) for piece in _DOI_IN_LINK.split(text))
    return to_path(doi).join(pieces)


def _repeated_by_stand_in_title(item: Item) -> tuple[str, ...]:
    """Return the variables to leave out for a work that has no title, so that none is said twice."""
    work = item.facts.work
    if work.titles or not item.facts.container_title:
        return ()
    if item.facts.plain_title == item.doi:
        return ("title",)
    if work.genre in ("journal-issue", "journal-volume") and not work.descriptions:
        return ("container-title", "container-title-short", "volume", "issue")
    return ()


def _with_author(item: Item, fields: dict[str, object], names_director: bool) -> dict[str, object]:
    """Return the variables with whoever stands for the author, such as a performer, as the author.

    Few styles would print them otherwise, and some would cite a film by its composer.
    """
    fields.pop("composer", None)
    creators = item.facts.authors
    if creators and "author" not in fields:
        own_variables = csl.variables_of(creators[0], item)
        if not (names_director and "director" in own_variables):
            fields = {name: value for name, value in fields.items() if name not in own_variables}
            fields["author"] = csl.names_of(creators)
    return fields


def _has_hyphen_in_a_page(pages: Sequence[str]) -> bool:
    """Return True for `B-17`, and False for a whole range that was deposited as the first page."""
    if len(pages) == 1 and split_pages(pages[0])[1] and not _ARTICLE_PAGE.fullmatch(pages[0]):
        return False
    return any("-" in page for page in pages)


def _bounded(value: Any) -> Any:
    if isinstance(value, str):
        return _shortened(value, LONGEST_TEXT)
    if isinstance(value, list):
        return _names(value)
    if "literal" in value:
        return {"literal": _shortened(value["literal"], LONGEST_NAME_PART)}
    return value


def _names(names: list[dict[str, str]]) -> list[dict[str, str]]:
    """Return the names. In a very long list, an ellipsis stands for those before the last."""
    if len(names) > MOST_NAMES + 2:
        names = [*names[:MOST_NAMES], {"literal": "…"}, names[-1]]
    return [
        {
            part: _shortened(text, LONGEST_NAME_PART)
            for part, text in _ready_to_abbreviate(name).items()
            if text and part != "ORCID"
        }
        for name in names
    ]


def _ready_to_abbreviate(name: dict[str, str]) -> dict[str, str]:
    """Return a name from which pandoc loses no initial, and takes none if its script has none."""
    family, given = name.get("family", ""), name.get("given", "")
    if not given:
        return name
    if _EAST_ASIAN.fullmatch(family + given):
        return {**name, "family": family + given, "given": ""}
    return {**name, "given": spaced_initials(given, family)}


def _shortened(text: str, limit: int) -> str:
    if len(text) > limit:
        # Without its tags, so that none is left open.
        text = _TAG.sub("", text)
    if len(text) > limit:
        text = text[:limit].rstrip() + "…"
    return _UNWANTED.sub("\ufffd", text)
