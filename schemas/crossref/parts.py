"""References, relations, funding, licences and the other parts that can be sent alone."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from schemas.crossref.children import Children, name_of
from schemas.crossref.people import standards_body_of
from schemas.dictionary import shipped
from schemas.model.parts import (
    Collection,
    Crossmark,
    Funding,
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
# Shared text, such as a group's awards, is repeated for each entry only within these bounds.
_FEW_COPIES = 4
_MOST_REPEATS = 2_500
_MOST_REPEATED_CHARACTERS = 65_536


def read_parts(children: Children, collections: list[Element], checks: RecordChecks) -> Parts:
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
        funding=_of_all(funding, _funding),
        licences=_of_all(licences, lambda program: tuple(map(_licence, program))),
        collections=tuple(_collection(element, checks) for element in collections) or None,
        crossmark=None if crossmark is None else _crossmark(Children(crossmark), custom),
        trials=_of_all(trials, lambda program: tuple(map(_trial, program))),
    )


def _of_all(
    programs: list[Element], read: Callable[[Element], tuple[T, ...]]
) -> tuple[T, ...] | None:
    """Return what some programs state, each thing once; None if there is no program."""
    if len(programs) < 2:
        return read(programs[0]) if programs else None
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
        for child in citation:
            if field := REFERENCE_FIELDS.get(name_of(child.tag)):
                fields[field] = text_of(child) if len(child) else collapse(child.text)
                if field == "text" and len(child):
                    fields["markup"] = read_markup(child)
                    fields["text"] = to_plain(fields["markup"])
            elif name_of(child.tag) == "standards_body":
                fields["standards_body"] = standards_body_of(child)
        key = collapse(citation.get("key"))
        references.append(Reference(key, type=citation.get("type", ""), **fields))
    return tuple(references)


def _relations(program: Element) -> Iterator[Relation]:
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


def _funding(program: Element) -> tuple[Funding, ...]:
    groups = [list(child) for child in program if child.get("name") == "fundgroup"]
    groups.append([child for child in program if child.get("name") != "fundgroup"])
    return tuple(funding for group in groups for funding in _funders(group))


def _funders(assertions: list[Element]) -> list[Funding]:
    """Award numbers belong to every funder of their group; an identifier to the funder before.

    A very large group lists its awards once, in a last entry with no funder.
    """
    funders: list[tuple[str, list[str]]] = []
    awards, grants = [], []
    outermost = set(assertions)
    for assertion in (nested for top in assertions for nested in top.iter()):
        kind, text = assertion.get("name"), _own_text(assertion)
        if kind == "funder_name":
            funders.append((text, []))
        elif text and kind in ("funder_identifier", "ror"):
            if not funders or (funders[-1][1] and assertion in outermost):
                funders.append(("", []))
            funders[-1][1].append(text)
        elif text and kind == "award_number":
            awards.append(text)
        elif text and kind == "grant_doi":
            grants.append(text)
    if not funders and (awards or grants):
        funders.append(("", []))
    shared = Funding(awards=tuple(awards), grant_dois=tuple(grants))
    if may_repeat([*awards, *grants], len(funders)):
        return [
            Funding(name, tuple(ids), shared.awards, shared.grant_dois) for name, ids in funders
        ]
    return [*(Funding(name, tuple(ids)) for name, ids in funders), shared]


def may_repeat(texts: Sequence[str], times: int) -> bool:
    """Whether `times` copies of the texts keep a record in proportion to its file."""
    if times <= _FEW_COPIES:
        return True
    characters = sum(map(len, texts))
    return len(texts) * times <= _MOST_REPEATS and characters * times <= _MOST_REPEATED_CHARACTERS


def _own_text(assertion: Element) -> str:
    """Return an assertion's text. A funder's name may stand before its identifier, or after it."""
    return collapse(" ".join([assertion.text or "", *(child.tail or "" for child in assertion)]))


def _licence(element: Element) -> Licence:
    dates = element.get("start_date", ""), element.get("end_date", "")
    return Licence(text_of(element), element.get("applies_to", ""), *dates)


def _collection(element: Element, checks: RecordChecks) -> Collection:
    resources = []
    for item in element:
        children = Children(item)
        resource = children.first("resource")
        if resource is None and not children.text("doi"):
            continue
        resources.append(
            Resource(
                url=f"doi:{children.text('doi')}" if resource is None else checks.url(resource),
                label=item.get("label", ""),
                country=item.get("country", ""),
                crawler=item.get("crawler", ""),
                media_type="" if resource is None else resource.get("mime_type", ""),
                version="" if resource is None else resource.get("content_version", ""),
                link_relation=item.get("link_header_relationship", ""),
            )
        )
    unlocked = _LOCKS.get(element.get("multi-resolution", "").strip())
    return Collection(element.get("property", "unspecified").strip(), tuple(resources), unlocked)


def _crossmark(children: Children, custom: Children) -> Crossmark:
    domains = [Children(one) for group in children.all("crossmark_domains") for one in group]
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
