"""What the ONIX reader makes of a message."""

from xml.sax.saxutils import escape

import pytest

from schemas import readers
from schemas.model.parts import Collection, Licence, Parts, Reference, Resource
from schemas.model.people import Contributor, Identifier, Organization
from schemas.model.records import Head, Rejected
from schemas.model.work import Date, Subject, Text, Title
from schemas.options import Options
from tests.support.batches import line_with
from tests.support.onix import (
    FULL_ARTICLE,
    KINDS,
    PASSAGES,
    abstract,
    article,
    contributor,
    issue,
    message,
    title,
)


def entries(content, block=readers.BLOCK_BYTES):
    blocks = [content[start : start + block] for start in range(0, len(content), block)]
    return list(readers.read(blocks, Options()).entries)


def work_with(item):
    (entry,) = entries(message(article(item=item)))
    assert entry.warnings == ()
    return entry.description.work


def test_an_article_with_everything():
    (entry,) = entries(FULL_ARTICLE)
    work, parts = entry.description.work, entry.description.parts
    in_issue, journal = work.containers

    assert (entry.doi, entry.timestamp, entry.warnings) == ("10.5555/ponds.7", None, ())
    assert entry.url == "https://press.example.org/ponds/7"
    assert work.titles == (
        Title("Le CO<sub>2</sub> des étangs", "Une année de mesures", language="fr"),
        Title("Kohlendioxid in Gärten &amp; Teichen", language="de"),
    )
    assert work.descriptions == (
        Text("<p>Les <i>Lemna</i> absorbent</p><p>le carbone.</p>", "abstract", "", "fr"),
        Text("Duckweed takes up carbon (p&lt;0.05).", "abstract", "", "en"),
    )
    ror = Identifier("ROR", "https://ror.org/02mhbdp94")
    assert work.contributors == (
        Contributor(
            "Okafor",
            "Ada",
            roles=("author",),
            identifiers=(Identifier("ORCID", "https://orcid.org/0000-0002-1825-0097"),),
            affiliations=(Organization("Universidad de los Andes", (ror,)),),
            biography="Studies duckweed.",
        ),
        Contributor("Wulandari", roles=("author",)),
        Contributor(name="Pond Translators", organization=True, roles=("translator",)),
    )
    assert (work.language, work.dates) == ("fr", (Date("published", "2026-05-31"),))
    assert (work.first_page, work.last_page, work.other_pages) == ("41", "58", "60-61")
    assert (work.identifiers, work.sizes) == ((Identifier("local", "1-1-7"),), ("48213 bytes",))
    assert work.subjects == (
        Subject("duckweed", language="en"),
        Subject("carbon", language="en"),
        Subject("P4", "Pond classes", code="P4"),
    )
    assert (in_issue.volume, in_issue.issue, in_issue.dates[0].value) == ("12", "3", "2026")
    assert [(each.text, each.kind) for each in journal.titles] == [
        ("Pond Studies", ""),
        ("Pond Stud.", "abbreviated"),
    ]
    assert [(each.value, each.medium) for each in journal.identifiers] == [
        ("1", ""),
        ("1234-5679", "electronic"),
        ("2049-3630", "print"),
    ]
    assert (journal.publishers, journal.country) == ((Organization("Pond Press"),), "IT")

    pdf = "https://press.example.org/ponds/7.pdf"
    assert parts.collections == (
        Collection("crawler-based", (Resource(pdf, crawler="iParadigms"),)),
        Collection("text-mining", (Resource(pdf, media_type="application/pdf"),)),
    )
    assert parts.licences == (Licence(), Licence("https://creativecommons.org/licenses/by/4.0/"))
    assert [(each.relator, each.target, each.scheme) for each in parts.relations] == [
        ("IsPartOf", "10.9999/ponds.12.3", "doi"),
        ("HasManifestation", "1-1-7-g1", "other"),
    ]
    assert parts.references == (
        Reference("10.5555/ponds.7_ref1", text="Okafor A. Garden ponds. Pond Stud. 2019;5:1-9."),
        Reference(
            "10.5555/ponds.7_ref2",
            "10.9999/lakes",
            author="Wang",
            journal="Lake Letters",
            page="17",
            year="2018",
        ),
    )


