"""A citation of another part, year, volume, page or version of a registered work finds nothing."""

from pathlib import Path

import pytest

from deposits import tasks
from metadata.references import cited_by
from tests.support import stored
from tests.support.batches import record

CASES = Path(__file__).with_name("cases")
REEDS = "Wave damping by reed beds in shallow lakes"
MUSSELS = "Microplastic uptake by freshwater mussels"


def case(name):
    return (CASES / name).read_bytes()


def by_text(member, *lines):
    """The suffix of the DOI that each reference gets, or an empty string."""
    results = member.post("/references", "\n".join(lines).encode()).json()["results"]
    return [(result["doi"] or "").removeprefix("10.5555/") for result in results]


def by_fields(member, *lines):
    answers = member.post("/queries", "\n".join(lines).encode()).text.splitlines()
    assert {answer.split("|")[-1] for answer in answers} <= {"resolved", "not found"}
    return [answer.split("|")[-2].removeprefix("10.5555/") for answer in answers]


def lines_of(name):
    return case(name).decode().splitlines()


def answers(ask, member, expected):
    return dict(zip(expected, ask(member, *expected), strict=True))


def test_a_stored_reference_waits_for_the_journal_version(press):
    def cited():
        tasks.link_references()
        [(_, doi)] = cited_by.references_of(stored.declaration("10.5555/c23.citer"))
        return doi

    press.deposit(case("preprint-and-citer.xml"))
    assert (by_text(press, *lines_of("journal-reference.txt")), cited()) == ([""], None)

    press.deposit(case("journal-version.xml"))
    assert cited() == "10.5555/c23.journal"
    assert "10.5555/c23.journal" in press.client.get("/api/references/10.5555/c23.citer").text
    citers = cited_by.citers_of(stored.declaration("10.5555/c23.journal"))
    assert [citer.name for citer in citers] == ["10.5555/c23.citer"]


def test_a_preprint_is_found_only_by_a_citation_of_no_journal(press):
    press.deposit(case("preprint-and-citer.xml"))
    texts = {
        f"Weir L (2020) {MUSSELS}. pondRxiv": "c23.pre",
        f"Weir L (2020) {MUSSELS}. Preprint at https://example.org/1, accessed 3 May 2024": "c23.pre",
        f"Weir L (2020) {MUSSELS}.": "c23.pre",
        f"Weir L (2020) {MUSSELS}. Freshwater Letters, in press": "",
        f"Weir L (2020) {MUSSELS}. Freshw Lett 7:e400": "",
        f"Weir L (2021) {MUSSELS}. Freshwater Letters 7:400-410. Preprint at pondRxiv": "",
    }

    assert answers(by_text, press, texts) == texts
    lines = ["|pondRxiv|Weir||||2020|||", "|Freshwater Letters|Weir|7||400|2020|||"]
    assert by_fields(press, *lines, f"{MUSSELS}|Weir|||") == ["c23.pre", "", "c23.pre"]


def test_a_citation_of_a_preprint_does_not_find_the_journal_version(press):
    press.deposit(case("journal-version.xml"))
    preprint = f"Weir L (2020) {MUSSELS}. pondRxiv"
    assert by_text(press, preprint, f"Weir L (2021) {MUSSELS}. arXiv:2101.01234") == ["", ""]

    press.deposit(case("preprint-and-citer.xml"))
    assert by_text(press, preprint) == ["c23.pre"]
    assert by_fields(press, f"{MUSSELS}|Weir|||") == ["c23.journal"]


def test_each_part_is_its_own_work(press):
    press.deposit(case("part-two.xml"))
    assert by_text(press, *lines_of("part-one-references.txt")) == [""]
    assert by_fields(press, *lines_of("part-one-queries.txt")) == ["", ""]

    press.deposit(case("part-one.xml"))
    assert by_text(press, *lines_of("part-one-references.txt")) == ["c24.I"]
    assert by_fields(press, *lines_of("part-one-queries.txt")) == ["c24.I", ""]


