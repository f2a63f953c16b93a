"""Writes a row's facts into a stored record, and keeps all else that it holds. Pure functions."""

from msgspec.structs import replace

from metadata import editing
from metadata.editing import placement
from metadata.editing.storing import with_work
from metadata.tables.funding import with_funding
from metadata.tables.people import with_people
from schemas.model.bibliographic import language_of, main_abstract
from schemas.model.conversions.kernel_to_work import split_pages
from schemas.model.description import Description
from schemas.model.parts import Licence, Parts
from schemas.model.rows import StatedFacts
from schemas.model.work import Subject, Text, Work
from schemas.text.rich import RichText, to_plain
from schemas.text.rich.markup import has_markup
from schemas.validation.identifiers import comparable

SOURCE = "table"

# Licences for text mining are no part of what a reader may do, so a cell does not replace them.
_MINING = ("tdm", "stm-asf")


def blank(facts: StatedFacts, registrant: str) -> Description:
    """Return what a new work is made from. With no type stated, its other cells suggest one."""
    if facts.journal:
        kind = "JournalArticle"
    elif facts.book:
        kind = "BookChapter"
    else:
        kind = "Book" if facts.isbn else "OtherResource"
    return Description(stored_work=Work(facts.type or kind, SOURCE, registrant=registrant))


def with_facts(description: Description, facts: StatedFacts) -> Description:
    """Return the description with a row's facts. Raises RuleError.

    A cell that says what the record already shows changes nothing, so a title keeps its markup.
    """
    description = with_work(description, _with_titles(description.work, facts))
    description = editing.with_changes(description, _changed_fields(description, facts))
    work = with_people(description.work, facts.authors, facts.editors)
    if facts.abstract is not None:
        work = _with_abstract(work, facts.abstract)
    if facts.keywords is not None:
        work = _with_keywords(work, facts.keywords)
    if facts.language is not None and facts.language != language_of(work):
        work = replace(work, language=facts.language)
    parts = with_funding(description.parts, facts.funder, facts.award)
    if facts.licence is not None:
        parts = _with_licences(parts, facts.licence)
    return replace(with_work(description, work), parts=parts)


def _with_titles(work: Work, facts: StatedFacts) -> Work:
    stored = work.main_title
    if facts.title and not (stored and _says_the_same(facts.title, stored.text)):
        work = placement.with_main_title(work, text=facts.title)
    stored = work.main_title
    if (
        stored
        and facts.subtitle is not None
        and not _says_the_same(facts.subtitle, stored.subtitle)
    ):
        work = placement.with_main_title(work, subtitle=facts.subtitle)
    return work


def _says_the_same(typed: RichText, stored: RichText) -> bool:
    """Return whether a text is the stored one, with its markup or with none but paragraphs."""
    has_faces = has_markup(RichText(typed.replace("<p>", "").replace("</p>", "")))
    return typed == stored or (not has_faces and to_plain(typed) == to_plain(stored))


def _changed_fields(description: Description, facts: StatedFacts) -> dict[str, str]:
    """Return those of the facts that a form's fields also state, and that differ from the record's."""
    shown = editing.fields_of(description)
    typed = {
        "type": facts.type,
        "date": facts.date,
        "publisher": facts.publisher,
        "container": _container_title(facts, shown["title"]),
        "volume": facts.volume,
        "issue": facts.issue,
        "article_number": facts.article_number,
    }
    changes = {name: text for name, text in typed.items() if text not in (None, shown[name])}
    if facts.pages is not None and split_pages(facts.pages) != split_pages(shown["pages"]):
        changes["pages"] = facts.pages
    for name, numbers in (("issn", facts.issn), ("isbn", facts.isbn)):
        stored = set(map(comparable, editing.split_numbers(shown[name])))
        if numbers is not None and set(map(comparable, numbers)) != stored:
            changes[name] = "; ".join(numbers)
    return {name: text or "" for name, text in changes.items()}


def _container_title(facts: StatedFacts, title: str) -> str | None:
    """Return the journal or the book. A table of chapters may name the book in the book's row too."""
    if facts.book == title and facts.type in ("Book", "ConferenceProceedings"):
        return None
    return facts.journal or (facts.journal if facts.book is None else facts.book)


def _with_abstract(work: Work, text: RichText) -> Work:
    """Return the work with another main abstract. Those in other languages stay."""
    shown = main_abstract(work)
    if shown is None:
        added = [Text(text, "abstract")] if text else []
        return replace(work, descriptions=(*added, *work.descriptions))
    if _says_the_same(text, shown.text):
        return work
    edited = replace(shown, text=text, stated_html="")
    texts = (edited if one is shown else one for one in work.descriptions)
    return replace(work, descriptions=tuple(one for one in texts if one is not edited or text))


def _with_keywords(work: Work, keywords: tuple[str, ...]) -> Work:
    """Return the work with these keywords. The terms of a classification stay."""
    classified = [one for one in work.subjects if one.scheme or one.uri or one.code]
    stored = {one.text: one for one in work.subjects}
    subjects = dict.fromkeys(
        [*(stored.get(word) or Subject(word) for word in keywords), *classified]
    )
    if subjects.keys() == set(work.subjects):
        return work
    return replace(work, subjects=tuple(subjects))


def _with_licences(parts: Parts, urls: tuple[str, ...]) -> Parts:
    """Return the parts with these licences. One that is there already keeps its dates."""
    wanted = {_licence_key(url): url for url in urls}
    stored = parts.licences or ()
    kept = [
        one
        for one in stored
        if not one.url or one.applies_to in _MINING or _licence_key(one.url) in wanted
    ]
    present = {_licence_key(one.url) for one in kept}
    licences = (*(Licence(url) for key, url in wanted.items() if key not in present), *kept)
    return parts if licences == stored else replace(parts, licences=licences)


def _licence_key(url: str) -> str:
    return url.partition("://")[2].removesuffix("legalcode").rstrip("/").lower()
