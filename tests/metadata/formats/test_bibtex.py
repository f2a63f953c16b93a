"""BibTeX: its fields, its keys, and text that LaTeX would misread."""

import pytest

from tests.metadata.reading_back import bibtex_entry, fetch
from tests.support.batches import crossref, fixture, record

DOI = "10.5555/a"


def test_an_article(press):
    press.deposit(fixture("crossref-journal.xml"))

    assert fetch("10.5555/jtr.2020.170", "bibtex").text.splitlines() == [
        "@article{10.5555/jtr.2020.170,",
        "  author = {van der Müller, Inês and {The Shore Group, Ltd}},",
        "  editor = {Chen, Wei},",
        r"  title = {{CO}{{\textsubscript{2}}} uptake by {{\textit{{Ulva}}}} \& kin at {$\tau$}:"
        " {A} field study},",
        "  journal = {Journal of Tidal Research},",
        "  shortjournal = {J. Tidal Res.},",
        "  year = {2021},",
        "  volume = {12},",
        "  number = {3},",
        "  pages = {101--118},",
        "  publisher = {A Press},",
        "  issn = {1234-5679},",
        "  language = {english},",
        "  copyright = {https://creativecommons.org/licenses/by/4.0/},",
        r"  abstract = {Algae take up {{\textit{more}}} at 5 \textless{} t.},",
        "  doi = {10.5555/jtr.2020.170},",
        "  url = {https://doi.org/10.5555/jtr.2020.170}",
        "}",
    ]


def test_keys_differ_and_outlast_a_correction(press):
    names = ["10.5555/A,b", "10.5555/a+2cb", "10.5555/é{", "10.5555/É{"]
    press.register(*(record(name, title="Twins") for name in names))
    keys = [bibtex_entry(name)["@key"] for name in names]

    press.register(record(names[0], title="Other", authors=["Chen, Wei"]), timestamp=200)

    assert keys == ["10.5555/a+2cb", "10.5555/a+2b2cb", "10.5555/+c3+a9+7b", "10.5555/+c3+89+7b"]
    assert bibtex_entry(names[0])["@key"] == keys[0]


@pytest.mark.parametrize(
    ("title", "written"),
    [
        ("Salt and pH in 3D", "Salt and {pH} in {3D}"),
        ("CO₂ at −5 °C", r"{CO\textsubscript{2}} at {$-$}5 °{C}"),
        ("Δ and β ≤ 1", r"{{$\Delta$}} and {$\beta$} {$\leq$} 1"),
        ("pairs tt\u0304 and B\u0304", r"pairs t{\={t}} and {{\={B}}}"),
        ("ν\u0304 and k\u20d7", r"{$\bar{\nu}$} and {$\vec{k}$}"),
        ("flow m\u0307", r"flow {\.{m}}"),
        ("η λίμνη και το φως", "η λίμνη και το φως"),
        ("Cafe\u0301\u2009noir", "{Café} noir"),
    ],
)
def test_a_title(press, title, written):
    press.register(record(DOI, title=title))

    assert bibtex_entry(DOI)["title"] == written


def test_names(press):
    names = ["Zola, Émile Łukasz", "King, Martin, Jr.", "Salt and Sea, Ann", "Art and Craft Ltd"]
    press.register(record(DOI, authors=names))

    assert bibtex_entry(DOI)["author"] == [
        r"Zola, {\'{E}}mile {\L}ukasz",
        "King, Jr., Martin",
        "{Salt and Sea}, Ann",
        "{Art and Craft Ltd}",
    ]


@pytest.mark.parametrize(
    ("degree", "entry_type"),
    [
        ("M.Sc.", "mastersthesis"),
        ("MA", "mastersthesis"),
        ("Mestrado em Ecologia", "mastersthesis"),
        ("Bachelor of Arts", "mastersthesis"),
        ("Ph.D.", "phdthesis"),
        ("Diplôme de doctorat", "phdthesis"),
        ("MD", "phdthesis"),
    ],
)
def test_the_type_of_a_thesis(press, degree, entry_type):
    thesis = f"""<dissertation><titles><title>Snails</title></titles>
<approval_date><year>2022</year></approval_date>
<institution><institution_name>Example University</institution_name></institution>
<degree>{degree}</degree>
<doi_data><doi>{DOI}</doi><resource>https://press.example.org/a</resource></doi_data></dissertation>"""
    press.deposit(crossref(thesis))

    entry = bibtex_entry(DOI)

    assert entry["@"] == entry_type
    assert entry["type"].replace("{", "").replace("}", "") == f"{degree} thesis"