# A registered title, the same as others write it, and the titles of other works.
NUMBERED = [
    (
        "{}: Part II",
        ["{}, part 2", "{} (Part Two)"],
        ["{}: Part I", "{}: Part III", "{}. Pt 3", "{}"],
    ),
    ("{}. IV. Floods", ["{}. 4. Floods"], ["{}. VI. Floods", "{}. V. Floods"]),
    ("{}: Part B", ["{} - part b"], ["{}: Part A", "{}: Part C"]),
    ("Second report on {}", ["2nd report on {}"], ["First report on {}", "Third report on {}"]),
    ("The twenty-first survey of {}", ["The 21st survey of {}"], ["The twenty-third survey of {}"]),
    ("{}, 2019", ["{} 2019"], ["{}, 2018", "{}, 2009"]),
    ("2019 guide to {}", ["2019 Guide to {}"], ["2016 guide to {}"]),
    (
        "{} with H5N1 in 10,000 ducks",
        ["{} with H5N1 in 10000 ducks"],
        ["{} with H1N5 in 10,000 ducks"],
    ),
    ("{} in Lakes 3.0", ["{} in lakes 3.0"], ["{} in Lakes 3.1", "{} in Lakes 2.0"]),
    ("{} of class I", ["{} of class 1"], ["{} of class I: Part II", "{} of class II"]),
    ("{}", ["{}."], ["{}: Part 2", "{}. II", "{}: second report"]),
]


@pytest.mark.parametrize(("title", "same", "others"), NUMBERED, ids=[row[0] for row in NUMBERED])
def test_a_number_in_a_title_must_agree(press, title, same, others):
    press.register(record("10.5555/a", title=title.format(REEDS), volume=7, pages="71-90"))
    expected = dict.fromkeys([title, *same], "a") | dict.fromkeys(others, "")

    for ask, form in [
        (by_fields, "{}|Okafor|||"),
        (by_text, "Okafor A (2020) {}. Journal of Examples."),
    ]:
        found = ask(press, *(form.format(cited.format(REEDS)) for cited in expected))
        assert dict(zip(expected, found, strict=True)) == expected
    # The work's own pages do not outweigh another number.
    placed = f"Okafor A (2020) {others[0].format(REEDS)}. Journal of Examples 7:71-90"
    assert by_text(press, placed) == [""]


STYLES = [
    "Okafor A. {title}. J Examples. {year} Mar 15;{volume}(2):{page}-{last}. PMID: 1234567.",
    "Okafor, A. ({year}). {title}. Journal of Examples, {volume}(2), {page}–{last}.",
    "A. Okafor, “{title},” J. Examples, vol. {volume}, no. 2, pp. {page}–{last}, Mar. {year}.",
    "Okafor, Ada. “{title}.” J. Examples {volume}, no. 2 (May {year}): {page}. Accessed May 3, 2020.",
    "A. Okafor, J. Examples {volume}, {page} ({year}).",
    "Okafor, A. J. Examples {year}, {volume}, {page}–{last}.",
    "OKAFOR, A. {title}. Journal of Examples, Lagos, v. {volume}, n. 2, p. {page}-{last}, {year}.",
    "Okafor A ({year}) {title}. J Examples {volume}(Database issue):{page}-{last}",
]


def test_a_year_volume_or_page_must_agree_in_any_style(press):
    title = f"{REEDS} of the northern plains in a dry winter"
    press.register(record("10.5555/a", title=title, volume=17, issue=2, pages="171-190"))
    own = {"title": title, "year": 2020, "volume": 17, "page": 171, "last": 190}
    changes = [{"year": 2018}, {"volume": 18}, {"volume": 40}, {"page": 191, "last": 199}]
    texts = {style.format(**own): "a" for style in STYLES}
    texts |= {style.format(**own | change): "" for style in STYLES for change in changes}
    assert answers(by_text, press, texts) == texts

    form = "|J Examples|Okafor|{volume}|2|{page}|{year}|||"
    lines = {form.format(**own): "a"} | {form.format(**own | change): "" for change in changes}
    assert answers(by_fields, press, lines) == lines


def test_a_slip_that_could_be_no_other_work_is_forgiven(press):
    press.register(
        record("10.5555/a", title=REEDS, volume=57, issue=3, pages="758-771"),
        record("10.5555/b", title=MUSSELS, authors=["Weir, L"], volume=5, number="113"),
    )
    texts = {
        f"Okafor A (2020) {REEDS}. J Examples 75:758-771": "a",
        f"Okafor A (2020) {REEDS}. J Examples 3:758-771": "a",
        f"Okafor A (2020) {REEDS}. J Examples 57:768-771": "a",
        f"Okafor A (2019) {REEDS}. J Examples, 1-14": "a",
        f"Weir L (2020) {MUSSELS}. J Examples 5:1-19": "b",
        f"Okafor A (2020) {REEDS}. J Examples 75:768-771": "",
        f"Okafor A (2020) {REEDS}. J Examples 57:1-9": "",
    }
    lines = {
        "|J Examples|Okafor|75||758|2020|||": "a",
        "|J Examples 57|Okafor|(3)||758|2020|||": "a",
        "|J Examples|Okafor||57|758||||": "a",
        "|J Examples|Weir|5||1|2020|||": "b",
        "|J Examples|Okafor|57||785|2020|||": "",
        "|J Examples|Okafor|75|||2020|||": "",
    }

    assert answers(by_text, press, texts) == texts
    assert answers(by_fields, press, lines) == lines


