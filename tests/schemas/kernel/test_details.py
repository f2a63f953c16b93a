"""<details> beside a kernel: what it stores, what a later record does to it, and its faults."""

from pathlib import Path

import pytest
from lxml import etree

import schemas
from schemas import readers
from schemas.options import Options
from tests.support import stored
from tests.support.batches import EXAMPLE, batch, line_with, record

DETAILS = (Path(schemas.__file__).parent / "examples" / "details.xml").read_bytes()
DOI = "10.5555/a"


def with_details(xml, doi=DOI, **options):
    return record(doi, **{"title": "H2O", **options}, extra=f"<details>\n{xml}\n</details>")


def work_at(client, doi):
    return client.get(f"/api/records/{doi}").json()["work"]


def test_the_example_gives_every_value(press, client):
    log = press.deposit(DETAILS)
    work = work_at(client, "10.5555/ponds.2026")

    assert [line.status for line in log.records] == ["Success", "Success"]
    assert work["titles"] == [
        {"text": "CO<sub>2</sub> uptake by <i>Lemna minor</i> in garden ponds", "language": "en"}
    ]
    assert work["descriptions"] == [
        {
            "text": "<p>Duckweed took up 10<sup>3</sup> g of CO<sub>2</sub> a pond.</p> "
            "<p>Shade halved it.</p>",
            "kind": "abstract",
            "language": "en",
        },
        {
            "text": "Les lentilles d’eau piègent du carbone.",
            "kind": "abstract",
            "subtype": "plain-language",
            "language": "fr",
        },
    ]
    university = {
        "name": "Universidad de los Andes",
        "identifiers": [{"scheme": "ROR", "value": "https://ror.org/02mhbdp94"}],
        "departments": ["Biology"],
    }
    assert [person["affiliations"] for person in work["contributors"]] == [
        [university],
        [university, {"name": "Example Botanic Garden"}],
    ]
    assert work["subjects"] == [
        {"text": "duckweed"},
        {"text": "Carbon Dioxide", "scheme": "MeSH", "code": "D002245"},
    ]
    assert work["licences"] == [
        {"url": "https://creativecommons.org/licenses/by/4.0/", "start": "2026-03-01"}
    ]
    assert work["funding"] == [
        {
            "funder": "National Science Foundation",
            "identifiers": ["https://doi.org/10.13039/100000001"],
            "awards": ["EX-1234"],
        }
    ]
    cited = "Frank, H. S. (1970). The structure of ordinary water. {}, 169, 635."
    fields = {"author": "Frank", "journal": "Science", "volume": "169", "page": "635"}
    assert work["references"] == [
        {"key": "ref1", "doi": "10.1126/science.169.3946.635"},
        {"key": "ref2", "text": cited.format("Science"), "markup": cited.format("<i>Science</i>")},
        {"key": "frank", "year": "1970", **fields},
    ]
    assert work_at(client, "10.5555/ponds.2026.c1")["crossmark"] == {
        "updates": [{"doi": "10.5555/ponds.2026", "type": "correction", "date": "2026-06-15"}]
    }
    assert press.deposit(DETAILS).codes == ["unchanged", "unchanged"]


def test_the_kernel_comes_back_as_it_was_deposited(press, client):
    press.register(
        record("10.5555/plain", title="H2O"), with_details("<title>H<sub>2</sub>O</title>")
    )

    plain, detailed = (
        etree.tostring(etree.fromstring(client.get(f"/metadata/{doi}?format=kernel").content)[-1])
        for doi in ("10.5555/plain", DOI)
    )
    assert detailed == plain


def test_a_record_without_details_is_stored_as_its_kernel_alone():
    """These bytes go into the digest that tells a repeated deposit from a stale one."""
    *_, party = readers.read([EXAMPLE], Options()).entries

    assert bytes(party.description.as_json) == (
        b'{"kernel":{"referent":"Party","names":[{"value":"Example Press","type":"PrincipalName"}],'
        b'"structural_type":"Organization","roles":["JournalPublisher"],"territories":["GR"]},'
        b'"parts":{"relations":[]}}'
    )


def test_empty_details_are_the_same_as_none(press):
    press.register(record(DOI, title="H2O"))

    assert press.send(with_details("")).codes == ["unchanged"]


def test_affiliations_go_by_position_among_all_the_agents(press, client):
    namesakes = with_details(
        '<affiliation agent="3" ror="02MHBDP94"/>', authors=("A Press", "Li, Wei", "Li, Wei")
    )
    press.register(namesakes.replace(">Author<", ">Publisher<", 1))

    assert [person.get("affiliations") for person in work_at(client, DOI)["contributors"]] == [
        None,
        [{"identifiers": [{"scheme": "ROR", "value": "https://ror.org/02mhbdp94"}]}],
    ]


def test_a_later_record_keeps_the_lists_that_it_omits_and_clears_the_empty_ones(press, client):
    lists = (
        '<licences><freeToRead/></licences><funding><funder name="A Trust"/></funding>'
        "<references><reference>A book</reference></references>"
        '<updates><update type="retraction" date="2026-01-02">10.1/x</update></updates>'
    )
    press.register(with_details(f"<abstract>Wet.</abstract><subject>water</subject>{lists}"))
    first = work_at(client, DOI)

    press.register(record(DOI, title="H2O"), timestamp=101)
    del first["descriptions"], first["subjects"]
    assert work_at(client, DOI) == first
    assert first["funding"] == [{"funder": "A Trust"}]

    press.register(with_details("<licences/><funding/><references/><updates/>"), timestamp=102)
    cleared = {"licences": [], "funding": [], "references": [], "crossmark": {}}
    assert work_at(client, DOI) == first | cleared


