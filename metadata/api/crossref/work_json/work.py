"""Puts a work's fields together."""

import re

from django.conf import settings
from lxml import etree

from metadata.api.crossref.records import PublicRecord
from metadata.api.crossref.work_json import by_type, parts, people
from metadata.api.crossref.work_json.values import (
    Json,
    full_date,
    lower_case,
    partial_date,
    parts_of,
    standard_numbers,
    without_empty,
)
from metadata.formats.facts import unique
from metadata.formats.item import link_to
from ra.handles.values import own_page
from schemas.crossref import rest_terms
from schemas.model import bibliographic as cited
from schemas.model.people import Organization
from schemas.model.work import Work
from schemas.names import prefix_of
from schemas.text.rich import RichText, append_jats, to_plain
from schemas.text.rich.xml import JATS, MATHML, XLINK

# Every field that a work may have, and so what `select` may name.
FIELDS = frozenset(
    """DOI ISBN ISSN URL abstract accepted alias-of alternative-id approved archive article-number
    assertion author award chair clinical-trial-number container-title content-created
    content-domain content-updated contributor created degree deposited description edition-number
    editor event funder group-title indexed institution is-referenced-by-count isbn-type issn-type
    issue issued journal-issue language license link member original-title page part-number posted
    prefix project published published-online published-other published-print publisher
    publisher-location reference reference-count references-count relation resource review score
    short-container-title short-title source standards-body status subject subtitle subtype title
    translator type update-policy update-to updated-by version volume""".split()
)
# The space that a formatter leaves round the tags of a block.
_LAYOUT = re.compile(r" ?(</?jats:(?:p|sec|title|label|list|list-item)(?: [^<>]*)?>) ?")
_WITH_A_LINK = re.compile(r"(<jats:[\w-]+)(?= (?:[^<>]* )?xlink:href=)")
_PREFIXES = {"jats": JATS, "mml": MATHML, "xlink": XLINK}
# These identify the journal or the book.
_NOT_ALTERNATIVE = ("ISSN", "ISBN", "CODEN")


def fields_of(record: PublicRecord, score: float = 1) -> Json:
    """Return the work: the fields that every one has, and then those that have a value."""
    work, stated = record.description.work, record.description.parts
    doi, api_type = lower_case(record.doi), rest_terms.type_of(work)
    dates = rest_terms.dates_of(work)
    issued = dates.pop("issued", None)
    publisher = _publisher(work)
    changed = full_date(record.changed_at)
    count = len(stated.references or ())
    always = {
        "DOI": doi,
        "URL": link_to(doi),
        "prefix": prefix_of(doi),
        "resource": _resource(record),
        "type": api_type,
        "publisher": publisher.name or record.member_name,
        "member": str(record.member_id),
        "source": settings.RA_NAME,
        **_titles(work),
        "issued": partial_date(issued) or {"date-parts": [[None]]},
        "created": full_date(record.created_at),
        "deposited": changed,
        "indexed": changed,
        "reference-count": count,
        "references-count": count,
        "is-referenced-by-count": record.cited_by_count,
        "score": score,
        "relation": parts.relations(record.description),
    }
    optional = {
        **people.contributors(work),
        **_place(work),
        **_identifiers(work),
        **_texts(work),
        **{name: partial_date(date) for name, date in dates.items()},
        "published": partial_date(issued),
        "publisher-location": publisher.places[0] if publisher.places else "",
        "language": cited.language_of(work),
        "subject": unique(subject.text for subject in work.subjects),
        "archive": unique(name for one in cited.chain_of(work) for name in one.archives),
        "version": without_empty({"version": work.version}),
        **by_type.fields_of(work, api_type),
        "license": parts.licences(record, issued),
        "link": parts.links(stated),
        "funder": parts.funders(stated.funding or ()),
        "clinical-trial-number": parts.trials(stated.trials or ()),
        **parts.crossmark(stated.crossmark),
        "updated-by": parts.updates(record.status.updates),
        "status": _status(record),
        "alias-of": lower_case(record.status.alias_of),
        "reference": parts.references(record),
    }
    return always | without_empty(optional)


def as_csl(fields: Json) -> Json:
    """Return a work as Crossref gives it for CSL, with one title and one container."""
    fields = dict(fields)
    fields["title"] = fields["title"][0] if fields["title"] else ""
    for name in ("container-title", "short-container-title"):
        fields[name] = fields[name][-1] if fields[name] else ""
    fields["container-title-short"] = fields.pop("short-container-title")
    return {name: value for name, value in fields.items() if value != ""}


