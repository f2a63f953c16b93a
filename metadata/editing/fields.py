"""A description as the fields of a form, and the description after some of them were changed."""

from collections.abc import Mapping

from msgspec.structs import replace

from metadata.editing import placement
from metadata.editing.authors import author_lines, with_authors
from metadata.editing.references import reference_line, with_references
from metadata.editing.storing import with_work
from schemas.model.bibliographic import bibliographic, main_abstract, publisher_of
from schemas.model.conversions.kernel_to_work import principal_name, split_pages
from schemas.model.description import Description
from schemas.model.kernel import Party
from schemas.model.parts import Licence, Parts
from schemas.model.work import Text, Work
from schemas.text.rich import RichText, from_plain, to_plain

Fields = Mapping[str, str]

# What a DOI that has no metadata yet is edited from.
BLANK = Description(stored_work=Work("", source="form"))


def fields_of(description: Description) -> dict[str, str]:
    """Return the text of each field of the form. A party has only a title."""
    work, parts = description.work, description.parts
    cited = bibliographic(work)
    # The form needs a title, so it shows what stands in for a missing one.
    title = to_plain(cited.title.text) or principal_name(description.kernel.names).value
    if isinstance(description.stored_kernel, Party):
        return {"title": title}
    container_title = cited.container.main_title if cited.container else None
    abstract = main_abstract(work)
    return {
        "type": work.type,
        "title": title,
        "subtitle": to_plain(cited.title.subtitle),
        "authors": "\n".join(author_lines(work)),
        "publisher": publisher_of(work)[0],
        "date": cited.issued.iso if cited.issued else "",
        "container": to_plain(container_title.text) if container_title else "",
        "issn": ", ".join(cited.issns),
        "isbn": ", ".join(cited.isbns),
        "volume": cited.volume,
        "issue": cited.issue,
        "pages": "-".join(filter(None, (work.first_page, work.last_page))),
        "article_number": work.article_number,
        "abstract": to_plain(abstract.text) if abstract else "",
        "licence": _licence_url(parts),
        "references": "\n".join(map(reference_line, parts.references or ())),
    }


def with_fields(description: Description, fields: Fields) -> Description:
    """Return the description after a whole form was sent. White space alone is no change."""
    shown = fields_of(description)
    changes = {name: fields[name] for name in shown if _differs(fields[name], shown[name])}
    return with_changes(description, changes)


def with_changes(description: Description, changes: Fields) -> Description:
    """Return the description with these fields changed, and all else as it was."""
    work = description.work
    if "subtitle" in changes and not work.titles:
        changes = {"title": fields_of(description)["title"], **changes}
    work = _with_place(_with_own_facts(work, changes), changes)
    parts = description.parts
    if "licence" in changes:
        parts = _with_licence(parts, changes["licence"])
    if "references" in changes:
        parts = with_references(parts, changes["references"].splitlines())
    return replace(with_work(description, work), parts=parts)


def _differs(typed: str, shown: str) -> bool:
    return [line.split() for line in typed.splitlines()] != [
        line.split() for line in shown.splitlines()
    ]


def _with_own_facts(work: Work, changes: Fields) -> Work:
    # The authors come before the type, which decides the roles that count as authors.
    if "authors" in changes:
        work = with_authors(work, changes["authors"].splitlines())
    if "type" in changes:
        work = replace(work, type=changes["type"], genre="", subtype="")
    if "title" in changes:
        work = placement.with_main_title(work, text=from_plain(changes["title"]))
    if "subtitle" in changes:
        work = placement.with_main_title(work, subtitle=from_plain(changes["subtitle"]))
    if "pages" in changes:
        first_page, last_page = split_pages(changes["pages"])
        work = replace(work, first_page=first_page, last_page=last_page)
    if "article_number" in changes:
        work = replace(work, article_number=changes["article_number"])
    if "abstract" in changes:
        work = _with_abstract(work, changes["abstract"])
    return work


def _with_place(work: Work, changes: Fields) -> Work:
    """Return the work with the changes to the facts that its containers may hold."""
    if "container" in changes:
        work = placement.with_container(work, changes["container"])
    for name in ("volume", "issue"):
        if name in changes:
            work = placement.with_number(work, name, changes[name])
    for name in ("issn", "isbn"):
        if name in changes:
            numbers = placement.split_numbers(changes[name])
            work = placement.with_standard_numbers(work, name.upper(), numbers)
    if "publisher" in changes:
        work = placement.with_publisher(work, changes["publisher"])
    if "date" in changes:
        work = placement.with_date(work, changes["date"])
    return work


def _with_abstract(work: Work, text: str) -> Work:
    shown = main_abstract(work)
    paragraph = RichText(f"<p>{from_plain(text)}</p>")
    texts = []
    for one in work.descriptions:
        if one is not shown:
            texts.append(one)
        elif text:
            texts.append(replace(one, text=paragraph))
    if shown is None and text:
        texts.insert(0, Text(paragraph, "abstract"))
    return replace(work, descriptions=tuple(texts))


def _licence_url(parts: Parts) -> str:
    return next((licence.url for licence in parts.licences or () if licence.url), "")


def _with_licence(parts: Parts, url: str) -> Parts:
    """Return the parts with another first licence, which applies where and when that one did."""
    shown = _licence_url(parts)
    licences = [Licence(url)] if url and not shown else []
    for licence in parts.licences or ():
        if not shown or licence.url != shown:
            licences.append(licence)
        elif url:
            licences.append(Licence(url, licence.applies_to, licence.start, licence.end))
    return replace(parts, licences=tuple(licences))
