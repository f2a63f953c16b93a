"""Writes the children of a work's element. Each step adds one kind of child, if the work has it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from schemas.crossref.dates import DATE_KINDS, QUARTERS, SEASONS
from schemas.crossref.identifiers import DESIGNATOR_KINDS
from schemas.crossref.texts import XML_LANG
from schemas.crossref.works import TEXT_FIELDS
from schemas.crossref.writer import parts, people
from schemas.crossref.writer.builder import (
    DOI,
    Context,
    InexpressibleError,
    Registered,
    add,
    add_if,
    add_marked_up,
    language_code,
)
from schemas.model.work import Date, Work
from schemas.text import rich
from schemas.text.rich.xml import JATS
from schemas.xml.elements import Element, local_name

_IDENTIFIER_TYPES = {
    name.upper(): name
    for name in """pii sici doi dai Z39.23 ISO-std-ref std-designation report-number pmid
        other""".split()
}
_DESIGNATOR_ELEMENTS = {kind: tag for tag, kind in DESIGNATOR_KINDS.items()}
_WHOLE_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_SCHEME_AND_HOST = re.compile(r"\w+://[^/?#]*")
_YEARS = range(1400, 2201)
_LONGEST_URL = 2_048


@dataclass(frozen=True)
class Target:
    """The element that is being filled, and the record that it is filled from."""

    element: Element
    record: Registered
    context: Context

    @property
    def work(self) -> Work:
        return self.record.work


def _titles(target: Target) -> None:
    """Only an article may have several groups. Each has a title, and may have its original."""
    groups: list[Element] = []
    main = target.work.main_title
    for title in sorted(target.work.titles, key=lambda title: title is not main):
        if title.kind == "original":
            if not groups:
                groups.append(add(target.element, "titles"))
                add(groups[-1], "title")
            elif groups[-1].find("{*}original_language_title") is not None:
                continue
            language = language_code(title.language)
            add_marked_up(groups[-1], "original_language_title", title.text, language=language)
        elif not groups or (local_name(target.element) == "journal_article" and len(groups) < 20):
            groups.append(add(target.element, "titles"))
            add_marked_up(groups[-1], "title", title.text)
        else:
            continue
        if title.subtitle:
            add_marked_up(groups[-1], "subtitle", title.subtitle)


def _required_titles(target: Target) -> None:
    _titles(target)
    if not target.work.titles:
        add(add(target.element, "titles"), "title")


def _journal_titles(target: Target) -> None:
    titles = [(title.kind == "abbreviated", title) for title in target.work.titles]
    if all(is_short for is_short, _ in titles):
        titles = [(False, title) for _, title in titles]
    for tag, wanted in (("full_title", False), ("abbrev_title", True)):
        for title in [title for is_short, title in titles if is_short == wanted][:10]:
            add(target.element, tag, rich.to_plain(title.text))


def _proceedings_title(target: Target) -> None:
    if title := target.work.main_title:
        add(target.element, "proceedings_title", rich.to_plain(title.text))


def _abstracts(target: Target) -> None:
    for text in target.work.descriptions:
        if text.kind == "abstract":
            attributes = {"abstract-type": text.subtype, XML_LANG: text.language}
            rich.append_jats(add(target.element, f"{{{JATS}}}abstract", **attributes), text.text)


def _passage(tag: str, kinds: tuple[str, ...], target: Target) -> None:
    for text in [text for text in target.work.descriptions if text.kind in kinds][:1]:
        element = add(target.element, tag, language=language_code(text.language))
        allowed = frozenset("biua") if tag == "intent_statement" else None
        rich.append_face_markup(element, text.text, allowed)


def dates_for(work: Work, tag: str) -> list[Date]:
    """Return the work's dates that this element states, and that the schema's years allow."""
    return [date for date in work.dates if date.kind == DATE_KINDS[tag] and date.year in _YEARS]


def add_date(parent: Element, tag: str, date: Date) -> None:
    year, month, day = [*date.parts, 0, 0][:3]
    if date.season or date.quarter:
        month = SEASONS + date.season if date.season else QUARTERS + date.quarter
    holder = add(parent, tag, media_type="" if tag == "review_date" else date.medium)
    add_if(holder, "month", f"{month:02}" if month else "")
    add_if(holder, "day", f"{day:02}" if day else "")
    add(holder, "year", year)


def _dates(tag: str, most: int, target: Target) -> None:
    for date in dates_for(target.work, tag)[:most]:
        add_date(target.element, tag, date)


def _database_dates(target: Target) -> None:
    tags = ("creation_date", "publication_date", "update_date")
    by_tag = {tag: dates_for(target.work, tag) for tag in tags}
    for position in range(min(10, max(map(len, by_tag.values())))):
        holder = add(target.element, "database_date")
        for tag, dates in by_tag.items():
            if position < len(dates):
                add_date(holder, tag, dates[position])


def _review_date(target: Target) -> None:
    dates = [one for one in dates_for(target.work, "review_date") if _WHOLE_DATE.match(one.value)]
    for date in dates[:1]:
        add_date(target.element, "review_date", date)


def _pages(target: Target) -> None:
    if target.work.first_page:
        holder = add(target.element, "pages")
        for tag in ("first_page", "last_page", "other_pages"):
            add_if(holder, tag, getattr(target.work, tag))


def _standard_numbers(scheme: str, most: int, target: Target) -> None:
    form = parts.ISSN if scheme == "ISSN" else parts.ISBN
    found = [one for one in target.work.identifiers if one.scheme == scheme]
    for number in [one for one in found if form.fullmatch(one.value)][:most]:
        add(target.element, scheme.lower(), number.value, media_type=number.medium)


def _isbns_or_none(target: Target) -> None:
    _standard_numbers("ISBN", 100, target)
    if target.element.find("{*}isbn") is None and target.work.no_isbn_reason:
        add(target.element, "noisbn", reason=target.work.no_isbn_reason)


def _coden(target: Target) -> None:
    for coden in [one for one in target.work.identifiers if one.scheme == "CODEN"][:1]:
        add(target.element, "coden", coden.value)


def _item_numbers(parent: Element, target: Target) -> None:
    work = target.work
    numbers = [("article_number", work.article_number)] if work.article_number else []
    numbers += [(one.label, one.value) for one in work.identifiers if one.scheme == "local"]
    if target.context.must_be_valid:
        numbers = [(label, value) for label, value in numbers if len(value) <= 32][:3]
    for label, value in numbers:
        add(parent, "item_number", value, item_number_type=label)


def _publisher_item(target: Target) -> None:
    holder = add(target.element, "publisher_item")
    _item_numbers(holder, target)
    elsewhere = ("ISSN", "ISBN", "CODEN", "local")
    for one in [one for one in target.work.identifiers if one.scheme not in elsewhere][:10]:
        add(holder, "identifier", one.value, id_type=_IDENTIFIER_TYPES.get(one.scheme, "other"))
    if not len(holder):
        target.element.remove(holder)


def _publishers(most: int, target: Target) -> None:
    for body in [body for body in target.work.publishers if body.name][:most]:
        people.add_publisher(target.element, body)


def _institutions(most: int, target: Target) -> None:
    for body in target.work.institutions[:most]:
        people.add_institution(target.element, body)


def _standards_body(target: Target) -> None:
    if target.work.standards_body:
        people.add_standards_body(target.element, target.work.standards_body)


def _designators(target: Target) -> None:
    holder = add(target.element, "designators")
    for one in target.work.designators:
        tag = _DESIGNATOR_ELEMENTS[one.kind]
        if one.kind in ("supersedes", "adopted-from", "revision-of"):
            add(holder, tag, one.value)
            continue
        attributes = {"family": one.family, "set": one.set, "undated": one.undated}
        attributes |= {"reason": one.reason, "approvedYear": one.approved_year}
        designator = add(holder, tag, approvedMonth=one.approved_month, **attributes)
        add(designator, "std_designator", one.value)
        for text in one.other_scripts:
            add(designator, "std_alt_script", text)
        for text in one.variants:
            add(designator, "std_variant_form", text)


def _crossmark_or_programs(with_trials: bool, target: Target) -> None:
    record = target.record
    if record.parts.crossmark is not None:
        parts.add_crossmark(target.element, record.parts.crossmark, record.parts, record.doi)
    else:
        _programs(with_trials, target)


def _programs(with_trials: bool, target: Target) -> None:
    if not with_trials and target.record.parts.trials is not None:
        with_trials = target.context.allows_newest()
    parts.add_programs(target.element, target.record.parts, with_trials=with_trials)


def _archives(target: Target) -> None:
    if not target.work.archives:
        return
    is_new = "CINES" in target.work.archives or local_name(target.element) == "posted_content"
    if not is_new or target.context.allows_newest():
        holder = add(target.element, "archive_locations")
        for name in target.work.archives:
            add(holder, "archive", name=name)


def _sharing_policies(target: Target) -> None:
    if target.work.sharing_policies:
        holder = add(target.element, "scn_policies")
        for policy in target.work.sharing_policies:
            policy_set = add(holder, "scn_policy_set", start_date=policy.start)
            for url in policy.urls:
                add(policy_set, "scn_policy_ref", url)


def _version(target: Target) -> None:
    if target.work.version:
        holder = add(target.element, "version_info")
        add(holder, "version", target.work.version)
        for text in target.work.descriptions:
            if text.kind == "version":
                add_marked_up(holder, "description", text.text, **{XML_LANG: text.language})


def _removals(target: Target) -> None:
    for removal in target.work.removals:
        holder = add(target.element, "status", type=removal.kind, date=removal.date)
        for reason in removal.reasons:
            add_marked_up(holder, "description", reason.text, **{XML_LANG: reason.language})
        if not removal.reasons:
            add(holder, "description")


def _format(target: Target) -> None:
    for one in target.work.formats[:1]:
        add(target.element, "format", one.text[:130], mime_type=one.media_type)


def _doi_data(target: Target) -> None:
    record = target.record
    if not (record.doi and record.url):
        return
    if not DOI.fullmatch(record.doi) or len(record.url) > _LONGEST_URL:
        raise InexpressibleError(
            f"Crossref's schema does not allow the name or URL of {record.doi}."
        )
    holder = add(target.element, "doi_data")
    add(holder, "doi", record.doi)
    if record.timestamp is not None:
        add(holder, "timestamp", record.timestamp)
    facts = {"mime_type": target.work.url_media_type, "content_version": target.work.url_version}
    add(holder, "resource", _as_uri(record.url), **facts)
    parts.add_collections(holder, record.parts.collections)


def _as_uri(url: str) -> str:
    """Return the URL with the brackets in its path encoded, as a schema validator demands."""
    start = _SCHEME_AND_HOST.match(url)
    end = start.end() if start else 0
    return url[:end] + url[end:].replace("[", "%5B").replace("]", "%5D")


def _texts(tag: str, texts: Callable[[Work], list[str]], target: Target) -> None:
    for text in texts(target.work):
        add_if(target.element, tag, text)


def _field(tag: str, target: Target) -> None:
    add_if(target.element, tag, getattr(target.work, TEXT_FIELDS[tag]))


STEPS: dict[str, Callable[[Target], None]] = {
    **{tag: partial(_field, tag) for tag in TEXT_FIELDS},
    "titles?": _titles,
    "titles": _required_titles,
    "journal_titles": _journal_titles,
    "proceedings_title": _proceedings_title,
    "contributors": lambda t: people.add_contributors(t.element, t.work.contributors, t.context),
    "abstracts": _abstracts,
    "description": partial(_passage, "description", ("description", "abstract")),
    "intent": partial(_passage, "intent_statement", ("intent",)),
    "interests": partial(_passage, "competing_interest_statement", ("competing-interests",)),
    "published": partial(_dates, "publication_date", 10),
    "published_once": partial(_dates, "publication_date", 1),
    "approved": partial(_dates, "approval_date", 10),
    "approved_once": partial(_dates, "approval_date", 1),
    "accepted": partial(_dates, "acceptance_date", 1),
    "posted": partial(_dates, "posted_date", 1),
    "reviewed": _review_date,
    "database_dates": _database_dates,
    "pages": _pages,
    "issns": partial(_standard_numbers, "ISSN", 6),
    "one_issn": partial(_standard_numbers, "ISSN", 1),
    "isbns?": partial(_standard_numbers, "ISBN", 100),
    "isbns": _isbns_or_none,
    "coden": _coden,
    "item_numbers": lambda target: _item_numbers(target.element, target),
    "publisher_item": _publisher_item,
    "publisher": partial(_publishers, 1),
    "publishers": partial(_publishers, 5),
    "institutions": partial(_institutions, 5),
    "standards_body": _standards_body,
    "designators": _designators,
    "degrees": partial(_texts, "degree", lambda work: list(work.degrees[:10])),
    "subject": partial(_texts, "proceedings_subject", lambda w: [s.text for s in w.subjects[:1]]),
    "running_number": partial(
        _texts, "running_number", lambda work: [work.review.running_number] if work.review else []
    ),
    "crossmark": partial(_crossmark_or_programs, False),
    "crossmark_with_trials": partial(_crossmark_or_programs, True),
    "programs": partial(_programs, False),
    "licences": lambda target: parts.add_licences(target.element, target.record.parts.licences),
    "relations": lambda target: parts.add_relations(target.element, target.record.parts.relations),
    "references": lambda t: parts.add_references(t.element, t.record.parts.references),
    "archives": _archives,
    "sharing": _sharing_policies,
    "version": _version,
    "removals": _removals,
    "format": _format,
    "doi_data": _doi_data,
    "doi": lambda target: add_if(target.element, "doi", target.record.doi),
}
