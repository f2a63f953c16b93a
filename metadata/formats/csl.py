"""CSL JSON."""

import json

from metadata.formats.item import Item, orcid_link, pruned
from schemas.model.details import Contributor


def write(item: Item) -> str:
    return json.dumps(fields(item), ensure_ascii=False, indent=2) + "\n"


def fields(item: Item) -> dict[str, object]:
    work, notes = item.work, dict(item.description.details.notes)
    is_whole = item.type_in("csl") in ("book", "report")
    return pruned(
        {
            "id": item.link,
            "type": item.type_in("csl"),
            "title": work.full_title,
            "author": [_name(person) for person in item.authors],
            "editor": [_name(person) for person in item.editors],
            "issued": item.date_parts and {"date-parts": [item.date_parts]},
            "container-title": not is_whole and work.container,
            "container-title-short": not is_whole
            and min(work.container_titles[1:], key=len, default=""),
            "collection-title": work.container if is_whole else work.series,
            "volume": work.volume,
            "issue": work.issue,
            "page": "-".join(item.pages),
            "number": work.article_number,
            "chapter-number": work.chapter,
            "edition": work.edition,
            "version": notes.get("version"),
            "genre": notes.get("degree"),
            "event-title": notes.get("conference_name"),
            "publisher": work.publisher,
            "publisher-place": item.description.details.publisher_place,
            "ISSN": ", ".join(work.issns),
            "ISBN": ", ".join(work.isbns),
            "language": item.language,
            "abstract": item.abstract,
            "DOI": item.doi,
            "URL": item.link,
        }
    )


def _name(person: Contributor) -> dict[str, object]:
    if person.organization:
        return {"literal": person.family}
    return pruned(
        {
            "family": person.family,
            "given": person.given,
            "suffix": person.suffix,
            "ORCID": orcid_link(person),
        }
    )
