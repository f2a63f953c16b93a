"""A message names the DOI, the line and the fix."""

import pytest

from ra.handles.models import Handle
from tests.support import stored
from tests.support.batches import KERNEL, batch, fixture, line_with, record

GOOD, BAD = record("10.5555/good"), record("10.5555/bad", title="Foam", issns=["1234-5679"])

INVALID = [
    (
        "<mode>Visual",
        "<mode>Visible",
        '<mode> is "Visible"; use one of Audio, Olfactory, Restricted',
    ),
    ("<mode>Visual", "<mode>visual", "(did you mean Visual?)"),
    ("<mode>Visual", "<mode> Visual", "remove the white space round it"),
    ("<mode>Visual</mode>", "<modes>Visual</modes>", "did you mean <mode>?"),
    ("<mode>Visual</mode>", '<mode kind="a">Visual</mode>', "does not take the attribute kind"),
    (
        "<structuralType>Abstraction</structuralType>\n<mode>",
        "<mode><!---->",
        "lacks <structuralType>; add it before <mode>",
    ),
    (
        "<type>PrincipalTitle</type></name>\n<str",
        "</name><!----><str",
        "<name> is incomplete; add <type>",
    ),
    ("<value>Foam<", "<value><i>Foam</i><", "<value> may not hold other elements"),
    ("<referentCreation>", "<referentCreation>oops", 'holds the stray text "oops"'),
    ("<date>2020-05-01", "<date>1/5/2020", '<date> is "1/5/2020"; write a year, a month or a date'),
    ("<record>", '<record timestamp="today">', "write a whole number of up to 30 digits"),
    ("<record>", f'<record timestamp="{"1" * 31}">', "write a whole number of up to 30 digits"),
    (f'<kernelMetadata xmlns="{KERNEL}">', "<kernelMetadata >", f'give it xmlns="{KERNEL}"'),
    ("</record>", "<value>x</value></record>", "<value> lacks the attribute type"),
]


@pytest.mark.parametrize(("old", "new", "words"), INVALID)
def test_an_invalid_file_is_refused_in_plain_words(press, old, new, words):
    content = batch(GOOD, BAD.replace(old, new, 1))
    log = press.deposit(content)

    assert (log.http_status, log.only.doi, log.only.code) == (422, "10.5555/bad", "invalid")
    assert words in log.only.message
    assert log.only.line == line_with(content, new)
    assert f"line {log.only.line}, in 10.5555/bad" in log.only.message
    assert log.only.path.startswith("/batch/record[2]")
    assert not any(raw in log.only.message for raw in ("{http", "facet", "Element '"))
    assert Handle.objects.count() == 0


BROKEN_RULES = [
    ("<value>Foam<", "<value> <", "empty-value", "<value> in <name> is empty"),
    (">Creation<", ">Party<", "type-mismatch", 'is "Party" but the body is <referentCreation>'),
    (
        ">JournalArticle<",
        ">JournalPaper<",
        "unknown-term",
        '<type> is "JournalPaper"; use one of Article,',
    ),
    (">Author<", ">Writer<", "unknown-term", "ask the agency to register it"),
    ("<creationDate>", "<language>zz</language><creationDate>", "unknown-term", "not in ISO 639"),
    ("https://press", "javascript://press", "bad-url", "must start with https://"),
    ("https://press.example.org/a", "https:///a", "bad-url", "no usable host"),
    ("example.org/a", "example.org/a&#10;Set-Cookie: x", "bad-url", "line break"),
    ("example.org/a", "example.org/" + "a" * 4096, "bad-url", "limit of 4,096"),
    ("10.5555/bad", "10.5555/b\u200bad", "bad-doi", "U+200B"),
    ("10.5555/bad", "10.5555/" + "é" * 497, "bad-doi", "limit of 1,000"),
    (
        "<nonUriValue>1234-5679</nonUriValue>",
        "<!--none-->",
        "empty-value",
        "<identifier> has no value",
    ),
    (
        "</record>",
        '<value type="HS_ADMIN">x</value></record>',
        "unknown-term",
        "use one of DESC, EMAIL",
    ),
    ("</record>", '<value type="URL">data:x</value></record>', "bad-value", "must start with"),
    ("</record>", '<location id="a"/></record>', "bad-location", "has no href"),
    (
        "</record>",
        '<location href="https://a.example" weight="-1"/></record>',
        "bad-location",
        "weight",
    ),
    (
        "</record>",
        '<relation relator="Likes">10.1/a</relation></record>',
        "unknown-term",
        "use one of Compiles",
    ),
]


@pytest.mark.parametrize(
    ("old", "new", "code", "words"), BROKEN_RULES, ids=lambda value: value[:24]
)
def test_a_broken_rule_fails_its_own_record_only(press, old, new, code, words):
    content = batch(BAD.replace(old, new, 1), GOOD)
    log = press.deposit(content)

    assert (log.http_status, log.codes) == (200, [code, "added"])
    assert words in log.records[0].message
    assert log.records[0].line == line_with(content, new)
    assert Handle.objects.get().name == "10.5555/good"


def test_names_and_urls_may_reach_their_limits(press):
    url = "https://press.example.org/".ljust(4096, "a")

    assert press.send(record("10.5555/" + "é" * 496, url)).codes == ["added"]


def test_faults_behind_a_misplaced_element_are_listed_too(press):
    first = BAD.replace("<structuralType>Abstraction</structuralType>", "").replace(
        "Visual", "Seen"
    )
    log = press.send("<note/>", first, GOOD.replace(">Language<", ">Words<"))

    assert [(line.doi, line.path.rpartition("/")[2]) for line in log.records] == [
        ("", "note"),
        ("10.5555/bad", "mode"),
        ("10.5555/bad", "mode"),
        ("10.5555/good", "character"),
    ]


def test_the_list_of_faults_stops_at_a_stated_number(press, settings):
    settings.RA_MAX_FAULTS = 5
    log = press.send(*[BAD.replace("Visual", "Seen")] * 9)

    assert log.codes == ["invalid"] * 5 + ["too-many-faults"]
    assert "more faults than the 5" in log.records[-1].message


def test_lines_and_paths_are_right_far_down_a_large_file(press):
    records = [record(f"10.5555/{n}") for n in range(6000)]
    records[4500] = records[4500].replace("<mode>Visual", "<mode>Seen")
    records[5000] = records[5000].replace("<referentCreation>", "<referentCreation x='1'>")
    records[5999] = records[5999].replace("<character>Language</character>", "<character/>")
    content = batch(*records)
    log = press.deposit(content)

    lines = [line_with(content, text) for text in ("<mode>Seen", "x='1'", "<character/>")]
    assert lines[0] > 65_535
    assert [line.line for line in log.records] == lines
    assert log.records[0].path == "/batch/record[4501]/kernelMetadata/referentCreation/mode"


def test_every_kernel_element_is_read(press):
    assert press.deposit(fixture("every-element.xml")).counts == (2, 2, 0, 0)

    film, studio = (
        stored.description("10.5555/film").kernel,
        stored.description("10.5555/studio").kernel,
    )
    assert (film.names[0].subname, film.names[0].language) == ("Um ensaio", "pt-BR")
    assert [uri.negotiates for uri in film.identifiers[0].uris] == [True, False]
    assert (film.links[0].linked_sequence[0].value, film.places[0].country) == ("2", "BR")
    assert (studio.began.proximity, studio.links[0].linked_role) == ("Circa", "Parent")
    assert stored.declaration("10.5555/film").issue_number == 1