def test_only_allowed_markup_is_kept_and_escaped_markup_stays_text(press, client):
    abstract = '<script>a</script> &lt;b&gt; <i onclick="x">c</i> <a href="javascript:x">d</a>'
    press.register(with_details(f"<abstract>{abstract}</abstract>"))

    assert work_at(client, DOI)["descriptions"][0]["text"] == "a &lt;b&gt; <i>c</i> <a>d</a>"


@pytest.mark.parametrize("in_kernel", ["H2O", "H₂O", "h 2 o"])
def test_the_kernel_may_spell_a_marked_up_title_in_any_plain_way(press, in_kernel):
    log = press.send(with_details("<title>H<sub>2</sub>O</title>", title=in_kernel))

    assert log.codes == ["added"]
    assert stored.description(DOI).work.titles[0].text == "H<sub>2</sub>O"


def test_a_mistyped_ror_id_draws_a_warning(press):
    line = press.send(with_details('<affiliation agent="1" ror="02mhbdp95"/>')).only

    assert (line.code, line.warnings) == ("added", ["bad-check-digit"])


def test_locations_may_say_how_to_choose_among_them(press):
    locations = '<locations chooseby="country"><location href="https://a.example/"/></locations>'
    press.register(record(DOI, extra=locations))

    assert stored.handle(DOI).values[1].data == locations


INVALID = [
    ("<abstrac>Wet.</abstrac>", "did you mean <abstract>?"),
    ("<licenses/>", "did you mean <licences>?"),
    ("<affiliation>A College</affiliation>", "<affiliation> lacks the attribute agent"),
    ('<affiliation agent="Okafor">A</affiliation>', "counted from 1, such as 2 or 1 3"),
    ('<title position="0">H2O</title>', "the position of a <name> in the kernel"),
    ('<abstract language="en_GB">Wet.</abstract>', "a language code such as en"),
    ('<abstract lang="en">Wet.</abstract>', "does not take the attribute lang"),
    ("<subject><i>Lemna</i></subject>", "<subject> may not hold other elements"),
    ('<licences><freeToRead start="1/2/2026"/></licences>', "a date such as 2026-12-31"),
    ("<funding>A Trust</funding>", '<funding> holds the stray text "A Trust"'),
    ("<reference>A book</reference>", "<reference> cannot stand here in <details>"),
    (
        '<updates><update type="retracted" date="2026-01-02">10.1/x</update></updates>',
        "removal, retraction, withdrawal",
    ),
]


@pytest.mark.parametrize(("xml", "words"), INVALID)
def test_invalid_details_refuse_the_file_in_plain_words(press, xml, words):
    content = batch(with_details(xml))
    log = press.deposit(content)

    assert (log.http_status, log.only.doi, log.only.code) == (422, DOI, "invalid")
    assert words in log.only.message
    assert log.only.line == line_with(content, xml)


BROKEN_RULES = [
    ("<title>Heavy water</title>", "bad-details", 'but the kernel\'s <value> is "H2O"'),
    ("<subtitle>Wet</subtitle>", "bad-details", 'but the kernel\'s <subnameValue> is ""'),
    ('<title position="2">H2O</title>', "bad-details", "last <name> is number 1"),
    ("<title>H2O</title><title>H2O</title>", "bad-details", "a second <title>"),
    ('<affiliation agent="1 2">A</affiliation>', "bad-details", "has 1 <principalAgent>"),
    (f'<affiliation agent="{"9" * 5000}">A</affiliation>', "bad-details", "count them from 1"),
    ('<affiliation agent="1" ror="MIT"/>', "bad-details", "write a ROR id such as"),
    ('<affiliation agent="1"/>', "empty-value", "give the institution's name"),
    ("<abstract> </abstract>", "empty-value", "<abstract> is empty"),
    ('<abstract language="zz">Wet.</abstract>', "unknown-term", "not in ISO 639"),
    ("<subject/>", "empty-value", "<subject> in <details> is empty"),
    ("<licences><licence>CC BY</licence></licences>", "bad-url", '<licence> "CC BY"'),
    ("<licences><licence/></licences>", "empty-value", "give its URL"),
    ("<funding><funder/></funding>", "empty-value", "<funder> is empty"),
    (
        '<updates><update type="retraction" date="2026-01-02">x</update></updates>',
        "bad-doi",
        '<update> "x"',
    ),
]


@pytest.mark.parametrize(("xml", "code", "words"), BROKEN_RULES, ids=lambda value: value[:30])
def test_a_broken_rule_fails_its_own_record_only(press, xml, code, words):
    content = batch(with_details(xml), record("10.5555/good"))
    log = press.deposit(content)

    assert log.codes == [code, "added"]
    assert words in log.records[0].message
    assert log.records[0].line == line_with(content, xml)


def test_a_publisher_has_no_affiliation(press):
    line = press.send(with_details('<affiliation agent="1">A</affiliation>', authors=())).only

    assert (line.code, "which is the publisher" in line.message) == ("bad-details", True)


def test_copies_of_an_affiliation_count_towards_a_records_size(press, settings):
    settings.RA_MAX_RECORD_BYTES = 100_000
    everyone = " ".join(map(str, range(1, 101)))
    affiliation = f'<affiliation agent="{everyone}">{"x" * 2000}</affiliation>'

    assert press.send(with_details(affiliation, authors=["Li, Wei"] * 100)).codes == ["too-large"]
