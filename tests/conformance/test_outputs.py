"""What we serve for publishers' own files, against the official schemas and others' parsers."""

import pytest
from lxml import etree

from schemas.dictionary import shipped
from tests.conformance.test_real_deposits import holder_of
from tests.metadata.reading_back import READERS, fetch, xml
from tests.support import reference
from tests.support.batches import fixture, record

pytestmark = reference.needed

AUTHORS = (
    "*[local-name()='contributors']/*[@contributor_role='author' or */@type='author']"
    " | *[local-name()='person_name']"
)
YEARS = "*[contains(local-name(), '_date')]//*[local-name()='year']/text()"


def assert_valid(doi):
    reference.kernel_schema().assertValid(xml(doi, "kernel"))
    reference.schema("datacite/metadata.xsd").assertValid(xml(doi, "datacite"))


@pytest.mark.parametrize("row", reference.full_deposits(valid=True), ids=lambda row: row["file"])
def test_every_doi_of_a_real_file(db, row):
    content = reference.deposit(row)
    dois = [doi for doi, _ in reference.dois_in(content)]
    holder_of(dois).deposit(content)
    carriers = etree.fromstring(content).xpath(
        "//*[*[local-name()='doi_data'] or local-name()='pending_publication']"
    )
    sources = {
        (e.findtext("{*}doi_data/{*}doi") or e.findtext("{*}doi")).strip(): e for e in carriers
    }

    for doi, source in sources.items():
        assert_valid(doi)
        (title, authors, year), *others = [read(doi) for read in READERS]
        assert others == [(title, authors, year)] * len(others)
        stated = source.find("{*}titles/{*}title")
        assert stated is None or "".join(title.split()).startswith(
            "".join("".join(stated.itertext()).split())
        )
        # A review's reviewers and a grant's investigators are its authors.
        assert authors == len(source.xpath(AUTHORS)) or source.tag.endswith(
            ("}peer_review", "}grant")
        )
        assert year in source.xpath(YEARS) or not source.xpath(YEARS)
    assert title[:9].lower() in fetch(doi, "citation").text.lower()
    assert fetch(doi, "html").text.count("<h1>") == 1


def test_every_type_relator_and_kernel_element(press):
    relators = "".join(
        f'<relation relator="{name}">10.9999/a</relation>'
        for name in shipped().lists["relator"].terms
    )
    records = [
        record(f"10.5555/{kind}", kind=kind, extra=relators)
        for kind in shipped().lists["creationType"].terms
    ]
    lines = press.register(*records).records + press.deposit(fixture("every-element.xml")).records

    assert len(lines) > 50
    for line in lines:
        assert_valid(line.doi)
        assert fetch(line.doi, "citation").text.strip()
