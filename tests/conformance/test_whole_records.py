"""What was deposited is in the stored record, and comes back as Crossref XML that reads the same."""

import html
import re

import pytest
from lxml import etree

from ra.members import enrolment
from ra.members.models import Prefix
from schemas import readers
from schemas.crossref.versions import SCHEMA_FILES
from schemas.model.records import Record
from schemas.names import key_of, prefix_of, to_path
from schemas.options import Options
from tests.support import reference
from tests.support.batches import batch, record

pytestmark = reference.needed

# What is not kept, by element and attribute. docs/depositing.md has the same list, with reasons.
DROPPED = {
    "@metadata_distribution_opts",
    "@reference_distribution_opts",
    "@provider",
    "@setbyID",
}
# Values that only name a part of the file's structure, or that the record holds in another form.
STRUCTURAL = {
    "program@name",
    "assertion@name=fundgroup",
    "assertion@name=funder_name",
    "assertion@name=funder_identifier",
    "assertion@name=award_number",
    "assertion@name=funding_identifier",
    "assertion@name=grant_doi",
    "assertion@name=ror",
    "@sequence",
    "@authenticated=false",
    "@item_number_type=article_number",
    "@item_number_type=article-number",
    "@multi-resolution",
    "crossmark_domain_exclusive=false",
}
# These break Crossref's schema in a way that the writer mends, so they do not read the same.
MENDED = {
    "elife/elife-crossref-1234567890-20170717071707.xml": "an abstract has text in no paragraph",
    "commonmeta/10.7554_elife.01567.xml": "an article has its journal's ISSN as its own",
    "joss-tooling/10.21105.test_journal.00025.crossref.xml": "a cited DOI starts with `doi:`",
}
# These hold no record: one is empty, one is cut short, and one has no head or body.
WITHOUT_RECORDS = {
    "crossref-tools/dummy.xml",
    "crossref-cayenne/invalid-deposit.xml",
    "ojs-conference-plugin/rootConference-test.xml",
}
# Some tools' sample files have a placeholder where a record's DOI or URL belongs.
PLACEHOLDER = re.compile(rb"<doi>(?:N/A|\{doi\})?</doi>|<doi ?/>")
EMPTY_URL = re.compile(rb"(<resource[^<>]*)/>")
SEASONS_AND_QUARTERS = {str(n) for n in (*range(21, 25), *range(31, 35))}
NAME_LIKE = re.compile(r"[\W_]+")


def as_deposit(served):
    """A record as Crossref serves it, in a deposit file."""
    body = re.search(rb"<crossref [^>]*>(.*)</crossref>", served, re.S)[1]
    return (
        b'<doi_batch xmlns="http://www.crossref.org/schema/5.3.1"><head>'
        b"<doi_batch_id>served</doi_batch_id><timestamp>1</timestamp><depositor/>"
        b"<registrant>Crossref</registrant></head><body>" + body + b"</body></doi_batch>"
    )


def real_files():
    """Each file's name, and whether it is valid against its own schema."""
    rows = [row for row in reference.full_deposits() if row["file"] not in WITHOUT_RECORDS]
    deposits = [(row["file"], row["xsd_valid"] == "yes") for row in rows]
    served = sorted((reference.FOLDER / "records" / "crossref").glob("*/*.unixsd.xml"))
    return deposits + [(f"../records/crossref/{f.parent.name}/{f.name}", False) for f in served]


def content_of(name):
    content = (reference.FOLDER / "deposits" / name).read_bytes()
    if name.endswith(".unixsd.xml"):
        return as_deposit(content)
    content = EMPTY_URL.sub(rb"\1>https://press.example.org/a</resource>", content)
    return PLACEHOLDER.sub(b"<doi>10.5555/placeholder</doi>", content)


def squashed(text):
    """Without white space and punctuation, in which a date or a formatter's layout differs."""
    return NAME_LIKE.sub("", text).lower()


def texts_in(value):
    if isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from texts_in(part)
    else:
        yield squashed(str(value))
        yield squashed(html.unescape(str(value)))


def values_in(content):
    """Each text and attribute value in a file's body, with where it stands."""
    parser = etree.XMLParser(remove_comments=True, remove_pis=True)
    for element in etree.fromstring(content, parser).find("{*}body").iter():
        name = etree.QName(element).localname
        yield from ((name, "", text) for text in (element.text, *(c.tail for c in element)) if text)
        yield from ((name, "@" + etree.QName(k).localname, v) for k, v in element.items())


def is_excused(element, attribute, value):
    value = value.strip()
    spellings = {attribute, f"{attribute}={value}", element + attribute}
    spellings.add(f"{element}{attribute}={value}")
    is_season = element == "month" and value in SEASONS_AND_QUARTERS
    return is_season or not spellings.isdisjoint(DROPPED | STRUCTURAL)


def grant_prefixes(press, dois):
    for prefix in {prefix_of(doi) for doi in dois}:
        if not Prefix.objects.filter(prefix=prefix).exists():
            enrolment.grant_prefix(press.member, prefix)


def records_of(client, log):
    """The API's record of each DOI in a log, by its key."""
    return {
        key_of(line.doi): client.get(f"/api/records/{to_path(line.doi)}").json()
        for line in log.records
    }


def values_not_in(records, content):
    """The values of a file that are in none of the records, and that no list above excuses."""
    timestamps = re.findall(r"<timestamp>(\d+)", content.decode(errors="replace"))
    held = " ".join(texts_in([timestamps, *([r["doi"], r["url"], r["work"]] for r in records)]))
    return {
        (element + attribute, value.strip()[:60])
        for element, attribute, value in values_in(content)
        if squashed(value).lstrip("0") not in held and not is_excused(element, attribute, value)
    }


def resource_files():
    return [row["file"] for valid in (True, False) for row in reference.resource_deposits(valid)]


@pytest.mark.slow
@pytest.mark.parametrize("name", resource_files())
def test_a_real_resource_file_is_stored_whole(press, client, name):
    content = content_of(name)
    dois = [doi.text.strip() for doi in etree.fromstring(content).iterfind("{*}body/*/{*}doi")]
    grant_prefixes(press, dois)
    press.deposit(batch(*(record(doi) for doi in dict.fromkeys(dois))))
    log = press.deposit(content)
    assert "Failure" not in {line.status for line in log.records}
    assert values_not_in(records_of(client, log).values(), content) == set()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "is_valid"), real_files())
def test_a_real_file_is_stored_whole_and_survives_a_round_trip(press, client, name, is_valid):
    content = content_of(name)
    grant_prefixes(press, [doi for doi, _ in reference.dois_in(content)])
    log = press.deposit(content)
    assert "Failure" not in {line.status for line in log.records}
    stored = records_of(client, log)
    assert values_not_in(stored.values(), content) == set()

    for key, found in stored.items():
        path = f"/metadata/{to_path(found['doi'])}?format="
        reference.kernel_schema().assertValid(etree.fromstring(client.get(path + "kernel").content))
        datacite = etree.fromstring(client.get(path + "datacite").content)
        reference.schema("datacite/metadata.xsd").assertValid(datacite)
        written = client.get(path + "crossref").content
        if is_valid:
            root = etree.fromstring(written)
            reference.crossref_schema(SCHEMA_FILES[etree.QName(root).namespace]).assertValid(root)
        entries = readers.read([written], Options()).entries
        again = [e for e in entries if isinstance(e, Record) and key_of(e.doi) == key][-1]
        if name not in MENDED:
            assert reference.as_json(again.description.as_record()) == found["work"]
