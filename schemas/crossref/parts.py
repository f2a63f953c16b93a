"""References, relations, funding, licences and the other parts that can be sent alone."""

from collections.abc import Iterator, Sequence

from schemas.crossref.children import Children, name_of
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
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, collapse, text_of

_REFERENCE_FIELDS = {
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
    "crossmark citation_list funding_program licences_program trials_program relations_program".split()
)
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
    funding, licences, trials = (
        children.get(name) or custom.get(name)
        for name in ("funding_program", "licences_program", "trials_program")
    )
    citations, relations = children.get("citation_list"), children.get("relations_program")
    return Parts(
        references=None if citations is None else _references(citations[0]),
        relations=None if relations is None else tuple(_relations(relations[0])),
        funding=None if funding is None else _funding(funding[0]),
        licences=None if licences is None else tuple(map(_licence, licences[0])),
        collections=tuple(_collection(element, checks) for element in collections) or None,
        crossmark=None if crossmark is None else _crossmark(Children(crossmark), custom),
        trials=None if trials is None else tuple(map(_trial, trials[0])),
    )


def _references(citation_list: Element) -> tuple[Reference, ...]:
    references = []
    for citation in citation_list:
        fields = {}
        for child in citation:
            if field := _REFERENCE_FIELDS.get(name_of(child.tag)):
                fields[field] = text_of(child) if len(child) else collapse(child.text)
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
                yield Relation(relator, target, scheme, description)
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
        kind, text = assertion.get("name"), collapse(assertion.text)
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
            )
        )
    unlocked = _LOCKS.get(element.get("multi-resolution", "").strip())
    return Collection(element.get("property", "unspecified").strip(), tuple(resources), unlocked)


def _crossmark(children: Children, custom: Children) -> Crossmark:
    domains = (domain for group in children.all("crossmark_domains") for domain in group)
    return Crossmark(
        policy=children.text("crossmark_policy"),
        domains=tuple(Children(domain).text("domain") for domain in domains),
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
