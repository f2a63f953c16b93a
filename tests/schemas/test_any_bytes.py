"""The parsers answer any bytes with records or a fault, never an exception."""

import copy
import gzip
import io
import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from deposits.intake import unpacking
from deposits.intake.uploads import Upload
from metadata.index.entries import index_of
from metadata.matching import blocking_keys, parsing
from ra.web.api import ProblemError
from schemas import readers
from schemas.faults import Refused
from schemas.model.records import Record
from schemas.options import Limits, Options
from schemas.queries import piped, query_batch
from schemas.text.lines import read_lines
from tests.deposits.api.crossref.test_servlet_query import BATCH, LINES
from tests.deposits.intake.test_archives import zipped
from tests.deposits.worker.test_resource_only import PARTS
from tests.deposits.worker.test_url_files import FILES
from tests.support import content_types, datacite, onix
from tests.support.batches import EXAMPLE, crossref, fixture, resources

XML = [
    EXAMPLE,
    fixture("every-element.xml"),
    fixture("crossref-journal.xml"),
    *(crossref(body) for body, _, _ in content_types.BODIES.values()),
    crossref(content_types.GRANT, version="0.1.0").replace(b"/schema/", b"/grant_id/"),
    resources(
        *(
            (name, "10.5555/a", f"<{tag}>{xml}</{tag.split()[0]}>")
            for name, tag, xml, _ in PARTS.values()
        )
    ),
    onix.FULL_ARTICLE,
    *(content for kind, content in onix.KINDS.items() if not kind.endswith("Version")),
    BATCH.encode(),
    datacite.batch_of(datacite.record(datacite.EVERYTHING), datacite.record(datacite.KERNEL_3)),
]
SEEDS = [*XML, *FILES.values(), LINES.encode()]
SCRAPS = [
    b"<",
    b">",
    b"&",
    b'"',
    b"|",
    b"\t",
    b"\n",
    b"\0",
    b"\xff\xfe",
    b"\xc3",
    b"]]>",
    b"<!--",
    b"9" * 5000,
    b"\xc2\xb2",
]
TEXTS = [
    "",
    " ",
    "0",
    "-1",
    "²",
    "9" * 5000,
    "10.5555/a",
    "https://[",
    "x" * 3000,
    "2020-02-30",
    "\u2028",
    "-0001",
]


def read_every_way(content, block=readers.BLOCK_BYTES):
    """How the deposit reader ended. The other parsers need only not raise."""
    blocks = [content[start : start + block] for start in range(0, len(content), block)]
    readers.peek_head(content)
    for parse in (
        lambda: piped.read(read_lines(blocks)),
        lambda: query_batch.read(blocks, Limits()),
    ):
        try:
            for query in list(parse())[:8]:
                for reading in parsing.from_reference(query.reference):
                    blocking_keys.query_ranges(reading)
        except Refused as refusal:
            assert refusal.faults[0].message  # noqa: PT017
    try:
        entries = list(readers.read(blocks, Options()).entries)
    except Refused as refusal:
        return refusal.faults[0].code
    for entry in entries:
        if isinstance(entry, Record):
            index_of(entry.doi, entry.description)
    return "read" if entries else pytest.fail("neither records nor a fault")


@settings(max_examples=400)
@given(st.binary() | st.text().map(lambda text: text.encode("utf-8", "surrogatepass")))
def test_arbitrary_bytes(content):
    assert read_every_way(content)


def damaged(generator, content):
    for _ in range(generator.randint(1, 3)):
        at = generator.randrange(len(content) + 1)
        patch = generator.choice(
            [b"", generator.choice(SCRAPS), generator.randbytes(2), content[at // 2 : at]]
        )
        content = content[:at] + patch + content[at + generator.choice([0, 1, 9]) :]
    return content


@pytest.mark.slow
def test_damaged_files():
    generator = random.Random(4)
    ends = Counter(read_every_way(damaged(generator, generator.choice(SEEDS))) for _ in range(2500))

    assert min(ends["read"], ends["not-well-formed"], ends["bad-encoding"]) > 50


@pytest.mark.slow
def test_well_formed_files_with_anything_anywhere():
    generator, ends = random.Random(5), Counter()
    for _ in range(2500):
        root = etree.fromstring(generator.choice(XML))
        for _ in range(generator.randint(1, 3)):
            element, other = generator.choices(list(root.iter())[1:] or [root], k=2)
            match generator.randrange(5):
                case 0 if element is not root:
                    element.getparent().remove(element)
                case 1:
                    element.insert(generator.randint(0, len(element)), copy.deepcopy(other))
                case 2:
                    element.tag = other.tag
                case 3 if element.keys():
                    element.set(generator.choice(element.keys()), generator.choice(TEXTS))
                case _:
                    element.text = generator.choice(TEXTS)
        content = etree.tostring(root)
        end = read_every_way(content)
        assert read_every_way(content, block=300) == end, content
        ends[end] += 1

    assert min(ends["read"], ends["invalid"]) > 500


def test_damaged_archives():
    generator, ends = random.Random(6), Counter()
    archives = [gzip.compress(EXAMPLE, mtime=0), zipped({"a": b"a" * 99, "b": b"b"})]
    for _ in range(1500):
        archive = generator.choice(archives)
        content = archive[:4] + damaged(generator, archive[4:])
        try:
            with unpacking.unpacked(Upload(io.BytesIO(content)), None) as files:
                ends[bool(files[0].refusal)] += 1
        except ProblemError:
            ends["problem"] += 1

    assert min(ends[True], ends[False]) > 10
