"""The public values of any name: a DOI, one that a template makes, or one of the agency's own."""

import re
from dataclasses import dataclass
from itertools import accumulate

from django.conf import settings

from ra.db.prepared import Statement
from ra.db.rows import Columns
from ra.handles import agency, prefixes
from ra.handles.models import Handle, ValueType
from ra.handles.profiles import models as profiles
from ra.handles.profiles import values as profile_values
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
    **profile_values.TYPES,
}

_OWN_PREFIXES = ("0.NA", "0.TYPE", "10.PROFILE", "10.SERVICE")
_PUNCTUATION = re.compile(r"[^\w\s]")
_MOST_BASES = 40
_COLUMNS = Columns(Handle, [field.name for field in Handle._meta.concrete_fields])
_NAMED = Statement(f"SELECT {_COLUMNS.of('h')} FROM handles_handle AS h WHERE key = %(key)s")


@dataclass(frozen=True)
class Record:
    """A name with its public values, as the resolver and the Handle API serve it."""

    name: str
    values: Values
    # The registered DOI that it is, or was made from.
    handle: Handle | None = None


def find(name: str) -> Record | None:
    """Return the record of a name, or None if it does not exist here."""
    key = names.key_of(name)
    if key.startswith("0.NA/"):
        return _of_prefix(name[len("0.NA/") :])
    if key.startswith("0.TYPE/"):
        return _of_type(name[len("0.TYPE/") :])
    if rows := _NAMED.rows(key=key):
        handle = _COLUMNS.instance(iter(rows[0]))
        return Record(handle.name, public_values(handle), handle)
    if declared := profiles.named(name):
        return Record(declared.doi, profile_values.of_profile_or_service(declared))
    if agency.is_own_name(name):
        return Record(settings.RA_DOI, agency.values())
    return _from_template(name)


def is_ours(prefix: str) -> bool:
    """Return whether this agency serves the prefix, for a member or for its own names."""
    return names.key_of(prefix) in _OWN_PREFIXES or Prefix.objects.filter(prefix=prefix).exists()


def public_values(handle: Handle) -> Values:
    """Return the values that anyone may read. A withdrawn DOI has only its tombstone's URL."""
    if handle.withdrawal:
        return (HandleValue(1, "URL", handle.url, int(handle.changed_at.timestamp())),)
    return public_among(handle.values) + profile_values.of_doi(handle)


def public_among(stored: Values) -> Values:
    """Return those of a DOI's stored values that anyone may read, in the order for clients."""
    return staff_alias_first(value for value in stored if value.is_public)


def _of_prefix(text: str) -> Record | None:
    description = HandleValue(1, "DESC", f"A prefix of {settings.RA_NAME}")
    if text.lower() in names.RESERVED_PREFIXES:
        return Record(f"0.NA/{text.lower()}", (description,))
    prefix = Prefix.objects.filter(prefix=text).select_related("record").first()
    if prefix is None:
        return None
    found = [description]
    if record := getattr(prefix, "record", None):
        at = int(record.changed_at.timestamp())
        found += [
            HandleValue(2, "HS_NAMESPACE", record.namespace, at),
            HandleValue(3, handle_values.LOCATIONS, record.locations, at),
            *profile_values.memberships([profile.doi for profile in record.profiles.all()], at),
        ]
    return Record(f"0.NA/{prefix}", tuple(value for value in found if value.data))


def _of_type(name: str) -> Record | None:
    known = dict(ValueType.objects.values_list("name", "description")) | BUILT_IN_TYPES
    for value_type, description in known.items():
        if names.key_of(value_type) == names.key_of(name):
            return Record(f"0.TYPE/{value_type}", (HandleValue(1, "DESC", description),))
    return None


