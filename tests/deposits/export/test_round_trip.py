"""An export, deposited into an empty registry, gives every DOI what it had."""

import pytest
from lxml import etree

from deposits.export import selection
from metadata.models import AddedTerm
from metadata.writer import Actor, Writer, edits
from ra.handles.models import Handle
from tests.deposits.export.exporting import download, files_in, listed, round_trip
from tests.deposits.worker.test_resource_only import PARTS
from tests.ra.handles.api import put, set_on_prefix, value
from tests.schemas.kernel.test_details import DETAILS
from tests.support import content_types
from tests.support.batches import (
    EXAMPLE,
    article,
    collection,
    crossref,
    fixture,
    journal,
    record,
    resources,
)
from tests.support.content_types import data

INEXACT = "NOT EXACTLY THE SAME"
JATS = 'xmlns:jats="http://www.ncbi.nlm.nih.gov/JATS1"'


def deposit(member, *files):
    for content in files:
        log = member.deposit(content)
        assert [line.message for line in log.records if line.status == "Failure"] == []


def every_part(doi):
    entries = (
        (entry, doi, f"<{element}>{content}</{element.split()[0]}>")
        for entry, element, content, _ in PARTS.values()
    )
    return resources(*entries)


def grant(suffix, timestamp):
    body = content_types.GRANT.replace("10.5555/last", f"10.5555/{suffix}")
    return crossref(body, version="0.1.0", timestamp=timestamp).replace(b"/schema/", b"/grant_id/")