def _resource(record: PublicRecord) -> Json:
    resource: Json = {"primary": {"URL": record.url or own_page(record.doi)}}
    secondary = parts.secondary_urls(record.description.parts)
    if secondary and not record.status.withdrawal:
        resource["secondary"] = secondary
    return resource


def _titles(work: Work) -> Json:
    main = work.main_title
    titles = [one for one in work.titles if one is main or not one.kind]
    subtitles = [one.subtitle for one in titles]
    subtitles += [one.text for one in work.titles if one.kind == "subtitle" and one is not main]
    containers = rest_terms.container_titles(work)
    return {
        "title": unique(one.text for one in titles),
        "subtitle": unique(subtitles),
        "short-title": unique(one.text for one in work.titles if one.kind == "abbreviated"),
        "original-title": unique(one.text for one in work.titles if one.kind == "original"),
        "container-title": containers,
        # Zotero fails on an abbreviation that comes alone.
        "short-container-title": containers and rest_terms.container_titles(work, "abbreviated"),
    }


def _publisher(work: Work) -> Organization:
    """Return the publisher that the record names, if it does."""
    for one in (work, *work.containers, work.deposited_with):
        for body in one.publishers if one else ():
            if body.name:
                return body
    return Organization()


def _place(work: Work) -> Json:
    """Return where the work stands in its journal or book."""
    place = cited.bibliographic(work)
    pages = "-".join(filter(None, (work.first_page, work.last_page)))
    fields: Json = {
        "volume": place.volume,
        "issue": place.issue,
        "page": ", ".join(filter(None, (pages, work.other_pages))),
        "article-number": work.article_number,
        "edition-number": work.edition,
        "part-number": work.part_number,
    }
    if place.issue and rest_terms.type_of(work).startswith("journal"):
        issues = [one for one in cited.chain_of(work) if one.genre == "journal-issue"]
        dates = rest_terms.dates_of(issues[0]) if issues else {}
        fields["journal-issue"] = {"issue": place.issue}
        for name in ("published-print", "published-online"):
            if name in dates:
                fields["journal-issue"][name] = partial_date(dates[name])
    return fields


def _identifiers(work: Work) -> Json:
    shared = [identifier for one in cited.chain_of(work) for identifier in one.identifiers]
    issns, isbns = standard_numbers(shared, "ISSN"), standard_numbers(shared, "ISBN")
    others = list(work.identifiers)
    if work.source == "crossref":
        # Crossref gives those of the containers too, and no item numbers.
        others = [one for one in shared if one.scheme != "local"]
    return {
        "ISSN": [number["value"] for number in issns],
        "issn-type": issns,
        "ISBN": [number["value"] for number in isbns],
        "isbn-type": isbns,
        "alternative-id": [one.value for one in others if one.scheme not in _NOT_ALTERNATIVE],
    }


def _texts(work: Work) -> Json:
    """Return the abstract. A description in a Crossref deposit has a field of its own."""
    abstract = cited.main_abstract(work)
    if abstract is None:
        return {}
    if work.source != "crossref":
        return {"abstract": _jats(abstract.text)}
    described = (to_plain(one.text) for one in work.descriptions if one.kind == "description")
    return {
        "abstract": _jats(abstract.text) if abstract.kind == "abstract" else "",
        "description": next(described, ""),
    }


def _jats(text: RichText) -> str:
    """Return a text as the content of a JATS abstract, in which only `jats:` is undeclared."""
    abstract = etree.Element("abstract", nsmap=_PREFIXES)
    append_jats(abstract, text)
    content = etree.tostring(abstract, encoding="unicode").partition(">")[2]
    content = _LAYOUT.sub(r"\1", content.removesuffix("</abstract>"))
    content = content.replace("<mml:math", f'<mml:math xmlns:mml="{MATHML}"')
    return _WITH_A_LINK.sub(rf'\1 xmlns:xlink="{XLINK}"', content)


def _status(record: PublicRecord) -> Json:
    """Return that the DOI is withdrawn, or else what the deposit says became of posted content."""
    if reason := record.status.withdrawal:
        return {"type": "withdrawn", "status-description": [{"description": reason}]}
    for removal in record.description.work.removals:
        reasons = [{"description": to_plain(reason.text)} for reason in removal.reasons]
        date = partial_date(parts_of(removal.date))
        return without_empty({"type": removal.kind, "update": date, "status-description": reasons})
    return {}
