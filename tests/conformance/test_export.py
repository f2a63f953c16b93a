"""Exports against the real deposits, and against Crossref's own schemas."""

import msgspec
import pytest
from lxml import etree

from metadata.models import Declaration
from ra.members import enrolment
from schemas.crossref.versions import SCHEMA_FILES
from schemas.names import prefix_of
from tests.deposits.export.exporting import deposit_all, download, files_in, listed, then_forgotten
from tests.deposits.export.test_round_trip import every_part
from tests.support import reference
from tests.support.batches import record

pytestmark = reference.needed


def deposit_real_files(member):
    files = [reference.deposit(row) for row in reference.full_deposits(valid=True)]
    for content in files + [reference.deposit(row) for row in reference.resource_deposits(True)]:
        member.deposit(content)


@pytest.fixture
def holder(press):
    """A member with the prefixes of all the real files."""
    files = (reference.deposit(row) for row in reference.full_deposits(valid=True))
    names = (doi for content in files for doi, _ in reference.dois_in(content))
    for prefix in {prefix_of(doi) for doi in names if doi.startswith("10.")} - {"10.5555"}:
        enrolment.grant_prefix(press.member, prefix)
    return press


def stored_records():
    return {
        row.name: {
            **row.description.as_record(),
            "kernel": msgspec.to_builtins(row.description.kernel),
            "URL": row.handle.url,
            "timestamp": row.handle.timestamp,
        }
        for row in Declaration.objects.select_related("handle")
    }


def assert_valid(content):
    root = etree.fromstring(content)
    reference.crossref_schema(SCHEMA_FILES[etree.QName(root).namespace]).assertValid(root)


@pytest.mark.slow
def test_real_records_differ_only_where_the_export_says_so(holder):
    with then_forgotten():
        deposit_real_files(holder)
        before, zips = stored_records(), download(holder.client)
    deposit_all(holder, zips)
    after = stored_records()

    assert after.keys() == before.keys()
    differences = {
        doi: {name for name in was | after[doi] if was.get(name) != after[doi].get(name)}
        for doi, was in before.items()
        if was != after[doi]
    }
    stated = {doi: set(names.split(", ")) for doi, names in listed(zips, "NOT EXACTLY THE SAME")}
    assert {doi: names - {"kernel"} for doi, names in differences.items()} == stated
    # These are in a journal or a book that a later file described differently.
    assert all(names == {"containers"} for names in stated.values())
    assert len(stated) < len(before) / 20


def test_a_resource_file_is_valid(press):
    press.register(record("10.5555/a"))
    registry = b'<ct:clinical-trial-number registry="10.18810/isrctn">'
    press.deposit(every_part("10.5555/a").replace(b"<ct:clinical-trial-number>", registry))

    assert_valid(files_in(download(press.client)[0])["export-0-resources.xml"])
