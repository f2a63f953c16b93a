"""Our own checks of the parts of a Crossref file that we read.

They apply when Crossref's XSD for the file is not installed.
"""

import re
from collections.abc import Callable
from datetime import date
from functools import cache

from lxml import etree

from schemas.crossref.children import Children, name_of
from schemas.crossref.dates import number
from schemas.crossref.genres import OWNERS
from schemas.faults import join_words, quoted, use_one_of
from schemas.model.records import TIMESTAMP_DIGITS
from schemas.xml.elements import Element, namespace_of, text_of

# Takes the element that is at fault, and the message.
Report = Callable[[Element, str], None]

# What each container holds. Anything else in one could hide a DOI that we would never register.
CONTENTS = {
    name: frozenset(children.split())
    for name, children in {
        "doi_batch": "head body",
        "body": """journal book conference sa_component dissertation report-paper standard
            database peer_review pending_publication posted_content grant""",
        "journal": "journal_metadata journal_issue journal_article",
        "book": "book_metadata book_series_metadata book_set_metadata content_item",
        "conference": """contributors event_metadata proceedings_metadata
            proceedings_series_metadata conference_paper""",
        "report-paper": """report-paper_metadata report-paper_series_metadata content_item
            component_list""",
        "standard": "standard_metadata standard_series_metadata content_item component_list",
        "database": "database_metadata dataset component_list",
        "sa_component": "component_list",
        "component_list": "component",
    }.items()
}
# The entries of a resource-only file, and the part that each holds after its <doi>.
AMENDMENTS = {
    "doi_citations": "citation_list",
    "doi_resources": "collection",
    "crossmark_data": "crossmark",
    "fundref_data": "funding_program",
    "lic_ref_data": "licences_program",
    "doi_relations": "relations_program",
    "clinicaltrial_data": "trials_program",
}
_DATES = """publication_date posted_date acceptance_date approval_date review_date creation_date
    update_date""".split()
# The children that each element must have. A bar separates alternatives.
_REQUIRED = {
    "doi_batch": "head body",
    "head": "doi_batch_id timestamp depositor",
    "journal": "journal_metadata",
    "journal_metadata": "full_title",
    "journal_article": "doi_data publication_date",
    "book": "book_metadata|book_series_metadata|book_set_metadata",
    "book_metadata": "titles publication_date",
    "content_item": "doi_data",
    "conference": "proceedings_metadata|proceedings_series_metadata",
    "conference_paper": "titles doi_data",
    "dissertation": "titles doi_data",
    "report-paper": "report-paper_metadata|report-paper_series_metadata",
    "standard": "standard_metadata|standard_series_metadata",
    "database": "database_metadata",
    "dataset": "doi_data",
    "posted_content": "titles posted_date doi_data",
    "peer_review": "titles doi_data",
    "pending_publication": "publication doi",
    "grant": "project doi_data",
    "component": "doi_data|doi",
    "doi_data": "doi resource",
    "person_name": "surname",
    "pages": "first_page",
    **dict.fromkeys(_DATES, "year"),
}
# The children that each element may have only once.
_SINGLE = {
    "doi_batch": ("head", "body"),
    "head": ("timestamp",),
    "journal": ("journal_metadata", "journal_issue"),
    "doi_data": ("doi", "timestamp", "resource"),
    **dict.fromkeys(OWNERS, ("doi_data", "citation_list", "pages")),
}
_RANGES = {"year": (1400, 2200), "month": (1, 34), "day": (1, 31)}
_MONTHS = "1 to 12, or 21 to 24 for a season, or 31 to 34 for a quarter"
# The elements that may not be empty.
_FILLED = ("doi_batch_id", "full_title", "surname")
_CHECKED = frozenset({*CONTENTS, *_REQUIRED, *_SINGLE, *_RANGES, *_FILLED, "award-start-date"})
# A whole number as XML Schema writes it: `20261231235959`, `+007`.
_TIMESTAMP = re.compile(rf"\+?0*[0-9]{{1,{TIMESTAMP_DIGITS}}}")
# Leading zeros are allowed, but not so many that `int` is slow or refuses the text.
_LONGEST_TIMESTAMP_TEXT = 99
# The roles that each vocabulary of schema 5.5.0 allows.
ROLES = {
    "crossref": """author editor chair reviewer review-assistant stats-reviewer reviewer-external
        reader translator corresponding-author other""".split(),
    "credit": """conceptualization data-curation formal-analysis funding-acquisition investigation
        methodology project-administration resources software supervision validation
        visualization writing-original-draft writing-review-editing""".split(),
}


