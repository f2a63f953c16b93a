"""Real DataCite records, against DataCite's XSDs and its own JSON for them."""

import io
import re
import shutil

import pytest
from django.core.management import call_command
from django.test import Client
from lxml import etree

from schemas import datacite
from schemas.datacite import terms
from schemas.faults import Refused
from schemas.names import prefix_of, to_path
from tests.conformance.test_csl_schema import validator
from tests.conformance.test_outputs import assert_valid, letters
from tests.metadata.reading_back import READERS, fetch
from tests.support import reference
from tests.support.clients import Depositor
from tests.support.datacite import (
    EVERYTHING,
    KERNEL_3,
    batch_of,
    real_files,
    record,
    resource,
    values_in,
)

pytestmark = reference.needed

XSDS = reference.FOLDER / "xsd"


def install(path):
    output = io.StringIO()
    call_command("install_schemas", path, stdout=output)
    return output.getvalue()


def lost_from(content, written):
    """Return the values that did not come back. Kernel-3 has some in other places."""
    before, after = values_in(content), values_in(written)
    lost = before - after
    if datacite.KERNEL_3.encode() not in content:
        return list(lost)
    added = {value for _, value in after - before}
    return [
        (path, value)
        for path, value in lost
        if value not in {*added, "Funder"} and not set(value.split()) <= added
    ]


@pytest.mark.slow
def test_every_valid_file_registers_and_comes_back_whole(db, settings):
    settings.RA_MAX_ANONYMOUS_REQUESTS = 10**6
    install(XSDS / "datacite")
    install(XSDS / "datacite-3")
    files = [*(path.read_bytes() for path in real_files(valid=True)), EVERYTHING, KERNEL_3]
    dois = [datacite.identifier_in(content) for content in files]
    member = Depositor.enrol("archive", *set(map(prefix_of, dois)))
    assert len(files) > 50
    warned = {}

    # Several of the examples share a DOI.
    for timestamp, (doi, content) in enumerate(zip(dois, files, strict=True), 1):
        log = member.deposit(batch_of(record(content), timestamp=timestamp))
        assert log.only.code in ("added", "updated"), log.only.message
        assert log.root.get("validation") == "datacite-xsd"
        # The works that they link to are not registered here.
        for code in set(log.only.warnings) - {"other-work", "unregistered-link"}:
            warned[doi.lower()] = code
        assert_valid(doi)
        assert lost_from(content, fetch(doi, "datacite").content) == [], doi
        from_json = datacite.read_attributes(fetch(doi, "datacite-json").json())
        assert from_json.description == datacite.read_xml(content).description

        root = etree.fromstring(content)
        readings = {(letters(title), *rest) for title, *rest in (read(doi) for read in READERS)}
        [(title, authors, year)] = readings
        assert any(title.startswith(letters(one.text)) for one in root.find("{*}titles")), doi
        assert authors == len(root.findall("{*}creators/{*}creator"))
        assert year == root.findtext("{*}publicationYear").strip()
        validator().validate([fetch(doi, "csl").json()])
        assert fetch(doi, "html").text.count("</h1>") == 1
    # One has `&amp;#201;` in an affiliation, and one has `&amp;#xFC;` in its title.
    assert warned == dict.fromkeys(
        ("10.24350/cirm.v.19028803", "10.3205/zma001102"), "double-escaped"
    )


@pytest.mark.slow
def test_crossref_xml_is_valid_or_refused(db):
    files = [*(path.read_bytes() for path in real_files(valid=True)), EVERYTHING]
    by_doi = {datacite.identifier_in(content): content for content in files}
    member = Depositor.enrol("archive", *set(map(prefix_of, by_doi)))
    member.deposit(batch_of(*map(record, by_doi.values())))
    answers = [Client().get(f"/metadata/{to_path(doi)}?format=crossref") for doi in by_doi]

    assert {answer.status_code for answer in answers} == {200, 406}
    for answer in answers:
        if answer.status_code == 200:
            root = etree.fromstring(answer.content)
            reference.crossref_schema(f"crossref{root.get('version')}.xsd").assertValid(root)


def test_every_type_and_the_least_that_is_valid(press):
    odd = {
        "titles": "<titles><title/></titles>",
        "publicationYear": "<publicationYear>0000</publicationYear>",
        "creators": "<creators><creator><creatorName/></creator><creator><creatorName>A"
        '</creatorName><nameIdentifier nameIdentifierScheme="ORCID">%</nameIdentifier></creator>'
        "</creators>",
    }
    resources = [resource(doi=f"10.5555/{name}", **{name: xml}) for name, xml in odd.items()]
    for name in terms.RESOURCE_TYPES.names:
        stated = f'<resourceType resourceTypeGeneral="{name}"/>'
        resources.append(resource(doi=f"10.5555/{name}", resourceType=stated))
    log = press.deposit(batch_of(*map(record, resources)))

    assert set(log.codes) == {"added"}
    for line in log.records:
        assert_valid(line.doi)
    validator().validate([fetch(line.doi, "csl").json() for line in log.records])


@pytest.mark.parametrize("path", real_files(valid=False), ids=lambda path: path.name)
def test_an_invalid_file_gets_advice_with_its_line(path):
    with pytest.raises(Refused) as refusal:
        datacite.read_xml(path.read_bytes())
    assert all(fault.line and "; " in fault.message for fault in refusal.value.faults)


def test_our_lists_are_those_of_the_xsd():
    ours = {found.names for found in vars(terms).values() if isinstance(found, terms.Terms)}
    theirs = {
        frozenset(etree.parse(path).xpath("//*[local-name()='enumeration']/@value"))
        for path in (XSDS / "datacite" / "include").glob("datacite-*.xsd")
    }
    assert ours - theirs == {terms.KERNEL_3_CONTRIBUTOR_TYPES.names}
    assert theirs <= ours


def test_the_newest_installed_xsd_is_applied(press, tmp_path):
    for folder in ("newer", "older"):
        shutil.copytree(XSDS / "datacite", tmp_path / folder, copy_function=shutil.copyfile)
    older = tmp_path / "older" / "include" / "datacite-resourceType-v4.xsd"
    older.write_text(re.sub(r'<xs:enumeration value="Dataset"\s*/>', "", older.read_text()))
    creator = "<creator><givenName>Kim</givenName><creatorName>Lee, Kim</creatorName></creator>"
    misordered = batch_of(record(resource(creators=f"<creators>{creator}</creators>")))
    assert press.deposit(misordered, "?dry_run=1").root.get("validation") == "built-in-checks"

    assert install(tmp_path) == "Installed 1 schemas: DataCite kernel-4\n"
    log = press.deposit(misordered)
    assert (log.only.code, log.root.get("validation")) == ("invalid", "datacite-xsd")
    assert "where <creatorName> comes next" in log.only.message
    assert press.deposit(batch_of(record(resource()))).codes == ["added"]
