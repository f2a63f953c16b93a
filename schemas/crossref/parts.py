"""References, relations, funding, licences and the other parts that can be sent alone."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from schemas.crossref.children import Children, name_of
from schemas.crossref.funding import read_funding
from schemas.crossref.people import standards_body_of
from schemas.crossref.repeats import may_repeat
from schemas.dictionary import shipped
from schemas.model.parts import (
    Collection,
    Crossmark,
    Licence,
    Parts,
    Reference,
    Relation,
    Resource,
    Trial,
    Update,
)
from schemas.text.rich import read_markup, to_plain
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, collapse, text_of

T = TypeVar("T")

REFERENCE_FIELDS = {
    "doi": "doi",
    "unstructured_citation": "text",
    "article_title": "title",
    "author": "author",
    "journal_title": "journal",
    "series_title": "series",
    "volume_title": "book",
    "issn": "issn",
    "isbn": "isbn",
    "volume": "volume",
    "issue": "issue",
    "first_page": "page",
    "elocation_id": "article_number",
    "cYear": "year",
    "edition_number": "edition",
    "component_number": "component",
    "std_designator": "standard",
}
_PART_NAMES = frozenset(
    "crossmark citation_list program funding_program licences_program trials_program relations_program".split()
)
_PROGRAMS_BY_CHILD = {
    "assertion": "funding_program",
    "free_to_read": "licences_program",
    "license_ref": "licences_program",
    "related_item": "relations_program",
    "clinical-trial-number": "trials_program",
}
_NO_PARTS = Parts()
_LOCKS = {"unlock": True, "lock": False}


def read_parts(children: Children, collections: list[Element], checks: RecordChecks) -> Parts:
    """Return the parts that stand among a work's children. A part that is absent is None."""
    if not collections and _PART_NAMES.isdisjoint(children):
        return _NO_PARTS
    crossmark = children.first("crossmark")
    # With Crossmark, the programs stand inside it.
    custom = Children(crossmark).within("custom_metadata")
    _sort_programs(children)
    _sort_programs(custom)
    funding, licences, trials = (
        children.all(name) + custom.all(name)
        for name in ("funding_program", "licences_program", "trials_program")
    )
    citations, relations = children.get("citation_list"), children.get("relations_program")
    return Parts(
        references=None if citations is None else _references(citations[0]),
        relations=None if relations is None else tuple(_relations(relations[0])),
        funding=_of_all(funding, read_funding),
        licences=_of_all(licences, lambda program: tuple(map(_licence, program))),
        collections=tuple(_collection(element, checks) for element in collections) or None,
        crossmark=None if crossmark is None else _crossmark(Children(crossmark), custom),
        trials=_of_all(trials, lambda program: tuple(map(_trial, program))),
    )


def _of_all(
    programs: list[Element], read: Callable[[Element], tuple[T, ...]]
) -> tuple[T, ...] | None:
    """Return what some programs state, each thing once; None if there is no program."""
    if not programs:
        return None
    if len(programs) == 1:
        return read(programs[0])
    return tuple(dict.fromkeys(entry for program in programs for entry in read(program)))


def _sort_programs(children: Children) -> None:
    """File each <program> that lacks its namespace, as in Crossref's own output, by its content."""
    for program in children.pop("program", ()):
        if len(program) and (name := _PROGRAMS_BY_CHILD.get(name_of(program[0].tag))):
            children.setdefault(name, []).append(program)


def _references(citation_list: Element) -> tuple[Reference, ...]:
    references = []
    for citation in citation_list:
        fields: dict[str, Any] = {}
        for child in citation[:]:
            if field := REFERENCE_FIELDS.get(name_of(child.tag)):
                if not len(child):
                    fields[field] = collapse(child.text)
                elif field != "text":
                    fields[field] = text_of(child)
                else:
                    fields["markup"] = read_markup(child)
                    fields["text"] = to_plain(fields["markup"])
            elif name_of(child.tag) == "standards_body":
                fields["standards_body"] = standards_body_of(child)
        key = collapse(citation.get("key"))
        references.append(Reference(key, type=citation.get("type", ""), **fields))
    return tuple(references)


def _relations(program: Element) -> Iterator[Relation]:
    """Yield a program's relations. A description too long to repeat goes with the first only."""
    for item in program:
        children = Children(item)
        links = children.all("inter_work_relation") + children.all("intra_work_relation")
        description = children.text("description")
        repeated = may_repeat([description], len(links))
        for link in links:
            stated = link.get("relationship-type", "").strip()
            relator = shipped().from_mapping("relator", "crossref", stated) or "IsRelatedTo"
            if target := text_of(link):
                scheme = link.get("identifier-type", "other")
                yield Relation(
                    relator,
                    target,
                    scheme,
                    description,
                    stated_as=stated,
                    namespace=link.get("namespace", ""),
                )
                if not repeated:
                    description = ""


def _licence(element: Element) -> Licence:
    dates = element.get("start_date", ""), element.get("end_date", "")
    return Licence(text_of(element), element.get("applies_to", ""), *dates)


def _collection(element: Element, checks: RecordChecks) -> Collection:
    resources = []
    for item in element:
        children = Children(item)
        resource = children.first("resource")
        if resource is not None:
            url = checks.url(resource)
            media_type = resource.get("mime_type", "")
            version = resource.get("content_version", "")
        elif doi := children.text("doi"):
            url, media_type, version = f"doi:{doi}", "", ""
        else:
            continue
        resources.append(
            Resource(
                url=url,
                label=item.get("label", ""),
                country=item.get("country", ""),
                crawler=item.get("crawler", ""),
                media_type=media_type,
                version=version,
                link_relation=item.get("link_header_relationship", ""),
            )
        )
    unlocked = _LOCKS.get(element.get("multi-resolution", "").strip())
    return Collection(element.get("property", "unspecified").strip(), tuple(resources), unlocked)


def _crossmark(children: Children, custom: Children) -> Crossmark:
    domains = [Children(domain) for group in children.all("crossmark_domains") for domain in group]
    filters = tuple(domain.text("filter") for domain in domains)
    return Crossmark(
        policy=children.text("crossmark_policy"),
        domains=tuple(domain.text("domain") for domain in domains),
        filters=filters if any(filters) else (),
        version=children.text("crossmark_version"),
        exclusive=children.text("crossmark_domain_exclusive") in ("true", "1"),
        updates=tuple(
            Update(text_of(update), update.get("type", ""), update.get("date", ""))
            for update in children.within("updates").all("update")
        ),
        assertions=tuple(
            {**dict(sorted(assertion.items())), "value": text_of(assertion)}
            for assertion in custom.all("assertion")
        ),
    )


def _trial(element: Element) -> Trial:
    return Trial(text_of(element), element.get("registry", ""), element.get("type", ""))