@pytest.mark.parametrize("most_dois", [900, 3])
def test_every_kind_of_record_comes_back_the_same(press, monkeypatch, most_dois):
    monkeypatch.setattr(selection, "MAX_DOIS", most_dois)
    files = [EXAMPLE, DETAILS, fixture("every-element.xml"), fixture("crossref-journal.xml")]
    for number, (body, _, _) in enumerate(content_types.BODIES.values(), 1):
        content = crossref(body.replace("10.5555/", f"10.5555/{number}."), timestamp=number)
        files.append(content.replace(b"<registrant>A", f"<registrant>{number}".encode()))
    files += [grant("grant-1", 7), grant("grant-2", 8)]

    before, zips, after = round_trip(press, lambda: deposit(press, *files))

    assert after == before
    assert len(before) > 25
    assert len(zips) == -(-len(before) // most_dois)
    assert listed(zips, INEXACT) == listed(zips, "OTHER HANDLE VALUES AND PROFILES") == []


def test_an_export_that_is_sent_back_changes_nothing(press):
    deposit(press, EXAMPLE, DETAILS, fixture("crossref-journal.xml"))
    (content,) = download(press.client)

    log = etree.fromstring(press.post("/deposits", content).getvalue())
    assert set(log.xpath("//record_diagnostic/@code")) == {"unchanged"}


def test_a_kernel_keeps_agency_terms_markup_and_awkward_text(press):
    AddedTerm.objects.create(
        value_list="creationType", name="FieldNote", definition="A note.", parent="Article"
    )
    extra = """<details><title><i>A</i><sub>&lt;2</sub></title>
        <description kind="methods"><math><mi>x</mi><mo>&amp;</mo></math></description></details>
        <locations chooseby="country"><location href="https://a.example/?a&amp;b"/></locations>
        <relation relator="IsRelatedTo">10.9/x</relation>"""
    work = record("10.5555/<é>&#", title="A<2", kind="FieldNote", timestamp=10**29, extra=extra)

    before, zips, after = round_trip(press, lambda: press.register(work))

    assert after == before
    assert b"<type>FieldNote</type>" in files_in(zips[0])["export-0-batch.xml"]


def test_parts_that_a_records_own_file_cannot_carry_go_in_a_resource_file(press):
    def fill():
        press.register(record("10.5555/kernel"))
        deposit(press, crossref(journal(article("10.5555/a"), header=data("journal"))))
        deposit(press, *map(every_part, ("10.5555/kernel", "10.5555/a", "10.5555/journal")))
        mirrors = collection(lock="unlock", mirror="https://mirror.example.org/k")
        deposit(press, resources(("doi_resources", "10.5555/kernel", mirrors)))

    before, zips, after = round_trip(press, fill)

    assert after == before
    assert all(PARTS.keys() <= state["work"].keys() for state in after.values())
    amended = etree.fromstring(files_in(zips[0])["export-0-resources.xml"]).iterfind("*/*/{*}doi")
    assert {doi.text for doi in amended} == {"10.5555/kernel", "10.5555/journal"}


def test_moved_urls_come_back(press):
    pending = """<pending_publication><publication><full_title>Foam</full_title></publication>
        <acceptance_date><year>2020</year></acceptance_date><doi>10.5555/p</doi></pending_publication>"""

    def fill():
        deposit(press, crossref(journal(article("10.5555/a"))), crossref(pending, timestamp=7))
        deposit(
            press, b"DOI,URL\n10.5555/a,https://new.example/a\n10.5555/p,https://new.example/p\n"
        )

    before, _, after = round_trip(press, fill)

    assert after == before
    assert after["10.5555/p"]["url"] == "https://new.example/p"


def test_abstracts_with_the_same_ids_keep_them(press):
    def fill():
        for suffix in "ab":
            abstract = f'<jats:abstract {JATS}><jats:p id="p1">{suffix}</jats:p></jats:abstract>'
            deposit(press, crossref(journal(article(f"10.5555/{suffix}", before=abstract))))

    before, _, after = round_trip(press, fill)

    assert after == before
    assert after["10.5555/b"]["work"]["descriptions"][0]["text"] == '<p id="p1">b</p>'


def test_an_article_goes_out_in_the_current_record_of_its_journal(press):
    old = crossref(journal(article("10.5555/a"), header=data("journal")), timestamp=1)
    new = crossref(journal(header=data("journal")), timestamp=2).replace(b"Examples", b"Samples")

    before, zips, after = round_trip(press, lambda: deposit(press, old, new))

    assert after["10.5555/journal"] == before["10.5555/journal"]
    assert after["10.5555/a"]["work"]["containers"][0]["titles"] == [{"text": "Journal of Samples"}]
    assert listed(zips, INEXACT) == [("10.5555/a", "containers")]


def test_a_journal_is_not_repeated_where_it_would_read_differently(press):
    """A journal with no publisher takes the file's registrant, and these two files have two."""
    old = crossref(journal(article("10.5555/a"), header=data("journal")), timestamp=1)
    new = crossref(journal(header=data("journal")), timestamp=2).replace(b"A Press", b"B Press")

    before, zips, after = round_trip(press, lambda: deposit(press, old, new))

    assert after["10.5555/journal"] == before["10.5555/journal"]
    assert after["10.5555/a"]["work"]["registrant"] == "A Press"
    assert listed(zips, INEXACT) == [("10.5555/a", "containers")]


def test_a_record_that_crossrefs_schema_refuses_goes_out_as_a_kernel(press, monkeypatch):
    strict = etree.XMLSchema(
        etree.XML("""<schema xmlns="http://www.w3.org/2001/XMLSchema"
        targetNamespace="http://www.crossref.org/schema/5.4.0">
        <element name="doi_batch" type="string"/></schema>""")
    )
    abstract = f"<jats:abstract {JATS}><jats:p>Wet.</jats:p></jats:abstract>"
    content = crossref(journal(article("10.5555/a", title="H<sub>2</sub>O", before=abstract)))
    college = b"<affiliations><institution><institution_name>A College</institution_name>"
    content = content.replace(
        b"</surname>", b"</surname>" + college + b"</institution></affiliations>"
    )
    schemas = {"http://www.crossref.org/schema/5.4.0": strict}
    monkeypatch.setattr("deposits.worker.official_schemas.installed", schemas.get)

    before, zips, after = round_trip(press, lambda: deposit(press, content))

    was, now = before["10.5555/a"], after["10.5555/a"]
    assert list(files_in(zips[0])) == ["export-0-batch.xml", "ABOUT-THIS-EXPORT.txt"]
    assert now | {"work": None} == was | {"work": None}
    assert now["work"]["titles"] == [{"text": "H<sub>2</sub>O"}]
    assert now["work"]["descriptions"] == [{"text": "<p>Wet.</p>", "kind": "abstract"}]
    assert now["work"]["contributors"][0]["affiliations"] == [{"name": "A College"}]
    assert [doi for doi, _ in listed(zips, INEXACT)] == ["10.5555/a"]


def test_what_no_deposit_file_can_carry_is_listed(press):
    set_on_prefix(allows_zero=True)

    def fill():
        press.register(record("10.5555/gone"), record("10.5555/twin"))
        deposit(press, crossref(journal(article("10.5555/a"))))
        staff = Writer(Actor(None, None, "admin"))
        staff.apply_one(edits.withdrawal("10.5555/gone", "Sent by <mistake>.\nSorry."))
        staff.apply_one(edits.alias("10.5555/twin", "10.5555/a"))
        put(press.client, "10.5555/bare", value(1, "URL", "https://press.example.org/bare"))
        put(press.client, "10.5555/a?index=5", value(5, "DESC", "A note"))
        put(press.client, "10.5555/a?index=6", value(6, "DESC", "Secret", permissions="1100"))

    _, zips, _ = round_trip(press, fill)

    assert listed(zips, "WITHDRAWN") == [("10.5555/gone", r'"Sent by <mistake>.\nSorry."')]
    assert listed(zips, "ALIASES") == [("10.5555/twin", "10.5555/a")]
    assert listed(zips, "WITHOUT METADATA") == [("10.5555/bare", "https://press.example.org/bare")]
    assert listed(zips, "OTHER HANDLE VALUES AND PROFILES") == [
        ("10.5555/a", '5 DESC "A note"'),
        ("10.5555/a", "6 DESC (not public)"),
    ]
    assert Handle.objects.count() == 3


def test_a_record_that_todays_limits_refuse_is_listed_and_spoils_no_file(press, settings):
    long_url = "https://press.example.org/" + "a" * 100

    def fill():
        press.register(record("10.5555/long", long_url), record("10.5555/short"))
        settings.RA_MAX_URL_LENGTH = 100

    _, zips, after = round_trip(press, fill)

    assert list(after) == ["10.5555/short"]
    assert listed(zips, "NOT WRITTEN") == [("10.5555/long", long_url)]
