"""Kinds of record that are easily got wrong, and the value that each format must give."""

import pytest
from rdflib import DCTERMS, Literal

from tests.metadata.reading_back import bibtex_entry, datacite, fetch, graph_of, ris_tags
from tests.support.batches import crossref


def csl(doi):
    return fetch(doi, "csl").json()


def json_ld(doi):
    return fetch(doi, "jsonld").json()


def families(names):
    return [name["family"] for name in names]


def test_each_format_has_its_own_markup(case):
    [doi] = case("superscript")

    plain = "Growth of Lemna minor at 10⁵ ppm CO₂"
    assert csl(doi)["title"] == "Growth of <i>Lemna minor</i> at 10<sup>5</sup> ppm CO<sub>2</sub>"
    assert bibtex_entry(doi)["title"] == (
        r"Growth of {{\textit{{Lemna} minor}}} at 10{{\textsuperscript{5}}} ppm"
        r" {CO}{{\textsubscript{2}}}"
    )
    assert ris_tags(doi)["TI"] == datacite(doi, "titles/title/text()") == [plain]
    assert json_ld(doi)["name"] == plain
    graph, work = graph_of(doi)
    assert graph.value(work, DCTERMS.title) == Literal(plain)


@pytest.mark.parametrize(
    ("name", "titles"),
    [
        (
            "mathml",
            ["Spin-1/2 chains", "Bounds on α-stable ripples", "Magnetism in RuO₂ films"],
        ),
        ("indented-markup", ["Uptake in Lemna: CO₂ and light"]),
        ("subtitle-colon", ["Ponds in winter: a survey", "Do newts sleep? A field test"]),
    ],
)
def test_plain_titles(case, name, titles):
    assert [ris_tags(doi)["TI"][0] for doi in case(name)] == titles


def test_a_funder_has_its_name(case):
    [doi] = case("funder-name-after-id")

    address = "https://doi.org/10.13039/999999999"
    assert datacite(doi, "//fundingReference/*/text()") == [
        "Garden Research Trust",
        address,
        "GRT-7",
    ]
    funder = {"@type": "Organization", "@id": address, "name": "Garden Research Trust"}
    assert json_ld(doi)["funder"] == [funder]
    assert json_ld(doi)["funding"] == [
        {"@type": "Grant", "identifier": ["GRT-7"], "funder": funder}
    ]


def test_a_chapter_has_its_books_editors_and_subtitle(case):
    case("chapter-editors")
    doi, editors, book = "10.5555/c28.3", ["Marsh, Eva", "Fenn, Tom"], "Wetlands: a handbook"

    assert (families(csl(doi)["editor"]), csl(doi)["container-title"]) == (["Marsh", "Fenn"], book)
    entry, tags = bibtex_entry(doi), ris_tags(doi)
    assert (entry["editor"], entry["booktitle"], entry["address"]) == (editors, book, "Leiden")
    assert (tags["A2"], tags["T2"]) == (editors, [book])
    assert datacite(doi, "//relatedItem//contributorName/text()") == editors
    assert datacite(doi, "//relatedItem//title/text()") == ["Wetlands", "a handbook"]
    assert len(json_ld(doi)["isPartOf"]["editor"]) == 2


def test_a_monographs_chapter_has_its_author_once(case):
    case("chapter-editors")

    fields = csl("10.5555/c28.mono.1")

    assert families(fields["author"]) == ["Brook"]
    assert "container-author" not in fields


def test_proceedings_have_their_editor_and_event(case):
    [doi] = case("proceedings-editors")

    assert (families(csl(doi)["editor"]), csl(doi)["event-title"]) == (
        ["Marsh"],
        "Pond Conference 2020",
    )
    assert bibtex_entry(doi)["editor"] == ris_tags(doi)["A2"] == ["Marsh, Eva"]


def test_the_author_who_is_marked_as_first_is_first(case):
    [doi] = case("author-sequence")

    assert families(csl(doi)["author"]) == ["Berg", "Hale"]
    assert bibtex_entry(doi)["author"] == ris_tags(doi)["AU"] == ["Berg, Anna", "Hale, Tom"]
    assert datacite(doi, "//creator/familyName/text()") == ["Berg", "Hale"]


def test_a_translator(case):
    [doi] = case("translator")

    assert families(csl(doi)["translator"]) == ["Weir"]
    assert bibtex_entry(doi)["translator"] == ris_tags(doi)["A4"] == ["Weir, Theo"]
    assert datacite(doi, "//*[@contributorType='Translator']/familyName/text()") == ["Weir"]
    assert json_ld(doi)["translator"][0]["name"] == "Theo Weir"


def test_the_abstract_is_the_ordinary_one_without_its_heading(case):
    herons, coots = case("abstract-choice")

    assert [csl(doi)["abstract"] for doi in (herons, coots)] == [
        "Herons came daily.",
        "Coots came n=3 times.",
    ]
    assert datacite(herons, "//*[@descriptionType='Abstract']/text()") == ["Herons came daily."]


