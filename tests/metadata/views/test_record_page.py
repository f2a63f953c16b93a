"""What a record's page and the lists of results show."""

from pathlib import Path
from threading import BoundedSemaphore

import pytest
from lxml import html

from deposits import tasks
from metadata.formats import formatted_citation
from metadata.writer import edits
from tests.metadata.notices import NOTICE, PAPER, api_record, as_staff, notice, publish, update
from tests.support.batches import article, record
from tests.support.pages import words

CASES = Path(__file__).parents[2] / "compatibility" / "cases"
BANNERS = "//p[contains(@class, 'status')]"
JATS = 'xmlns:jats="http://www.ncbi.nlm.nih.gov/JATS1"'


@pytest.fixture
def case_page(press, client):
    def page(case, suffix):
        log = press.deposit((CASES / f"{case}.xml").read_bytes())
        assert {outcome.status for outcome in log.records} == {"Success"}
        return client.get(f"/metadata/10.5555/{suffix}")

    return page


def select(response, selector):
    return html.fromstring(response.content.decode()).xpath(selector)


def markup(response, selector):
    """The HTML inside the first such element."""
    element = select(response, selector)[0]
    return (element.text or "") + "".join(html.tostring(child, encoding=str) for child in element)


def fact(response, label):
    return words(response, f"//dd[preceding-sibling::dt[1] = '{label}']")


def marks(response):
    """The badges of each listed DOI."""
    return {
        item.xpath("string(div[@class='quiet'])"): item.xpath("span/text()")
        for item in select(response, "//ul[@class='results']/li")
    }


def test_a_retracted_work_says_when_and_names_the_notice(case_page, client):
    page = case_page("retraction", "c25.paper")

    assert words(page, BANNERS) == (
        "This work has been retracted. Retraction on 2022-02-01. Read the notice: 10.5555/c25.notice"
    )
    assert select(page, f"{BANNERS}/a/@href") == ["/10.5555/c25.notice"]
    assert words(page, "//title").startswith("Retracted: Toads predict rain")
    assert words(client.get("/metadata/10.5555/c25.self"), BANNERS) == (
        "This work has been retracted. Retraction on 2022-02-01."
    )
    assert words(client.get("/metadata/10.5555/c25.notice"), BANNERS) == ""
    assert marks(client.get("/", {"q": "Quill"})) == {
        "10.5555/c25.paper": ["Retracted"],
        "10.5555/c25.self": ["Retracted"],
        "10.5555/c25.notice": [],
    }


def test_a_lesser_notice_is_shown_as_what_it_is(press, client):
    concern, correction = (
        update(kind="expression_of_concern"),
        update(PAPER, "correction", "2021-03-04"),
    )
    publish(press, article(PAPER), notice(concern, correction))

    assert words(client.get(f"/metadata/{PAPER}"), BANNERS) == (
        f"Correction on 2021-03-04. Read the notice: {NOTICE} "
        f"Expression of concern on 2022-02-01. Read the notice: {NOTICE}"
    )
    assert marks(client.get("/"))[PAPER] == ["Correction", "Expression of concern"]


def test_another_members_notice_is_shown_as_its_claim(press, rival, client):
    publish(press, article(PAPER))
    publish(rival, notice(doi="10.6666/claim"))
    page = client.get(f"/metadata/{PAPER}")

    assert (words(page, BANNERS), marks(client.get("/"))[PAPER]) == ("", [])
    assert words(page, "//*[@id='claims']//li") == (
        "Rival claims: retraction on 2022-02-01, in 10.6666/claim"
    )
    assert "is notice about" not in words(page)


