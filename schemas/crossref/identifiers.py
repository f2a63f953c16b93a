"""Reads the ISSNs, ISBNs, item numbers and designators of a Crossref element."""

from schemas.crossref.children import Children, name_of
from schemas.model.people import Identifier
from schemas.model.work import Designator
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, text_of

IDENTIFYING_ELEMENTS = frozenset({"issn", "isbn", "publisher_item", "item_number", "coden"})
# The kind of designator that each element gives.
DESIGNATOR_KINDS = {
    "std_family_designator": "family",
    "std_set_designator": "set",
    "std_undated_designator": "undated",
    "std_as_published": "published",
    "std_alt_as_published": "alternative",
    "std_supersedes": "supersedes",
    "std_adopted_from": "adopted-from",
    "std_revision_of": "revision-of",
}

_ARTICLE_NUMBER_TYPES = frozenset({"articlenumber", "elocationid", "elocation"})


def identifiers_of(children: Children, checks: RecordChecks) -> tuple[tuple[Identifier, ...], str]:
    """Return the identifiers, and the article number that Crossref lists among them."""
    found, article_number = [], ""
    for element in children.all("issn") + children.all("isbn"):
        scheme, value = name_of(element.tag).upper(), text_of(element)
        checks.check_digit(element, scheme, value)
        found.append(Identifier(scheme, value, medium=element.get("media_type", "").strip()))

    local = children.within("publisher_item")
    for element in children.all("item_number") + local.all("item_number"):
        label = element.get("item_number_type", "")
        if not article_number and _is_article_number(label):
            article_number = text_of(element)
        else:
            found.append(Identifier("local", text_of(element), label))
    for element in local.all("identifier"):
        found.append(Identifier(element.get("id_type", "other").strip().upper(), text_of(element)))
    found += [Identifier("CODEN", value) for value in children.texts("coden")]
    return tuple([identifier for identifier in found if identifier.value]), article_number


def designators_in(group: Element) -> tuple[Designator, ...]:
    """Return the numbers of a standard, and of those that it replaces or adopts."""
    found = (_designator(one) for one in group if name_of(one.tag) in DESIGNATOR_KINDS)
    return tuple(designator for designator in found if designator.value)


def _is_article_number(label: str) -> bool:
    return "".join(filter(str.isalpha, label.lower())) in _ARTICLE_NUMBER_TYPES


def _designator(element: Element) -> Designator:
    children = Children(element)
    return Designator(
        value=children.text("std_designator") if children else text_of(element),
        kind=DESIGNATOR_KINDS[name_of(element.tag)],
        other_scripts=tuple(children.texts("std_alt_script")),
        variants=tuple(children.texts("std_variant_form")),
        family=element.get("family", ""),
        set=element.get("set", ""),
        undated=element.get("undated", ""),
        reason=element.get("reason", ""),
        approved_year=element.get("approvedYear", ""),
        approved_month=element.get("approvedMonth", ""),
    )
