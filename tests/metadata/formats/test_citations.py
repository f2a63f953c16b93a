"""Formatted citations: their text, and the bounds on what they cost."""

from threading import BoundedSemaphore

import pytest

from metadata.formats import formatted_citation
from metadata.formats.citations import entry, pandoc
from tests.metadata.reading_back import cite
from tests.support.batches import crossref, fixture, record

DOI = "10.5555/a"
CITATION = f"/metadata/{DOI}?format=citation"
JOURNAL = "Journal of Pond Studies, 7(2)"


@pytest.mark.parametrize(
    ("name", "position", "style", "text"),
    [
        ("superscript", 0, "apa", "Growth of Lemna minor at 10⁵ ppm CO₂. Journal"),
        ("mathml", 2, "apa", "Magnetism in RuO₂ films."),
        ("chapter-editors", 1, "apa", "In E. Marsh & T. Fenn (Eds.), Wetlands: a handbook (pp."),
        ("chapter-editors", 1, "vancouver", "In: Marsh E, Fenn T, editors. Wetlands: a handbook"),
        ("translator", 0, "apa", "On Canals (T. Weir, Trans.)."),
        ("pages", 0, "apa", f"{JOURNAL}, e089. "),
        ("pages", 1, "apa", f"{JOURNAL}, B-17. "),
        ("report-number", 0, "apa", "TR-17-04"),
        ("standard-designator", 0, "apa", "EX 1234-20"),
        ("masters-thesis", 0, "apa", "Snails of one pond [Master of Science, Example University]."),
        ("101-authors", 0, "apa", "Lastauthor"),
        (
            "editors-twice",
            0,
            "apa",
            "Marsh, E., & Fenn, T. (Eds.). (2020). Fenland. Example Press.",
        ),
        ("editors-twice", 0, "vancouver", "1. Marsh E, Fenn T, editors. Fenland"),
        ("title-twice", 0, "apa", f"Editorial note. (2021). {JOURNAL}, 47."),
        ("question-title", 0, "apa", "Is this a pond? Journal"),
        ("given-name-hyphen", 0, "apa", "Chen, M., & de Vries, A. (2020)"),
        ("page-range", 0, "mla", "pp. 7–19"),
        ("page-range", 2, "mla", "pp. 1–11"),
        ("page-range", 3, "mla", "pp. 9–119"),
        ("page-range", 0, "vancouver", "2020 Feb 15"),
    ],
)
def test_the_text(case, name, position, style, text):
    assert text in cite(case(name)[position], style)


def test_a_doi_is_percent_encoded_in_a_link_and_nowhere_else(case):
    [doi] = case("citation-link")

    assert cite(doi).endswith(
        "https://doi.org/10.5555/(SICI)1234-5679(199605)19:5%3C621::AID-P10%3E3.0.CO;2-%23"
    )
    assert f"doi: {doi}" in cite(doi, "ieee")


def test_what_looks_like_markup_stays_text_in_every_part(press):
    press.register(
        record(DOI, title="*a* <b>b</b> $c$ &amp; [@d]", authors=["<i>Lab</i>"], journal="<sup>J")
    )

    assert cite(DOI).startswith("<i>Lab</i>. (2020). *a* <b>b</b> $c$ &amp; [@d]. <Sup>J.")


def test_title_case_leaves_symbols_and_prepositions(press):
    press.register(record(DOI, title="Toads: between α-helix and p53 during rain"))

    assert "“Toads: Between α-Helix and p53 during Rain.”" in cite(DOI, "mla")


def test_an_issue_with_no_title_names_its_journal_once(press):
    press.deposit(fixture("crossref-journal.xml"))

    assert cite("10.5555/jtr.12.3").startswith(
        "Journal of Tidal Research, volume 12, issue 3. (2021"
    )
    assert cite("10.5555/jtr.12.3").count("Tidal") == 1


