"""What one Crossref element says of itself, before its containers are taken into account."""

import re

from msgspec import Struct

from schemas.crossref.children import Children, name_of
from schemas.crossref.dates import Dates, issued, read_dates
from schemas.dictionary import shipped
from schemas.faults import Fault
from schemas.model.kernel import Identifier, Name
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, text_of

_PLAIN_TITLES = {
    "full_title": "PrincipalTitle",
    "proceedings_title": "PrincipalTitle",
    "abbrev_title": "AbbreviatedTitle",
}
_IDENTIFYING = frozenset(
    "issn isbn publisher_item item_number designators coden edition_number".split()
)
_LANGUAGE = re.compile(r"[a-zA-Z]{2,3}(?:-[a-zA-Z0-9]{1,8})*")
_PLACING = frozenset({"issue", "component_number", "pages"})
_ARTICLE_NUMBER_TYPES = {"articlenumber", "elocationid", "elocation"}


class Item(Struct, frozen=True):
    kind: str
    element: Element
    children: Children
    doi: str
    names: tuple[Name, ...]
    identifiers: tuple[Identifier, ...]
    article_number: str
    volume: str
    dates: Dates
    publisher: str
    publisher_place: str
    # Doubts about its ISSNs and ISBNs, which concern the works in it too.
    warnings: tuple[Fault, ...]
    # Its volume, issue, chapter, pages and article number.
    position: tuple[Identifier, ...] = ()
    # For an issue, the date by which its articles are cited.
    issue_date: str = ""


def read_item(element: Element, checks: RecordChecks) -> Item:
    children = Children(element)
    publisher = children.within("publisher")
    earlier, checks.warnings = checks.warnings, []
    identifiers, article_number = _identifiers(children, checks)
    warnings, checks.warnings = tuple(checks.warnings), earlier
    kind, dates = name_of(element.tag), read_dates(children)
    volume = children.text("volume") or children.within("journal_volume").text("volume")
    return Item(
        kind=kind,
        element=element,
        children=children,
        doi=children.within("doi_data").text("doi") or children.text("doi"),
        names=_names(children, language_of(element)),
        identifiers=identifiers,
        article_number=article_number,
        volume=volume,
        dates=dates,
        publisher=publisher.text("publisher_name")
        or children.within("standards_body").text("standards_body_name"),
        publisher_place=publisher.text("publisher_place"),
        warnings=warnings,
        position=_position(children, volume, article_number),
        issue_date=issued(dates)[1] if kind == "journal_issue" else "",
    )


def language_of(element: Element) -> str:
    """Empty unless it has the form that the kernel needs."""
    tag = element.get("language", "").strip()
    return tag if tag and _LANGUAGE.fullmatch(tag) else ""


def _names(children: Children, language: str) -> tuple[Name, ...]:
    found: list[Name] = []
    for titles in children.all("titles"):
        for element in titles:
            kind, text = name_of(element.tag), text_of(element)
            if kind == "subtitle" and found and not found[-1].subname:
                found[-1] = Name(found[-1].value, found[-1].type, found[-1].language, text)
            elif text and kind == "original_language_title":
                found.append(Name(text, "Title", language_of(element)))
            elif text:
                found.append(
                    Name(text, "Title") if found else Name(text, "PrincipalTitle", language)
                )
    for name, kind in _PLAIN_TITLES.items():
        for text in children.texts(name) if name in children else ():
            found.append(Name(text, "Title" if found and kind == "PrincipalTitle" else kind))
    return tuple(found)


def _identifiers(children: Children, checks: RecordChecks) -> tuple[tuple[Identifier, ...], str]:
    """The identifiers, and the article number that Crossref lists among them."""
    if _IDENTIFYING.isdisjoint(children):
        return (), ""
    found, article_number = [], ""
    for element in children.all("issn") + children.all("isbn"):
        scheme, value = name_of(element.tag).upper(), text_of(element)
        checks.check_digit(element, scheme, value)
        if scheme == "ISBN":
            scheme += "13" if sum(map(str.isalnum, value)) > 10 else "10"
        found.append(Identifier(scheme, value))
    local = children.within("publisher_item")
    for element in children.all("item_number") + local.all("item_number"):
        kind = element.get("item_number_type", "")
        if "".join(filter(str.isalpha, kind.lower())) in _ARTICLE_NUMBER_TYPES:
            article_number = article_number or text_of(element)
        else:
            found.append(_own(kind or "ItemNumber", text_of(element)))
    for element in local.all("identifier"):
        kind, value = element.get("id_type", "other").strip(), text_of(element)
        known = shipped().from_mapping("creationIdentifierType", "crossref", kind)
        found.append(Identifier(known, value) if known else _own(kind.upper(), value))
    for element in children.all("designators"):
        found += [_own("Designator", text_of(name)) for name in element.iter("{*}std_designator")]
    found += [_own("CODEN", value) for value in children.texts("coden")]
    found += [Identifier("EditionNumber", value) for value in children.texts("edition_number")]
    return tuple([identifier for identifier in found if identifier.value]), article_number


def _position(children: Children, volume: str, article_number: str) -> tuple[Identifier, ...]:
    if not (volume or article_number) and _PLACING.isdisjoint(children):
        return ()
    pages = children.within("pages")
    found = {
        "VolumeNumber": volume,
        "IssueNumber": children.text("issue"),
        "ChapterNumber": children.text("component_number"),
        "PageNumber": "-".join(pages.texts("first_page") + pages.texts("last_page")),
    }
    position = [Identifier(kind, value) for kind, value in found.items() if value]
    if article_number:
        position.append(_own("ArticleNumber", article_number))
    return tuple(position)


def _own(kind: str, value: str) -> Identifier:
    return Identifier("ProprietaryIdentifier", value, user_type=kind)
