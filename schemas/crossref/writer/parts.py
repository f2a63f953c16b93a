"""Writes references, relations, funding, licences, Crossmark and further URLs."""

import re
from collections.abc import Sequence

from schemas.crossref.parts import REFERENCE_FIELDS
from schemas.crossref.writer.builder import DOI, add, add_if, add_marked_up
from schemas.crossref.writer.people import add_standards_body
from schemas.dictionary import shipped
from schemas.model.parts import Collection, Crossmark, Funding, Licence, Parts, Reference, Relation
from schemas.names import as_typed
from schemas.xml.elements import Element

FUNDING = "http://www.crossref.org/fundref.xsd"
LICENCES = "http://www.crossref.org/AccessIndicators.xsd"
RELATIONS = "http://www.crossref.org/relations.xsd"
TRIALS = "http://www.crossref.org/clinicaltrials.xsd"

ISSN = re.compile(r"\d{4}-?\d{3}[\dX]", re.ASCII)
ISBN = re.compile(r"(?=.{10,17}\Z)\d[\d -]+[\dX]", re.ASCII)

_WEB_ADDRESS = re.compile(r"(?:https?|ftp)://.{3}", re.IGNORECASE)
_REFERENCE_ELEMENTS = """issn journal_title author volume issue first_page elocation_id cYear doi
    isbn series_title volume_title edition_number component_number article_title
    std_designator""".split()
_REFERENCE_FORMS = {"issn": ISSN, "isbn": ISBN, "doi": DOI}
# The relations between two forms of one work. All others are between different works.
_WITHIN_A_WORK = frozenset(
    """isTranslationOf hasTranslation isPreprintOf hasPreprint isManuscriptOf hasManuscript
    isExpressionOf hasExpression isManifestationOf hasManifestation isReplacedBy replaces isSameAs
    isIdenticalTo isVariantFormOf isOriginalFormOf isVersionOf hasVersion isFormatOf
    hasFormat""".split()
)
_TARGET_SCHEMES = frozenset(
    "doi issn isbn uri pmid pmcid purl arxiv ark handle uuid ecli accession other".split()
)
_LOCKS = {True: "unlock", False: "lock", None: ""}


def add_references(parent: Element, references: Sequence[Reference] | None) -> None:
    if references is None:
        return
    holder = add(parent, "citation_list")
    for number, reference in enumerate(references, 1):
        key = reference.key[:128] or f"ref{number}"
        citation = add(holder, "citation", key=key, type=reference.type)
        for tag in _REFERENCE_ELEMENTS:
            text = getattr(reference, REFERENCE_FIELDS[tag])
            if tag == "doi":
                text = as_typed(text)
            if tag not in _REFERENCE_FORMS or _REFERENCE_FORMS[tag].fullmatch(text):
                add_if(citation, tag, text)
        if reference.standards_body:
            add_standards_body(citation, reference.standards_body)
        if reference.markup:
            add_marked_up(citation, "unstructured_citation", reference.markup)
        else:
            add_if(citation, "unstructured_citation", reference.text)


def add_relations(parent: Element, relations: Sequence[Relation] | None) -> None:
    if relations is None:
        return
    program = add(parent, f"{{{RELATIONS}}}program")
    for relation in relations:
        kind = relation.stated_as or shipped().mapped("relator", relation.relator, "crossref")
        scheme = relation.scheme if relation.scheme in _TARGET_SCHEMES else "other"
        item = add(program, "related_item")
        add_if(item, "description", relation.description)
        attributes = {
            "relationship-type": kind or "isRelatedMaterial",
            "identifier-type": scheme,
            "namespace": relation.namespace,
        }
        tag = "intra_work_relation" if kind in _WITHIN_A_WORK else "inter_work_relation"
        add(item, tag, relation.target, **attributes)