@pytest.mark.parametrize("version", ["1.0", "1.1", "2.0"])
def test_each_version_is_read_alike(version):
    content = message(article(), version=version)
    (entry,) = entries(content)

    assert readers.read([content], Options()).format == f"ONIX for DOI {version}"
    assert readers.peek_head(content) == Head("", "desk@press.example.org", untimed=True)
    assert (entry.description.work.titles[0].text, entry.description.parts) == (
        "On 10.5555/a",
        Parts(),
    )


def test_a_book_and_a_chapter():
    book = entries(KINDS["DOIMonographicProduct"])[0].description.work
    chapter = entries(KINDS["DOIMonographChapterWork"])[0].description.work
    (series,), (whole,) = book.containers, chapter.containers

    isbn = Identifier("ISBN", "9780306406157", medium="print")
    assert (book.identifiers, book.edition, book.sizes) == ((isbn,), "2", ("212 pages",))
    assert book.publishers == (Organization("Pond Press", places=("Bologna",)),)
    assert (series.titles[0].text, series.series_number) == ("Pond Guides", "4")
    assert series.identifiers == (Identifier("ISSN", "2049-3630"),)
    assert (whole.titles[0].text, whole.identifiers) == ("Pond Life", (isbn,))
    assert whole.contributors == (Contributor("Wang", "Wei", roles=("editor",)),)
    assert (chapter.copyrights[0].years, chapter.copyrights[0].owners[0].name) == (
        ("2026",),
        "Pond Press",
    )


@pytest.mark.parametrize(
    ("date_format", "text", "date"),
    [
        ("00", "20260531", Date("published", "2026-05-31")),
        ("01", "202605", Date("published", "2026-05")),
        ("06", "2026", Date("published", "2026")),
        ("00", "2026-05-31", Date("published", "2026-05-31")),
        ("02", "202611", Date("published", "2026", note="2026, week 11")),
        ("03", "20262", Date("published", "2026", quarter=2)),
        ("04", "20264", Date("published", "2026", season=4)),
        ("06", "2026053120260601", Date("published", "2026-05-31/2026-06-01")),
        ("07", "202605202606", Date("published", "2026-05/2026-06")),
        ("11", "20252026", Date("published", "2025/2026")),
        ("12", "Easter 2026", Date("published", "2026", note="Easter 2026")),
    ],
)
def test_an_issues_date(date_format, text, date):
    (entry,) = entries(message(article(in_issue=issue(date_format, text))))

    assert entry.description.work.containers[0].dates == (date,)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("<PersonNameInverted>King, Ada, Jr.</PersonNameInverted>", ("King", "Ada", "Jr.", "")),
        ("<PersonName>Ada King</PersonName>", ("", "", "", "Ada King")),
        ("<PersonNameInverted>Pond Group</PersonNameInverted>", ("", "", "", "Pond Group")),
        (
            "<NamesBeforeKey>Jo</NamesBeforeKey><PrefixToKey>van</PrefixToKey><KeyNames>Es</KeyNames>",
            ("van Es", "Jo", "", ""),
        ),
        (
            "<PersonName>Ali Ali</PersonName><NamesBeforeKey>Ali</NamesBeforeKey><KeyNames>Ali</KeyNames>",
            ("Ali", "Ali", "", ""),
        ),
    ],
)
def test_a_persons_name(names, expected):
    (person,) = work_with(title("T") + contributor(names)).contributors

    assert (person.family, person.given, person.suffix, person.name) == expected


def test_contributors_follow_their_numbers_and_a_narrow_role_implies_the_wide_one():
    people = [
        contributor(f"<SequenceNumber>{number}</SequenceNumber><KeyNames>{name}</KeyNames>", role)
        for number, name, role in [(10, "Last", "B12"), (2, "First", "A01")]
    ]

    assert [(p.family, p.roles) for p in work_with(title("T") + "".join(people)).contributors] == [
        ("First", ("author",)),
        ("Last", ("guest-editor", "editor")),
    ]