def check_structure(root: Element, namespace: str, report: Report) -> None:
    """Report what is missing, repeated, misplaced or out of range in a part of a deposit."""
    for element in root.iter([f"{{{namespace}}}{name}" for name in _CHECKED]):
        name = name_of(element.tag)
        if name in _RANGES:
            _check_range(element, name, report)
        elif name in _FILLED:
            if not text_of(element):
                report(element, f"<{name}> is empty; fill it in.")
        elif name == "award-start-date":
            _check_date(element, report)
        else:
            _check_children(element, name, namespace, report)
    for element in root.iter("{*}doi_data"):
        parent = element.getparent()
        if namespace_of(element) != namespace:
            report(element, f'<doi_data> is in the wrong namespace; give it xmlns="{namespace}".')
        elif parent is not None and name_of(parent.tag) not in OWNERS:
            holder = name_of(parent.tag)
            report(
                element, f"<doi_data> cannot stand in <{holder}>; move it into the work's element."
            )


def check_amendments(root: Element, namespace: str, report: Report) -> None:
    """Report what is missing or misplaced in a part of a resource-only file."""
    names = ("doi_batch", "body", *AMENDMENTS)
    for element in root.iter([f"{{{namespace}}}{name}" for name in names]):
        name = name_of(element.tag)
        children = Children(element)
        if name == "doi_batch":
            _check_children(element, name, namespace, report)
        elif name == "body":
            for kind, found in children.items():
                if kind not in AMENDMENTS or namespace_of(found[0]) != namespace:
                    report(
                        found[0],
                        f"<{kind}> cannot stand in <body>; {use_one_of(kind, AMENDMENTS)}.",
                    )
        elif children.keys() != {"doi", AMENDMENTS[name]} or len(children["doi"]) > 1:
            part = AMENDMENTS[name].rpartition("_program")[0]
            wanted = (
                f"the <program> for {part}, in its namespace" if part else f"<{AMENDMENTS[name]}>"
            )
            report(element, f"<{name}> must hold one <doi> and then {wanted}, and nothing else.")


def timestamp_of(element: Element, report: Report) -> int:
    """Return the number in a <timestamp>. If it holds none, report that and return 0."""
    text = text_of(element)
    if len(text) <= _LONGEST_TIMESTAMP_TEXT and _TIMESTAMP.fullmatch(text):
        return int(text)
    advice = f"write a whole number of up to {TIMESTAMP_DIGITS} digits, such as 20261231235959"
    report(element, f"<timestamp> is {quoted(text)}; {advice}.")
    return 0


def check_roles(root: Element, namespace: str, report: Report) -> None:
    """Report breaches of the three XSD 1.1 asserts of schema 5.5.0, which libxml2 cannot apply."""
    for person in _without_role(namespace)(root):
        report(person, '<person_name> has no role; add contributor_role="author" or a <role>.')
    for role in root.iter(f"{{{namespace}}}role"):
        vocabulary = role.get("vocab", "").strip()
        kind = role.get("type", "").strip()
        if vocabulary in ROLES and kind not in ROLES[vocabulary]:
            advice = use_one_of(kind, ROLES[vocabulary])
            report(
                role, f'<role> has the type {quoted(kind)}; with vocab="{vocabulary}", {advice}.'
            )


@cache
def _without_role(namespace: str) -> etree.XPath:
    """Return the XPath that finds each person who has no role."""
    path = "descendant::c:person_name[not(@contributor_role or c:role)]"
    return etree.XPath(path, namespaces={"c": namespace})


def _check_children(element: Element, name: str, namespace: str, report: Report) -> None:
    children = Children(element)
    for required in _REQUIRED.get(name, "").split():
        choices = required.split("|")
        if children.keys().isdisjoint(choices):
            missing = join_words([f"<{choice}>" for choice in choices])
            report(element, f"<{name}> is incomplete; add {missing}.")
    for single in _SINGLE.get(name, ()):
        for extra in children.all(single)[1:]:
            report(extra, f"<{name}> may hold one <{single}> only; remove or move this one.")
    if name in CONTENTS:
        _check_contents(children, name, namespace, report)
    if name == "doi_batch" and "head" in children and element[0] is not children["head"][0]:
        report(children["head"][0], "<head> comes too late; move it before <body>.")


def _check_contents(children: Children, name: str, namespace: str, report: Report) -> None:
    """Report each kind of child that the container `name` may not hold."""
    for kind, found in children.items():
        if kind not in CONTENTS[name]:
            advice = use_one_of(kind, CONTENTS[name])
            report(found[0], f"<{kind}> cannot stand in <{name}>; {advice}.")
        elif namespace_of(found[0]) != namespace:
            report(found[0], f'<{kind}> is in the wrong namespace; give it xmlns="{namespace}".')


def _check_range(element: Element, name: str, report: Report) -> None:
    low, high = _RANGES[name]
    text = text_of(element)
    if not low <= number(text) <= high:
        allowed = _MONTHS if name == "month" else f"{low} to {high}"
        report(element, f"<{name}> is {quoted(text)}; use a number from {allowed}.")


def _check_date(element: Element, report: Report) -> None:
    try:
        date.fromisoformat(text_of(element)[:10])
    except ValueError:
        text = quoted(text_of(element))
        report(element, f"<{name_of(element.tag)}> is {text}; write a date such as 2026-12-31.")
