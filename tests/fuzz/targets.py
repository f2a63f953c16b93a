"""The readers that are fuzzed, with their seeds.

To add a reader, write a function from bytes to the reader's result and give it a row in `TARGETS`.
"""

import dataclasses
import json
import zlib
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple
from xml.sax.saxutils import escape

import msgspec
from lxml import etree

from schemas import datacite, names, readers
from schemas.faults import Refused
from schemas.kernel import writer
from schemas.model.records import Record, Rejected
from schemas.options import Limits, Options
from schemas.queries import piped, query_batch
from schemas.references import bibtex, citing, latex, reading, ris
from schemas.references.wrapping import joining
from schemas.text import encoding
from schemas.text.lines import read_lines
from schemas.validation import handle_templates, handle_values, identifiers, urls
from tests.fuzz import seeds
from tests.schemas.workbooks import with_sheet
from tests.support import onix

OPTIONS = Options()
AS_RECORDS = Options(as_records=True)
LIMITS = Limits()


class Target(NamedTuple):
    read: Callable[[bytes], object]
    seeds: list[bytes]


def check(target, content):
    """Run a reader. It must give a result or `Refused`, and PostgreSQL must be able to hold either."""
    try:
        result = target.read(content)
    except Refused as refusal:
        result = refusal.faults
        _check_names(fault.doi for fault in result)
    for text in _texts_in(result):
        assert "\0" not in text, f"a NUL in {text[:200]!r}"
        text.encode()  # Raises for a lone surrogate.


def _texts_in(result) -> Iterator[str]:
    if isinstance(result, str):
        yield result
    elif isinstance(result, msgspec.Struct):
        yield from _texts_in(msgspec.structs.astuple(result))
    elif dataclasses.is_dataclass(result):
        yield from _texts_in([getattr(result, field.name) for field in dataclasses.fields(result)])
    elif isinstance(result, Mapping):
        yield from _texts_in(list(result.items()))
    elif isinstance(result, list | tuple):
        for part in result:
            yield from _texts_in(part)


def _check_names(dois):
    assert all(len(doi.encode()) <= LIMITS.doi_bytes for doi in dois), "a DOI is too long to index"


def _blocks(content, size):
    return [content[start : start + size] for start in range(0, len(content), size)]


def _text(content):
    """Text as a route hands it on. Routes refuse a raw NUL themselves."""
    return content.decode(errors="replace").replace("\0", "")


def deposit(content, block_bytes=readers.BLOCK_BYTES, options=OPTIONS):
    entries = list(readers.read(_blocks(content, block_bytes), options).entries)
    assert entries, "neither records nor a refusal"
    _check_names(entry.doi for entry in entries)
    assert all(entry.faults for entry in entries if isinstance(entry, Rejected))
    return entries


def deposit_in_small_blocks(content):
    return deposit(content, 300)


def written_again(content):
    """A record in our own format must read the same once it has been written."""
    for entry in deposit(content):
        if isinstance(entry, Record) and entry.description.stored_kernel is not None:
            (again,) = deposit(writer.batch_file([writer.record_element(entry)], "id", "name"))
            assert _content_of(again) == _content_of(entry)


def _content_of(record):
    return msgspec.structs.replace(record, source=b"", line=None, path="", warnings=())


def edited_xml(content):
    """A seed with edits that keep it well-formed, which random bytes seldom do.

    The first byte picks the seed. Each further line is an operation, two elements and a text.
    """
    root = etree.fromstring(seeds.BATCHES[content[0] % len(seeds.BATCHES)] if content else b"<a/>")
    for line in content[1:].split(b"\n")[:8]:
        if len(line) >= 3:
            elements = list(root.iter("{*}*"))
            element, other = (elements[number % len(elements)] for number in line[1:3])
            text = "".join(filter(str.isprintable, _text(line[3:])))
            _edit(line[0] % 5, element, other, text)
    return deposit(etree.tostring(root))


def _edit(operation, element, other, text):
    if operation == 0 and element.getparent() is not None:
        element.getparent().remove(element)
    elif operation == 1:
        element.append(etree.fromstring(etree.tostring(other, with_tail=False)))
    elif operation == 2:
        element.tag = other.tag
    elif operation == 3 and element.keys():
        element.set(element.keys()[len(text) % len(element.keys())], text)
    else:
        element.text = text


def onix_html(content):
    """The content is the escaped HTML of a title."""
    text = "".join(filter(str.isprintable, _text(content)))
    return deposit(onix.message(onix.article(item=onix.title(escape(text), ' textformat="02"'))))


def datacite_xml(content):
    return _same_in_both_forms(datacite.read_xml(content, OPTIONS))


def datacite_json(content):
    """The routes parse the JSON, so what is not JSON never reaches the reader."""
    try:
        attributes = json.loads(content)
    except (ValueError, RecursionError):
        return None
    return _same_in_both_forms(datacite.read_attributes(attributes, OPTIONS, draft=True))


def _same_in_both_forms(resource):
    """A DataCite record must read the same once it has been written as XML or as JSON."""
    doi, description = resource.doi, resource.description
    as_xml = datacite.write_xml(doi, description).encode()
    as_json = json.loads(json.dumps(datacite.write_attributes(doi, description)))
    assert datacite.read_xml(as_xml, OPTIONS, draft=True).description == description
    assert datacite.read_attributes(as_json, OPTIONS, draft=True).description == description
    return resource