def test_a_reviews_title_is_its_own(press):
    review = f"""<peer_review><titles><title>Referee report</title></titles>
<review_date><year>2021</year></review_date>
<doi_data><doi>{DOI}</doi><resource>https://a.example/</resource></doi_data></peer_review>"""
    press.deposit(crossref(review))

    assert cite(DOI).startswith("Referee report. (2021). [Review of the submission].")


def test_a_style_with_only_footnotes(press):
    press.register(record(DOI, title="Foam"))

    assert cite(DOI, "chicago-notes").startswith("Ada Okafor, “Foam,” Journal of Examples")


@pytest.fixture
def calls(monkeypatch):
    """Stands in for pandoc, with an empty cache. Lists the CSL item of each call."""
    made = []

    def format_entry(fields, style, locale):
        made.append(fields)
        return f"{fields['title']} in {locale}"

    monkeypatch.setattr(pandoc, "format_entry", format_entry)
    formatted_citation._cache.clear()
    yield made
    formatted_citation._cache.clear()


def test_pandoc_runs_once_for_a_version_a_style_and_a_locale(press, calls):
    press.register(record(DOI, title="Foam"))
    first = [
        cite(DOI),
        cite(DOI),
        cite(DOI, "APA", "en"),
        cite(DOI, "ieee"),
        cite(DOI, "apa", "de"),
    ]
    press.register(record(DOI, title="Spray"), timestamp=200)

    assert first == ["Foam in en-US"] * 4 + ["Foam in de-DE"]
    assert cite(DOI) == "Spray in en-US"
    assert len(calls) == 4


def test_pandoc_is_given_only_so_much_of_a_large_record(press, calls):
    press.register(record(DOI, title="x" * 3_000, authors=[f"N{n}, A" for n in range(500)]))

    cite(DOI)

    [fields] = calls
    assert fields["title"] == "x" * entry.LONGEST_TEXT + "…"
    assert fields["author"][entry.MOST_NAMES - 1 :] == [
        {"family": "N99", "given": "A"},
        {"literal": "…"},
        {"family": "N499", "given": "A"},
    ]


def test_a_stranger_pays_for_what_is_not_cached(press, client, calls, settings, monkeypatch):
    monkeypatch.setattr("time.time", lambda: 1_800_000_000)  # So that the minute does not end.
    settings.RA_MAX_ANONYMOUS_REQUESTS = 2
    press.register(record(DOI))

    styles = ("apa", "ieee", "nature", "apa")
    answers = [client.get(f"{CITATION}&style={style}").status_code for style in styles]

    assert answers == [200, 200, 429, 200]
    assert client.get(f"/metadata/{DOI}?style=nature").status_code == 200
    assert len(calls) == 2
    assert press.client.get(f"{CITATION}&style=nature").status_code == 200


def test_while_pandoc_is_busy_a_citation_is_refused_and_a_page_does_without(
    press, client, calls, monkeypatch
):
    monkeypatch.setattr(formatted_citation, "_slots", BoundedSemaphore(0))
    monkeypatch.setattr(formatted_citation, "WAIT_SECONDS", 0.01)
    press.register(record(DOI))

    refused = client.get(CITATION)

    assert (refused.status_code, refused["Retry-After"]) == (503, "2")
    assert client.get(f"/metadata/{DOI}").status_code == 200
    assert calls == []


def test_a_run_that_takes_too_long_is_ended_and_not_remembered(press, client, monkeypatch):
    press.register(record(DOI, title="Too slow"))

    with monkeypatch.context() as patch:
        patch.setattr(pandoc, "TIMEOUT_SECONDS", 0.0001)
        statuses = {client.get(CITATION).status_code for _ in range(3)}

    assert statuses == {503}
    assert "Too slow" in cite(DOI)


def test_a_style_that_fails_is_406(press, client, monkeypatch):
    monkeypatch.setattr("metadata.formats.citations.styles.rules_for_pandoc", lambda _: b"<style")
    press.register(record(DOI, title="No style for this"))

    response = client.get(CITATION)

    assert response.status_code == 406
    assert "try another" in response.text