def _from_template(name: str) -> Record | None:
    """Return the record that a template makes for a name of the form base, delimiter, extension.

    The base is a registered DOI, whose own template outranks its prefix's. If the prefix's template
    has the delimiter `/`, the base is the prefix itself.
    """
    prefix = names.prefix_of(name)
    if not names.looks_like_name(name) or len(name) > settings.RA_MAX_DOI_BYTES * 2:
        return None
    prefix_template = _template_in(prefixes.inherited(prefix).namespace)
    prefix_delimiter = DEFAULT_DELIMITER
    if prefix_template is not None:
        prefix_delimiter = prefix_template.get("delimiter", DEFAULT_DELIMITER)
        if prefix_delimiter == "/":
            return _expanded(name, len(prefix), prefix_delimiter, prefix_template, None)

    for base in _possible_bases(name, prefix_delimiter):
        template = _own_template(base)
        if template is None:
            template, delimiter = prefix_template, prefix_delimiter
        else:
            delimiter = template.get("delimiter", prefix_delimiter)
        if template is not None and delimiter and name.startswith(delimiter, len(base.key)):
            if base.withdrawal:
                return Record(name, public_values(base), base)
            return _expanded(name, len(base.key), delimiter, template, base)
    return None


def _possible_bases(name: str, delimiter: str) -> list[Handle]:
    """Return the DOIs that the name starts with, up to the delimiter or a mark. Shortest first."""
    # A base has the prefix, the slash and at least one character more.
    shortest = len(names.prefix_of(name)) + 2
    marks = [found.start() for found in _PUNCTUATION.finditer(name, shortest)]
    lengths = [name.find(delimiter, shortest), *marks[:_MOST_BASES]]
    keys = [names.key_of(name[:length]) for length in lengths if length > 0]
    return sorted(Handle.objects.filter(key__in=keys), key=lambda handle: len(handle.key))


def _own_template(handle: Handle) -> Element | None:
    for value in handle.values:
        if value.type == "HS_NAMESPACE" and value.is_public:
            return _template_in(value.data)
    return None


def _template_in(namespace: str) -> Element | None:
    root = handle_values.parse_fragment(namespace, "namespace") if namespace else None
    return None if root is None else root.find("template")


def _referred_template(reference: str) -> Element | None:
    """Return the template in the public value that `index:name` refers to."""
    index, _, name = reference.partition(":")
    handle = Handle.objects.named(name)
    values = public_values(handle) if handle else ()
    data = next((value.data for value in values if str(value.index) == index), "")
    template = handle_values.parse_fragment(data, "template")
    return _template_in(data) if template is None else template


def _expanded(
    name: str, base_length: int, delimiter: str, template: Element, base: Handle | None
) -> Record | None:
    """Return the record that a template makes for the name, or None if it makes no public value."""
    if reference := template.get("ref"):
        referred = _referred_template(reference)
        if referred is None:
            return None
        template = referred
    base_values = public_values(base) if base else ()
    inherited = [
        TemplateValue(value.index, value.type, value.data)
        for value in base_values
        if value.format == "string"
    ]
    variables = {
        "handle": name,
        "base": name[:base_length],
        "extension": name[base_length + len(delimiter) :],
    }
    changed_at = int(base.changed_at.timestamp()) if base else 0
    # The extension is the reader's text, so what comes out is checked as a deposit would be.
    valid = [
        HandleValue(*value, changed_at)
        for value in handle_templates.expand(template, variables, inherited)
        if value.type and not handle_values.problem_with(value.type, value.data, limits())
    ]
    public = tuple(value for value in valid if value.is_public)
    return Record(name, public, base) if public else None


def selected(found: Values, types: list[str], indexes: list[int]) -> Values:
    """Return the values with any of these types or indexes, or all if none is given.

    A type that ends in a dot also selects its sub-types.
    """
    if not (types or indexes):
        return found
    wanted = {names.key_of(type_) for type_ in types}
    wanted_indexes = set(indexes)

    def is_wanted(value: HandleValue) -> bool:
        type_ = names.key_of(value.type)
        families = accumulate(f"{part}." for part in type_.split("."))
        return value.index in wanted_indexes or type_ in wanted or not wanted.isdisjoint(families)

    return tuple(filter(is_wanted, found))