def test_withdrawn_works_and_aliases_are_marked_on_pages_and_in_lists(press, client):
    cites = f'<citation_list><citation key="a"><doi>{PAPER}</doi></citation></citation_list>'
    citers = [article(f"10.5555/{name}", after=cites) for name in ("gone", "twin")]
    publish(press, article(PAPER), *citers)
    as_staff(edits.withdrawal("10.5555/gone", "A <b>mistake</b>."))
    as_staff(edits.alias("10.5555/twin", PAPER))
    tasks.link_references()
    expected = {"10.5555/gone": ["Withdrawn"], "10.5555/twin": ["Alias"]}

    assert words(client.get("/metadata/10.5555/gone"), BANNERS) == (
        "This DOI has been withdrawn. A <b>mistake</b>."
    )
    assert words(client.get("/metadata/10.5555/twin"), BANNERS) == (
        f"This DOI is an alias. Cite {PAPER} in its place."
    )
    assert marks(client.get("/")) == {PAPER: [], **expected}
    assert marks(client.get(f"/metadata/{PAPER}")) == expected


@pytest.mark.parametrize(
    ("case", "suffix", "heading", "plain"),
    [
        (
            "superscript",
            "c26",
            "Growth of <i>Lemna minor</i> at 10<sup>5</sup> ppm CO<sub>2</sub>",
            "Growth of Lemna minor at 10⁵ ppm CO₂",
        ),
        (
            "indented-markup",
            "c56",
            "Uptake in <i>Lemna</i>: CO<sub>2</sub> and light",
            "Uptake in Lemna: CO₂ and light",
        ),
        (
            "mathml",
            "c27.frac",
            "Spin-1/2 chains",
            "Spin-1/2 chains",
        ),
        ("mathml", "c27.tex", "Bounds on α-stable ripples", "Bounds on α-stable ripples"),
        ("mathml", "c27.indent", "Magnetism in RuO<sub>2</sub> films", "Magnetism in RuO₂ films"),
    ],
)
def test_a_title_keeps_its_markup(case_page, client, case, suffix, heading, plain):
    page = case_page(case, suffix)

    assert markup(page, "//h1") == heading
    assert words(page, "//title").startswith(f"{plain} ·")
    assert plain in select(client.get("/"), "//ul[@class='results']//a/text()")


def test_search_finds_a_formula_by_its_plain_letters(case_page, client):
    case_page("mathml", "c27.indent")

    assert list(marks(client.get("/", {"q": "RuO2"}))) == ["10.5555/c27.indent"]


def test_a_retraction_stands_above_an_earlier_correction(press, client):
    press.register(record(PAPER))
    publish(press, notice(update(PAPER, "correction", "2021-01-01"), update(PAPER)))

    banners = words(client.get(f"/metadata/{PAPER}"), BANNERS)
    assert banners.startswith("This work has been retracted.")
    assert "Correction on 2021-01-01." in banners


def test_a_superscript_does_not_hide_its_word_from_search(press, client):
    press.register(record(PAPER, title="SO₄²⁻ and ¹³C in ditches¹"))

    for query in ("SO4", "SO₄²⁻", "13C", "ditches"):
        assert list(marks(client.get("/", {"q": query}))) == [PAPER]


def test_text_that_only_looks_like_markup_stays_text(press, client):
    title = "On <i>a</i> & <script>b</script>"
    press.register(record(PAPER, title=title, journal="<b>J</b>", authors=["<u>O</u>, A"]))
    page = client.get(f"/metadata/{PAPER}")

    assert (words(page, "//h1"), fact(page, "In")) == (title, "<b>J</b>")
    assert select(page, "//main//*[self::i or self::script or self::b or self::u]") == []


