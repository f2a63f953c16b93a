"""The public values of any name: a DOI, one that a template makes, or one of the agency's own."""

import re
from dataclasses import dataclass
from itertools import accumulate

from django.conf import settings

from ra.handles import prefixes
from ra.handles.models import Handle, ValueType
from ra.handles.profiles import models as profiles
from ra.handles.values import HandleValue, Values, staff_alias_first
from ra.limits import limits
from ra.members.models import Prefix
from schemas import names
from schemas.validation import handle_templates, handle_values
from schemas.validation.handle_templates import TemplateValue
from schemas.xml.elements import Element

DEFAULT_DELIMITER = "@"
BUILT_IN_TYPES = {
    "URL": "An address to which the name resolves.",
    "EMAIL": "A mail address.",
    "DESC": "A description in words.",
    "HS_ALIAS": "Another name, which is to be resolved instead of this one.",
    "HS_ADMIN": "Who may change the record on a Handle.Net server. It has no effect here.",
    "HS_NAMESPACE": "XML with a template, by which one record answers for many names.",
    handle_values.LOCATIONS: "XML that lists locations, and how to choose among them.",
}

_PUNCTUATION = re.compile(r"[^\w\s]")
_MOST_BASES = 40


@dataclass(frozen=True)
class Record:
    name: str
    values: Values
    # The registered DOI that it is, or was made from.
    handle: Handle | None = None


def find(name: str) -> Record | None:
    key = names.key_of(name)
    if key.startswith("0.NA/"):
        return _of_prefix(name[5:])
    if key.startswith("0.TYPE/"):
        return _of_type(name[7:])
    if handle := Handle.objects.named(name):
        return Record(handle.name, public_values(handle), handle)
    if own := profiles.named(name):
        page = HandleValue(1, "URL", settings.RA_BASE_URL + own.get_absolute_url())
        return Record(own.doi, (page, HandleValue(2, "DESC", own.description)))
    return _from_template(name)


def is_ours(prefix: str) -> bool:
    own = ("0.NA", "0.TYPE", "10.PROFILE", "10.SERVICE")
    return names.key_of(prefix) in own or Prefix.objects.filter(prefix=prefix).exists()


def public_values(handle: Handle) -> Values:
    if handle.withdrawal:
        return (HandleValue(1, "URL", handle.url, int(handle.changed_at.timestamp())),)
    return staff_alias_first(value for value in handle.values if value.is_public)


def _of_prefix(text: str) -> Record | None:
    prefix = Prefix.objects.filter(prefix=text).select_related("record").first()
    if prefix is None:
        return None
    found = [HandleValue(1, "DESC", f"A prefix of {settings.RA_NAME}")]
    if record := getattr(prefix, "record", None):
        at = int(record.changed_at.timestamp())
        found += [
            HandleValue(2, "HS_NAMESPACE", record.namespace, at),
            HandleValue(3, handle_values.LOCATIONS, record.locations, at),
        ]
    return Record(f"0.NA/{text}", tuple(value for value in found if value.data))


def _of_type(name: str) -> Record | None:
    known = {**dict(ValueType.objects.values_list("name", "description")), **BUILT_IN_TYPES}
    found = next((type_ for type_ in known if names.key_of(type_) == names.key_of(name)), None)
    return (
        None
        if found is None
        else Record(f"0.TYPE/{found}", (HandleValue(1, "DESC", known[found]),))
    )


def _from_template(name: str) -> Record | None:
    prefix = names.prefix_of(name)
    if not names.looks_like_name(name) or len(name) > settings.RA_MAX_DOI_BYTES * 2:
        return None
    shared = _template_in(prefixes.inherited(prefix).namespace)
    usual = DEFAULT_DELIMITER if shared is None else shared.get("delimiter", DEFAULT_DELIMITER)
    if shared is not None and usual == "/":
        return _expanded(name, len(prefix), usual, shared, None)
    cuts = [found.start() for found in _PUNCTUATION.finditer(name, len(prefix) + 2)]
    cuts = [name.find(usual, len(prefix) + 2), *cuts[:_MOST_BASES]]
    bases = Handle.objects.filter(key__in=[names.key_of(name[:cut]) for cut in cuts if cut > 0])
    for base in sorted(bases, key=lambda handle: len(handle.key)):
        namespace = next(
            (v.data for v in base.values if v.type == "HS_NAMESPACE" and v.is_public), ""
        )
        own = _template_in(namespace)
        template = shared if own is None else own
        delimiter = usual if own is None else own.get("delimiter", usual)
        if template is not None and delimiter and name.startswith(delimiter, len(base.key)):
            if base.withdrawal:
                return Record(name, public_values(base), base)
            return _expanded(name, len(base.key), delimiter, template, base)
    return None


def _template_in(namespace: str) -> Element | None:
    root = handle_values.parse_fragment(namespace, "namespace") if namespace else None
    return None if root is None else root.find("template")


def _expanded(
    name: str, cut: int, delimiter: str, template: Element, base: Handle | None
) -> Record | None:
    if reference := template.get("ref"):
        index, _, holder = reference.partition(":")
        handle = Handle.objects.named(holder)
        held = (
            next((v.data for v in public_values(handle) if str(v.index) == index), "")
            if handle
            else ""
        )
        referred = handle_values.parse_fragment(held, "template")
        found = _template_in(held) if referred is None else referred
        if found is None:
            return None
        template = found
    inherited = [v for v in public_values(base) if v.format == "string"] if base else []
    variables = {"handle": name, "base": name[:cut], "extension": name[cut + len(delimiter) :]}
    made = handle_templates.expand(
        template, variables, (TemplateValue(v.index, v.type, v.data) for v in inherited)
    )
    at = int(base.changed_at.timestamp()) if base else 0
    # The extension is the reader's text, so what comes out is checked as a deposit would be.
    sound = [
        HandleValue(*one, at)
        for one in made
        if one.type and not handle_values.problem_with(one.type, one.data, limits())
    ]
    public = tuple(value for value in sound if value.is_public)
    return Record(name, public, base) if public else None


def selected(found: Values, types: list[str], indexes: list[int]) -> Values:
    """The values of any of these types or indexes. A type that ends in a dot takes in sub-types."""
    wanted = {names.key_of(type_) for type_ in types}
    wanted_indexes = set(indexes)

    def is_wanted(value: HandleValue) -> bool:
        type_ = names.key_of(value.type)
        families = accumulate(f"{part}." for part in type_.split("."))
        return value.index in wanted_indexes or type_ in wanted or not wanted.isdisjoint(families)

    return tuple(filter(is_wanted, found)) if types or indexes else found