def test_each_text_has_its_own_language(case):
    spanish, russian = case("languages")

    assert csl(spanish)["abstract"] == "Texto en español."
    assert datacite(spanish, "//description/@xml:lang") == ["es", "en"]
    graph, work = graph_of(spanish, "rdf", "xml")
    assert set(graph.objects(work, DCTERMS.abstract)) == {
        Literal("English text.", lang="en"),
        Literal("Texto en español.", lang="es"),
    }
    assert datacite(russian, "titles/title[not(@xml:lang)]/text()") == ["Newts of the north"]
    assert datacite(russian, "titles/title[@xml:lang='ru']/text()") == ["Тритоны севера"]
    assert json_ld(russian)["alternateName"] == [{"@value": "Тритоны севера", "@language": "ru"}]


def test_a_journals_second_title_is_no_abbreviation(case):
    [doi] = case("two-journal-titles")

    assert csl(doi)["container-title"] == "Canadian Pond Review"
    assert "container-title-short" not in csl(doi)
    assert "J2" not in ris_tags(doi)


def test_an_article_has_the_year_of_its_printed_issue(case):
    [doi] = case("issue-year")

    assert csl(doi)["issued"] == {"date-parts": [[2020, 3]]}
    assert [bibtex_entry(doi)["year"]] == ris_tags(doi)["PY"] == ["2020"]
    assert datacite(doi, "publicationYear/text()") == ["2020"]
    assert datacite(doi, "//date[@dateType='Available']/text()") == ["2019-10-14"]


def test_a_season(case):
    [doi] = case("season")

    assert csl(doi)["issued"] == {"date-parts": [[2021]], "season": 1}
    assert ris_tags(doi)["DA"] == ["2021///Spring"]


def test_a_single_page_is_no_range(case):
    for doi, page in zip(case("pages"), ("e089", "B-17"), strict=True):
        assert csl(doi)["page"] == bibtex_entry(doi)["pages"] == page
        assert (ris_tags(doi)["SP"], ris_tags(doi).get("EP")) == ([page], None)


def test_a_preprints_server(case):
    [doi] = case("preprint-server")

    assert csl(doi)["publisher"] == bibtex_entry(doi)["howpublished"] == "PondArXiv"


@pytest.mark.parametrize(
    ("group", "publisher", "keyword"),
    [
        ("SSRN", "SSRN", None),
        ("Pond Preprints", "Pond Preprints", None),
        ("Biology", "A Press", "Biology"),
    ],
)
def test_a_preprints_group_is_its_server_or_its_subject(press, group, publisher, keyword):
    posted = f"""<posted_content type="preprint"><group_title>{group}</group_title>
<titles><title>Tadpoles</title></titles><posted_date><year>2021</year></posted_date>
<doi_data><doi>10.5555/a</doi><resource>https://a.example/</resource></doi_data></posted_content>"""
    press.deposit(crossref(posted))

    fields = csl("10.5555/a")

    assert (fields["publisher"], fields.get("keyword")) == (publisher, keyword)


@pytest.mark.parametrize(
    ("name", "number"), [("report-number", "TR-17-04"), ("standard-designator", "EX 1234-20")]
)
def test_the_number_of_a_report_or_a_standard(case, name, number):
    [doi] = case(name)

    assert csl(doi)["number"] == bibtex_entry(doi)["number"] == number
    assert ris_tags(doi)["SN"] == datacite(doi, "//alternateIdentifier/text()") == [number]


def test_a_set_has_the_publisher_of_its_volume(case):
    assert [csl(doi)["publisher"] for doi in case("set-publisher")] == ["Wall Books"] * 2


def test_a_masters_thesis(case):
    [doi] = case("masters-thesis")

    entry = bibtex_entry(doi)

    assert (entry["@"], entry["school"]) == ("mastersthesis", "Example University")
    assert csl(doi)["genre"] == "Master of Science"


def test_bibtex_protects_capitals(case):
    [doi] = case("bibtex-case")

    assert bibtex_entry(doi)["title"] == "{DNA} of {Daphnia} in {Lake} {Geneva} by {qPCR}"


def test_two_works_have_two_keys(case):
    keys = [bibtex_entry(doi)["@key"] for doi in case("bibtex-key")]

    assert keys == ["10.5555/c52.a", "10.5555/c52.b"]


def test_the_style_bibtex_gives_bibtex(case, client):
    [doi] = case("style-bibtex")

    cited = client.get(f"/metadata/{doi}", headers={"Accept": "text/bibliography; style=bibtex"})

    assert cited.text == fetch(doi, "bibtex").text


def test_a_books_editors_are_not_series_editors_in_ris(case):
    [doi] = case("ris-book-editor")

    tags = ris_tags(doi)

    assert (tags["A3"], tags.get("A2")) == (["Marsh, Eva", "Fenn, Tom"], None)