@pytest.mark.parametrize(
    ("text_format", "sent", "stored"),
    [
        ("00", "<i>Rana</i>", "&lt;i&gt;Rana&lt;/i&gt;"),
        ("02", "<I onclick='x()'>Rana</I> &amp; caf&eacute;", "<i>Rana</i> &amp; café"),
        ("02", "a<b and p<0.05", "a&lt;b and p&lt;0.05"),
        ("02", "A<script>alert(1)</script><!-- c --><img src=x> B", "A B"),
        ("02", '<a href="javascript:x()">A</a>', "<a>A</a>"),
        ("05", "<p>A<p>B<br>C", "A B C"),
        ("02", "<b>A<i>B</b>C</i>&#1;", "<b>A<i>B</i></b>C"),
        ("02", "&#" + "9" * 5000, "&amp;#" + "9" * 5000),
    ],
    ids=lambda value: value[:20],
)
def test_escaped_markup_counts_only_under_its_format(text_format, sent, stored):
    work = work_with(title(escape(sent), f' textformat="{text_format}"'))

    assert work.titles[0].text == stored


@pytest.mark.parametrize(("html", "stored"), PASSAGES.items(), ids=range(len(PASSAGES)))
def test_an_abstracts_blocks_are_arranged_as_in_jats(html, stored):
    assert work_with(title("T") + abstract(html)).descriptions[0].text == stored


def test_unknown_and_surplus_elements_are_named_with_their_lines():
    item = (
        f"{title('T')}\n<Audience>1</Audience>\n"
        + contributor("<KeyNames>King</KeyNames><Shoe/><Shoe/>")
        + "\n<PublicationDate>2020</PublicationDate><PublicationDate>2021</PublicationDate>"
    )
    content = message(article(item=item))
    (entry,) = entries(content)
    (warning,) = entry.warnings

    line = line_with(content, "<Audience>")
    assert (warning.code, warning.line) == ("unknown-element", line)
    assert warning.message.startswith(
        f"Skipped <Audience> (line {line}), <Shoe> (line {line + 1}) and "
        f"<PublicationDate> (line {line + 2}), which"
    )
    assert entry.description.work.dates == (Date("published", "2020"),)


def test_unknown_elements_outside_the_records_are_named_too():
    content = message(article("10.5555/a"), article("10.5555/b"), "<Trailer/>")
    first, last = entries(content.replace(b"</Header>", b"<Stamp/></Header>"))

    assert ["<Stamp>" in warning.message for warning in first.warnings] == [True]
    assert ["<Trailer>" in warning.message for warning in last.warnings] == [True]


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ("DOIWebsiteLink>", "Link>", "missing-element", "has no <DOIWebsiteLink>; add one"),
        ("DOI>", "Doi>", "missing-element", "has no <DOI>"),
        ("SerialPublication>", "Serial>", "missing-element", "has no <SerialPublication>"),
        ("ContentItem>", "Content>", "missing-element", "has no <ContentItem>"),
        (title("On 10.5555/bad"), "", "missing-element", "<ContentItem> has no <Title>"),
        ("20260531", "20260231", "bad-date", '"20260231", which is no date'),
        ("https://", "javascript://", "bad-url", "<DOIWebsiteLink>"),
        ("<DOI>10.5555/", "<DOI>", "bad-doi", "<DOI>"),
        ("ArticleWork>", "ArticelWork>", "unknown-record", "did you mean DOISerialArticleWork?"),
    ],
)
def test_a_faulty_record_fails_alone(old, new, code, words):
    faulty = article("10.5555/bad").replace(old, new)
    content = message(article("10.5555/a"), faulty, article("10.5555/b"))
    first, second, third = entries(content)

    assert [isinstance(entry, Rejected) for entry in (first, second, third)] == [False, True, False]
    assert (first.warnings, third.warnings) == ((), ())
    (fault,) = second.faults
    assert (fault.code, words in fault.message) == (code, True)
    assert line_with(content, "10.5555/a<") + 3 < fault.line < line_with(content, "10.5555/b<")


def test_a_large_file_is_read_as_it_arrives():
    content = message(*(article(f"10.5555/{number}") for number in range(300)))
    blocks = iter([content[start : start + 4000] for start in range(0, len(content), 4000)])

    assert next(readers.read(blocks, Options()).entries).doi == "10.5555/0"
    assert sum(map(len, blocks)) > 0.9 * len(content)
    assert entries(content, 4000) == entries(content)
