"""A batch of DataCite resources, beside a kernel batch of the same real works."""

import statistics

import pytest
from lxml import etree
from msgspec.structs import replace

from schemas import datacite, readers
from schemas.dictionary.vocabulary import is_language
from schemas.kernel.writer import record_element
from schemas.model.description import Description
from schemas.model.parts import Parts
from schemas.model.records import Record
from schemas.options import Options
from tests.benchmarks.loading import cpu_seconds, load, report, report_cpu, settle
from tests.support import reference
from tests.support.datacite import batch_of, real_files, record
from tests.support.sites import Site

pytestmark = [pytest.mark.benchmark, reference.needed]

RECORDS = 10_000
RECORDS_IN_A_BATCH = 1_000
TARGET = 0.7
DOI = "10.5555/NUMBER"
URL = "https://example.org/NUMBER"
# It makes each copy another work, and not a duplicate of the last.
TITLE_START = "Part NUMBER of "


def records_in_both_forms():
    """Return each real work as a <record> with its resource, and as one with its kernel.

    The kernel's has the same relations, and the <details> that our format can hold: abstracts,
    affiliations, subjects, licences and funding.
    """
    resources, kernels = [], []
    for path in real_files(valid=True):
        if path.parent.name != "real":
            continue
        root = etree.fromstring(path.read_bytes())
        root.find("{*}identifier").text = DOI
        title = root.find("{*}titles/{*}title")
        title.text = TITLE_START + title.text
        content = etree.tostring(root)
        resources.append(record(content, URL))
        kernels.append(as_kernel(datacite.read_xml(content).description))
    return resources, kernels


def as_kernel(description):
    """Return a kernel's record, without what only DataCite takes, such as an empty abstract."""
    work = description.work
    work = replace(
        work,
        source="kernel",
        language=work.language if is_language(work.language) else "",
        descriptions=tuple(text for text in work.descriptions if text.text),
    )
    for parts in (description.parts, replace(description.parts, licences=None), Parts()):
        element = record_element(Record(DOI, 1, URL, Description(stored_work=work, parts=parts)))
        text = etree.tostring(element, encoding=str)
        (entry,) = readers.read([batch_of(text)], Options()).entries
        if isinstance(entry, Record):
            return text
    raise AssertionError(entry.faults)


def batches_of(records, series):
    for first in range(0, RECORDS, RECORDS_IN_A_BATCH):
        numbers = range(first, first + RECORDS_IN_A_BATCH)
        yield batch_of(
            *(records[n % len(records)].replace("NUMBER", f"{series}{n}") for n in numbers)
        )


def test_datacite_batches():
    """The two take turns, in the order ABBA, since the registry grows and a machine's speed drifts."""
    resources, kernels = records_in_both_forms()
    forms = {"kernel": kernels, "DataCite": resources}
    rates = {name: [] for name in forms}
    with Site() as site:
        site.serve().add_member()
        for folder in ("datacite", "datacite-3"):
            site.ra("install_schemas", reference.FOLDER / "xsd" / folder)
        for series, name in zip("abcd", [*forms, *reversed(forms)], strict=True):
            contents, cpu = list(batches_of(forms[name], series)), cpu_seconds(site)
            rates[name].append(load(site, contents))
            settle(site)
            report(f"{name} batches", rates[name][-1], "records/s")
            report_cpu(cpu_seconds(site) - cpu, RECORDS, "record")

    rate, floor = statistics.mean(rates["DataCite"]), statistics.mean(rates["kernel"])
    assert report("DataCite against kernel batches", rate, "records/s", floor, TARGET) >= TARGET