def test_a_number_far_below_the_volume_is_an_issue_that_the_record_lacks(press):
    press.register(
        record("10.5555/a", title=REEDS, volume=57, pages="758-771"),
        record("10.5555/b", title=MUSSELS, volume=58, issue=3, pages="658-671"),
    )
    texts = {
        f"Okafor A (2020) {REEDS}. J Examples 9:758-771": "a",
        f"Okafor A (2020) {REEDS}. J Examples 40:758-771": "",
        f"Okafor A (2020) {REEDS}. J Examples 9(2):758-771": "",
        f"Okafor A (2020) {REEDS}. J Examples 9:758-760": "",
        f"Okafor A (2020) {REEDS}. J Examples 9:758": "",
        f"Okafor A (2020) {MUSSELS}. J Examples 9:658-671": "",
    }

    assert answers(by_text, press, texts) == texts


def test_pages_that_two_records_claim_do_not_rule_either_out(press):
    def other(pages):
        return record(f"10.5555/{pages}", authors=["Weir, L"], volume=7, pages=pages)

    cited = f"Okafor A (2020) {REEDS}. J Examples 7:37-47"
    press.register(record("10.5555/a", title=REEDS, volume=7, pages="25-36"), other("25-26"))
    assert by_text(press, cited) == [""]

    press.register(other("25-36"))
    texts = {
        cited: "a",
        f"Okafor A (2020) {REEDS}. J Examples 8:37-47": "",
        f"Okafor A (2020) {REEDS}: Part II. J Examples 7:37-47": "",
        "Okafor A (2020) J Examples 7:37-47": "",
    }
    assert answers(by_text, press, texts) == texts


def test_a_team_that_often_writes_in_a_journal_is_not_found_by_the_volume_alone(press):
    team = ["Okafor, Ada", "Weir, L"]
    press.register(
        record("10.5555/a", authors=team, volume=7, issue=2, pages="25-36"),
        record("10.5555/namesake", authors=["Okafor, Ben", "Ito, K"], volume=3, date="2016"),
        record("10.5555/elsewhere", authors=team, journal="Journal of Ponds", date="2016"),
    )
    lines = [f"|J Examples|Okafor|7|{place}|2020|||" for place in ("|", "2|", "|25")]
    assert by_fields(press, *lines) == ["a", "a", "a"]

    press.register(record("10.5555/earlier", authors=team, volume=2, date="2015"))
    assert by_fields(press, *lines) == ["", "a", "a"]


def test_a_year_that_is_one_off_needs_the_cited_author_to_be_confirmed(press):
    press.register(record("10.5555/a", authors=[], volume=7, pages="40-42"))
    lines = {
        "|J Examples|Weir|7||40|2020|||": "a",
        "|J Examples||7||40|2021|||": "a",
        "|J Examples|Weir|7||40|2021|||": "",
    }

    assert answers(by_fields, press, lines) == lines


def test_a_page_in_a_section_is_a_page(press):
    press.deposit(case("section-page.xml"))
    assert by_fields(press, *lines_of("section-page-queries.txt")) == ["", "", ""]
    others = [f"|Canal Gazette|Sluice|7||{page}|2021|||" for page in ("C-17", "II-45", "S. 17")]
    assert by_fields(press, *others) == ["", "", ""]

    press.register(record("10.5555/b", volume=7, number="B-17"))
    assert by_fields(press, "|J Examples|Okafor|7||B17|2020|||") == ["b"]
    texts = [f"Okafor A, J Examples 7, {page} (2020)" for page in ("B-17", "C-17")]
    assert by_text(press, *texts) == ["b", ""]


def test_a_monographs_chapter_is_found_by_the_books_author(press):
    press.deposit((CASES.parents[2] / "compatibility/cases/chapter-editors.xml").read_bytes())

    assert by_text(press, *lines_of("monograph-chapter-reference.txt")) == ["c28.mono.1"]


def test_an_author_and_a_volume_mean_the_article_and_not_its_correction(press):
    press.register(
        record("10.5555/a", title=REEDS, volume=4, number="e101"),
        record("10.5555/b", title=f"Correction: {REEDS}", volume=4, number="e202"),
    )

    lines = ["|J Examples|Okafor|4|||2020|||", "|J Examples|Okafor|4||e202|2020|||"]
    assert by_fields(press, *lines) == ["a", "b"]