def test_abstracts_and_references_keep_their_markup(press, client):
    abstract = f"""<jats:abstract {JATS}><jats:sec><jats:title>Aim</jats:title>
        <jats:p>To see <jats:sc>dna</jats:sc>.</jats:p></jats:sec>
        <jats:sec><jats:title>Result</jats:title><jats:p>Seen.</jats:p></jats:sec></jats:abstract>"""
    cites = """<citation_list><citation key="a">
        <unstructured_citation>On <i>Lemna</i> &lt;b&gt;</unstructured_citation>
        </citation></citation_list>"""
    date = "<publication_date>"
    publish(press, article(PAPER, after=cites).replace(date, abstract + date))
    page = client.get(f"/metadata/{PAPER}")

    assert select(page, "//*[@class='passage']/p[@class='section-heading']/text()") == [
        "Aim",
        "Result",
    ]
    assert select(page, "//*[@class='passage']//*[@class='small-caps']/text()") == ["dna"]
    assert words(page, "//ol/li") == "On Lemna <b>"
    assert select(page, "//ol/li/*/text()") == ["Lemna"]


def test_each_text_has_its_own_language(case_page, client):
    def languages(page):
        texts = select(page, "//main//*[@dir]")
        return [(element.get("lang"), element.text_content()) for element in texts]

    assert languages(case_page("languages", "c40")) == [
        ("es", "Ranas del lago"),
        ("es", "Texto en español."),
        ("en", "English text."),
    ]
    assert languages(client.get("/metadata/10.5555/c40.ru")) == [
        (None, "Newts of the north"),
        ("ru", "Тритоны севера"),
    ]


def test_the_main_abstract_comes_before_a_graphical_one(case_page):
    page = case_page("abstract-choice", "c39")

    assert words(page, "//*[@class='passage']/preceding-sibling::h2 | //*[@class='passage']") == (
        "Abstract Herons came daily. Graphical abstract See the picture."
    )


@pytest.mark.parametrize(
    ("case", "suffix", "label", "expected"),
    [
        ("translator", "c42", "Translators", "Theo Weir"),
        ("funder-name-after-id", "f1", "Funding", "Garden Research Trust (GRT-7)"),
        ("chapter-editors", "c28.3", "Book editors", "Eva Marsh, Tom Fenn"),
        ("chapter-editors", "c28.3", "In", "Wetlands: a handbook, pages 41–60"),
        ("proceedings-editors", "c29", "Editors", "Eva Marsh"),
        ("proceedings-editors", "c29", "Event", "Pond Conference 2020"),
        ("orcid-authenticated", "o1", "Affiliations", "Example University (EXU) Anna Berg"),
    ],
)
def test_the_page_gives_what_was_deposited(case_page, case, suffix, label, expected):
    assert fact(case_page(case, suffix), label) == expected


def test_an_orcid_is_linked_and_the_api_says_that_it_was_confirmed(case_page):
    page = case_page("orcid-authenticated", "o1")
    [author] = api_record("10.5555/o1")["work"]["contributors"]

    assert select(page, "//*[@class='lead']/a/@href") == ["https://orcid.org/0000-0002-1825-0097"]
    assert author["identifiers"][0]["authenticated"] is True
    assert author["affiliations"] == [{"name": "Example University", "acronyms": ["EXU"]}]
    assert author["other_names"] == [
        {"family": "山田", "given": "花", "language": "ja", "style": "eastern"}
    ]


@pytest.mark.parametrize(("journal", "offered"), [("Journal of Examples", True), (None, False)])
def test_a_format_is_offered_only_if_it_can_express_the_record(press, client, journal, offered):
    press.register(record(PAPER, journal=journal))
    links = select(client.get(f"/metadata/{PAPER}"), "//*[@class='chips']//@href")
    downloads = [link for link in links if link.startswith("?format=")]

    assert ("?format=crossref" in downloads, "?format=bibtex" in downloads) == (offered, True)
    assert {client.get(f"/metadata/{PAPER}{link}").status_code for link in downloads} == {200}


def test_a_citation_that_cannot_be_made_just_now_is_linked(press, client, monkeypatch):
    monkeypatch.setattr(formatted_citation, "_slots", BoundedSemaphore(0))
    press.register(record(PAPER, title="Not formatted before"))
    page = client.get(f"/metadata/{PAPER}?style=ieee")

    assert select(page, "//a[. = 'Get it as text']/@href") == ["?format=citation&style=ieee"]