def workbook(content):
    """The content is a sheet's XML, since a changed zip fails its checksum at once.

    A workbook is read in a process of its own, which is slow, so only one input in 16 is.
    """
    if content in seeds.SHEETS or zlib.crc32(content) % 16 == 0:
        return deposit(with_sheet(content))
    return None


def table_of_works(content):
    return deposit(content, options=AS_RECORDS)


def workbook_of_works(content):
    """See `workbook`."""
    if content in seeds.SHEETS or zlib.crc32(content) % 16 == 0:
        return table_of_works(with_sheet(content))
    return None


def lines(content):
    """The first line is the request's charset."""
    charset, _, body = content.partition(b"\n")
    return list(read_lines(_blocks(body, 64), _text(charset)))


def excerpt(content):
    """What the portal shows of a file. It replaces a NUL itself."""
    return "".join(encoding.decode_leniently(_blocks(content, 64))).replace("\0", "")


def piped_queries(content):
    return list(piped.read(read_lines([content])))


def xml_queries(content):
    return list(query_batch.read([content], LIMITS))


def bibtex_entries(content):
    return _with_references(bibtex.read(read_lines([content])))


def ris_entries(content):
    return _with_references(ris.read(read_lines([content])))


def _with_references(entries):
    found = [(entry, citing.reference_of(entry)) for entry in entries]
    assert not any(entry.problem and entry.work for entry, _ in found)
    return found


def wrapped_list(content):
    """Each line that is not blank is in one reference, or is left out. None is lost or used twice."""
    lines = list(read_lines([content]))
    references, left_out = joining.group(lines)
    used = sorted(line.number for own in [*references, left_out] for line in own)
    assert used == [line.number for line in lines if line.text.strip()]
    return _with_references(reading.entries_of(lines, join=True))


def latex_field(content):
    """Whatever the braces, the markup that comes out is well-formed."""
    text = latex.rich_text("".join(filter(str.isprintable, _text(content))))
    etree.fromstring(f"<text>{text}</text>")
    return text


def handle_value(content):
    """The first line is the value's type."""
    kind, _, data = _text(content).partition("\n")
    problem = handle_values.problem_with(kind, data, LIMITS)
    if problem is None and kind == "URL":
        assert urls.to_ascii(data).isascii()
    if problem is None and kind == handle_values.LOCATIONS:
        stated = _locations(data)
        assert _locations(handle_values.locations_xml(stated)) == stated
    return problem


def _locations(data):
    return [
        dict(one.items())
        for one in handle_values.parse_fragment(data, "locations").iter("location")
    ]


def template(content):
    """The first line is the name's extension."""
    extension, _, data = _text(content).partition("\n")
    element = handle_values.parse_fragment(data, "template")
    if element is None:
        return None
    base = [handle_templates.TemplateValue(1, "URL", "https://example.org/a")]
    variables = {"extension": extension, "base": "10.5555/a"}
    return handle_templates.problem_with(element) or handle_templates.expand(
        element, variables, base
    )


def identifier(content):
    text = _text(content)
    failures = [identifiers.fails_check(scheme, text) for scheme in sorted(identifiers.CHECKED)]
    return identifiers.likely_scheme(text), identifiers.comparable(text), failures


def name(content):
    text = content.decode(errors="surrogateescape")
    typed = names.as_typed(text)
    return typed, names.key_of(typed), names.to_path(typed), names.problem_with(text, 1000)


TARGETS = {
    "batch": Target(deposit, seeds.BATCHES + seeds.SAVED_BATCHES),
    "batch-in-blocks": Target(deposit_in_small_blocks, seeds.BATCHES),
    "written-batch": Target(written_again, seeds.OWN_BATCHES),
    "edited-batch": Target(edited_xml, seeds.EDITS),
    "onix": Target(deposit, seeds.ONIX),
    "onix-html": Target(onix_html, seeds.ONIX_HTML),
    "datacite-xml": Target(datacite_xml, seeds.DATACITE_XML),
    "datacite-json": Target(datacite_json, seeds.DATACITE_JSON),
    "url-list": Target(deposit, seeds.URL_LISTS),
    "workbook": Target(workbook, seeds.SHEETS),
    "table": Target(table_of_works, seeds.TABLES),
    "table-workbook": Target(workbook_of_works, seeds.SHEETS),
    "head": Target(readers.peek_head, seeds.BATCHES[:3] + seeds.URL_LISTS[:2]),
    "lines": Target(lines, seeds.LINES),
    "excerpt": Target(excerpt, seeds.SAVED_BATCHES[:6] + seeds.URL_LISTS),
    "piped-queries": Target(piped_queries, seeds.PIPED_QUERIES),
    "xml-queries": Target(xml_queries, seeds.XML_QUERIES),
    "bibtex": Target(bibtex_entries, seeds.BIBTEX),
    "ris": Target(ris_entries, seeds.RIS),
    "wrapped-list": Target(wrapped_list, seeds.WRAPPED_LISTS),
    "latex": Target(latex_field, seeds.BIBTEX),
    "handle-value": Target(handle_value, seeds.HANDLE_VALUES),
    "template": Target(template, seeds.TEMPLATES),
    "identifier": Target(identifier, seeds.IDENTIFIERS),
    "name": Target(name, seeds.NAMES),
}