def add_programs(parent: Element, parts: Parts, *, with_trials: bool) -> None:
    """Add the funding, the licences and the trials, where no Crossmark may hold them."""
    add_funding(parent, parts.funding)
    add_licences(parent, parts.licences)
    if with_trials and parts.trials is not None:
        program = add(parent, f"{{{TRIALS}}}program")
        for trial in parts.trials:
            attributes = {"registry": trial.registry, "type": trial.stage}
            add(program, "clinical-trial-number", trial.number, **attributes)


def add_crossmark(parent: Element, crossmark: Crossmark, parts: Parts, doi: str) -> None:
    """Add a Crossmark, with the funding, the licences and the trials inside it."""
    holder = add(parent, "crossmark")
    if crossmark == Crossmark() and (parts.funding, parts.licences, parts.trials) == (None,) * 3:
        return
    add_if(holder, "crossmark_version", crossmark.version)
    # The schema requires a policy. Where there is none, the work's own DOI stands for it.
    add(holder, "crossmark_policy", crossmark.policy or doi)
    if crossmark.domains:
        domains = add(holder, "crossmark_domains")
        for position, name in enumerate(crossmark.domains):
            domain = add(domains, "crossmark_domain")
            add(domain, "domain", name)
            add_if(domain, "filter", crossmark.filters[position] if crossmark.filters else "")
    if crossmark.exclusive:
        add(holder, "crossmark_domain_exclusive", "true")
    if crossmark.updates:
        updates = add(holder, "updates")
        for update in crossmark.updates:
            add(updates, "update", update.doi, type=update.type, date=update.date)
    custom = add(holder, "custom_metadata")
    for assertion in crossmark.assertions:
        attributes = {name: text for name, text in assertion.items() if name != "value"}
        add(custom, "assertion", assertion["value"], **attributes)
    add_programs(custom, parts, with_trials=True)
    if not len(custom):
        holder.remove(custom)


def add_funding(parent: Element, funders: Sequence[Funding] | None) -> None:
    if funders is None:
        return
    program = add(parent, f"{{{FUNDING}}}program", name="fundref")
    for funding in funders:
        group = add(program, "assertion", name="fundgroup")
        # Within a name, several identifiers are all that funder's.
        holder = group
        if funding.funder or len(funding.identifiers) > 1:
            holder = add(group, "assertion", funding.funder, name="funder_name")
        for identifier in funding.identifiers:
            kind = "ror" if "ror.org/" in identifier else "funder_identifier"
            add(holder, "assertion", identifier, name=kind)
        for award in funding.awards:
            add(group, "assertion", award, name="award_number")
        for doi in funding.grant_dois:
            add(group, "assertion", doi, name="grant_doi")


def add_licences(parent: Element, licences: Sequence[Licence] | None) -> None:
    if licences is None:
        return
    program = add(parent, f"{{{LICENCES}}}program", name="AccessIndicators")
    free = [one for one in licences if not (one.url or one.name or one.identifier)]
    for licence in free[:1]:
        add(program, "free_to_read", start_date=licence.start, end_date=licence.end)
    for licence in licences:
        if _WEB_ADDRESS.match(licence.url):
            attributes = {"applies_to": licence.applies_to, "start_date": licence.start}
            add(program, "license_ref", licence.url, **attributes)


def add_collections(parent: Element, collections: Sequence[Collection] | None) -> None:
    for collection in collections or ():
        lock = {"multi-resolution": _LOCKS[collection.unlocked]}
        holder = add(parent, "collection", property=collection.purpose, **lock)
        for resource in collection.resources:
            attributes = {
                "label": resource.label,
                "country": resource.country,
                "crawler": resource.crawler,
                "link_header_relationship": resource.link_relation,
            }
            item = add(holder, "item", **attributes)
            if resource.url.startswith("doi:"):
                add(item, "doi", resource.url.removeprefix("doi:"))
            else:
                attributes = {"mime_type": resource.media_type, "content_version": resource.version}
                add(item, "resource", resource.url, **attributes)
