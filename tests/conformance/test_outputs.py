"""What we serve for publishers' own files, against the official schemas and others' parsers."""

import unicodedata

import pytest
from lxml import etree

from schemas.dictionary import shipped
from tests.conformance.test_csl_schema import validator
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
ISSUE = "*[local-name()='journal_issue']"


def letters(text):
    """The letters and digits, in which the formats agree though their markup differs."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text)))


def assert_valid(doi):
    reference.kernel_schema().assertValid(xml(doi, "kernel"))
    reference.schema("datacite/metadata.xsd").assertValid(xml(doi, "datacite"))


@pytest.mark.slow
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
        readings = [read(doi) for read in READERS]
        [(title, authors, year)] = {(letters(title), *rest) for title, *rest in readings}
        stated = source.find("{*}titles/{*}title")
        assert stated is None or title.startswith(letters("".join(stated.itertext())))
        # A review's reviewers and a grant's investigators are its authors.
        assert authors == len(source.xpath(AUTHORS)) or source.tag.endswith(
            ("}peer_review", "}grant")
        )
        # An article is cited by the year of its printed issue.
        years = source.xpath(YEARS)
        assert not years or year in years + source.xpath(f"../{ISSUE}/{YEARS}")
    assert title[:9].lower() in letters(fetch(doi, "citation").text).lower()
    assert fetch(doi, "html").text.count("</h1>") == 1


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
    written = [fetch(line.doi, "csl").json() for line in lines]
    validator().validate(written)
    for fields in {fields["type"]: fields for fields in written}.values():
        assert fields["DOI"] in fetch(fields["DOI"], "citation").text
