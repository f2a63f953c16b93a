"""What is read, written and read again is the same record."""

import copy
import random
from datetime import UTC, datetime

import pytest
from lxml import etree

from schemas.model.records import Record
from schemas.onix import writer
from tests.schemas.onix.test_reader import entries
from tests.support.onix import FULL_ARTICLE, KINDS, WITH_PASSAGES

HEADER = writer.Header("Us", "us@example.org", "Them", datetime(2026, 5, 31, tzinfo=UTC))
TEXTS = ["", "01", "02", "06", "07", "12", "20", "JB", "B10", "2026", "a; b, c", "<i>x</i> & y"]
MESSAGES = {"everything": FULL_ARTICLE, "passages": WITH_PASSAGES, **KINDS}


def read_again(record):
    work, parts = record.description.work, record.description.parts
    element = writer.record_element(record.doi, record.url, work, parts, "Us")
    (again,) = entries(writer.message_file(HEADER, [element]))
    return again


@pytest.mark.parametrize("content", MESSAGES.values(), ids=MESSAGES)
def test_each_kind(content):
    (record,) = entries(content)
    again = read_again(record)

    assert (again.url, again.description, again.warnings) == (record.url, record.description, ())


def test_records_with_elements_dropped_repeated_or_changed():
    generator, checked = random.Random(7), 0
    seeds = [*MESSAGES.values(), *[FULL_ARTICLE] * 5]
    for _ in range(600):
        root = etree.fromstring(generator.choice(seeds))
        for _ in range(generator.randint(1, 4)):
            element = generator.choice(list(root[1].iterdescendants()))
            match generator.randrange(3):
                case 0:
                    element.getparent().remove(element)
                case 1:
                    element.addnext(copy.deepcopy(element))
                case _:
                    element.text = generator.choice(TEXTS)
        (record,) = entries(etree.tostring(root))
        if isinstance(record, Record):
            again = read_again(record).description
            assert again.as_record() == record.description.as_record()
            checked += 1

    assert checked > 300
