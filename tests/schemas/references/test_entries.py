"""BibTeX and RIS entries are read as works, and a broken one is reported in its place."""

import pytest
import rispy

from schemas.model.bibliographic import bibliographic
from schemas.references.citing import reference_of
from schemas.references.latex import rich_text
from schemas.references.reading import entries_in

BIBTEX = r"""% Saved by a reference manager, from kim@example.org
@String{jgs = "Journal of " # {Garden Studies}}
@comment{jabref-meta: databaseType:bibtex;}
@Article{munoz2021,
  Author = {Mu{\~n}oz, Jos\'{e} and Ida van der S{\o}rensen and King, Jr., Tom
            and {Soil and Seed Trust} and others},
  title = "Compost for {\em Rosa canina}: 50% less {CO$_2$}",
  journal = jgs,  % the full title
  % note = {left out},
  year = 2021, month = mar, volume = {13}, number = {1}, pages = {45 -- 58},
  issn = {1234-5679}, doi = {10.5555/g\_2}, url = {https://example.org/~g2},
  keywords = {compost; roses}, language = {english},
}
@incollection(stone, author = {Eva Stone}, editor = {Lee, Kim}, title = {Hedges},
  booktitle = {The Garden}, series = {Plots}, publisher = {Spade}, address = {Leeds},
  isbn = {978-0-306-40615-7}, date = {2019-05-31}, pages = {5--7})
"""
RIS = """Provider: A database

TY  - JOUR
ID  - munoz2021
AU  - Muñoz, José
AU  - van der Sørensen, Ida
AU  - King, Tom, Jr.
AU  - Soil and Seed Trust,
TI  - Compost for <i>Rosa canina</i>:
  50% less CO<sub>2</sub>
T2  - Journal of Garden Studies
PY  - 2021
DA  - 2021/03//
VL  - 13
IS  - 1
SP  - 45
EP  - 58
SN  - 1234-5679 (Print)
DO  - https://doi.org/10.5555/g_2
UR  - https://example.org/~g2
KW  - compost
roses
LA  - eng
ER  -

TY - CHAP
AU – Stone, Eva
A2 - Lee, Kim
T1 - Hedges
BT - The Garden
T3 - Plots
PB - Spade
CY - Leeds
SN - 978-0-306-40615-7
Y1 - 2019/05/31/
SP - 5-7
"""
BOTH = pytest.mark.parametrize("text", [BIBTEX, RIS], ids=["BibTeX", "RIS"])
GOOD = "@article{good, title = {Roses}}\n"


@BOTH
def test_an_article_is_read_whole(text):
    entry = entries_in(text)[0]
    work = entry.work

    assert (entry.key, entry.doi, entry.url) == (
        "munoz2021",
        "10.5555/g_2",
        "https://example.org/~g2",
    )
    assert entry.text == (
        "Muñoz, José; van der Sørensen, Ida; King, Tom, Jr.; Soil and Seed Trust (2021). "
        "Compost for Rosa canina: 50% less CO₂. Journal of Garden Studies, 13(1), 45–58."
    )
    assert work.titles[0].text == "Compost for <i>Rosa canina</i>: 50% less CO<sub>2</sub>"
    assert (work.type, work.dates[0].value, work.language) == ("JournalArticle", "2021-03", "en")
    assert [person.organization for person in work.contributors] == [False, False, False, True]
    assert [subject.text for subject in work.subjects] == ["compost", "roses"]
    assert bibliographic(work).issns == ("1234-5679",)


@BOTH
def test_a_chapters_editors_and_isbn_are_its_books(text):
    _, entry = entries_in(text)
    book, series = entry.work.containers
    reference = reference_of(entry)

    assert [person.family for person in entry.work.contributors] == ["Stone"]
    assert (book.contributors[0].family, book.identifiers[0].value) == ("Lee", "978-0-306-40615-7")
    assert (series.titles[0].text, entry.work.dates[0].value) == ("Plots", "2019-05-31")
    assert (reference.title, reference.book, reference.page) == ("Hedges", "The Garden", "5")


def test_what_another_program_writes_as_ris_is_read():
    written = rispy.dumps(
        [{"type_of_reference": "THES", "title": name, "publisher": "Leeds"} for name in "AB"]
    )

    assert [entry.text for entry in entries_in(written)] == ["A. Leeds.", "B. Leeds."]


@pytest.mark.parametrize(
    ("bad", "advice"),
    [
        ("@article{bad, title = {Open {brace},\n year = 2020\n", "braces and quotes pair up"),
        ("@article{bad, title = {A}\n year = {2020}}", "`title` is not valid"),
        ("@article{bad, title = Two words}", "put its value in braces"),
        ("@article{bad, author = {Lee}, >title = {A}}", "not the name of a field"),
        ("@article{bad, year = 2020}", "no title, author or DOI"),
        ("@article{bad, title = {" + "a" * 30_000 + "}}", "The line is longer"),
        ("@article{bad, title = {" + "a line\n" * 30_000 + "}}", "The entry is longer"),
    ],
    ids=["brace", "comma", "bare", "name", "empty", "long line", "long entry"],
)
def test_a_broken_bibtex_entry_is_reported_in_its_place(bad, advice):
    first, entry, last = entries_in(f"{GOOD}{bad}\n{GOOD}")

    assert (first.text, last.text) == ("Roses.", "Roses.")
    assert (entry.line, entry.key, entry.work) == (2, "bad", None)
    assert advice in entry.problem


def test_entries_may_share_a_line_a_key_or_a_field():
    text = "@misc{a, title={A}, title={B}} @misc{a, title={C}}"

    assert [entry.text for entry in entries_in(text)] == ["A.", "C."]


def test_abbreviations_cannot_multiply():
    doubling = "".join(f"@string{{s{n + 1} = s{n} # s{n}}}\n" for n in range(60))
    entries = entries_in(f'@string{{s0 = "ha"}}\n{doubling}@misc{{a, title = s60}}')

    assert "too long" in entries[0].problem
    assert max(len(entry.text) for entry in entries) < 3000


def test_a_ris_entry_may_lack_its_end_but_not_its_type():
    entries = entries_in("TY  - JOUR\nTI  - A\nTY  - JOUR\nTI  - B\nER  - \nTI  - C\nER  - \n")

    assert [(entry.line, entry.text) for entry in entries] == [(1, "A."), (3, "B."), (6, "TI - C")]
    assert "no line `TY  - `" in entries[2].problem


def test_free_text_has_no_entries():
    assert entries_in("Stone E. Hedges @ home (2019). AU - a reply.") == []


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"Dvo{\v r}\'ak, {\L}\k{a}cki, na{\"\i}ve, Stra\ss e", "Dvořák, Łącki, naïve, Straße"),
        (r"R&D \& 5\% of US$5, a_b <c>", "R&amp;D &amp; 5% of US$5, a_b &lt;c&gt;"),
        (r"$\alpha$-helix, $10^{-5}$, $x^2y$", "α-helix, 10<sup>-5</sup>, x<sup>2</sup>y"),
        (r"``A''---\textbf{b \emph{c}}~d", "“A”—<b>b <i>c</i></b> d"),
        (r"\href{https://a.example}{\LaTeX{}} \mbox{in} \apj", "LaTeX in apj"),
        (r"\url{a.example/~b} \~{} $\frac{1}{2}$", "a.example/~b ~ 1/2"),
        (r"}\textit{open", "<i>open</i>"),
        ("{" * 5000 + "deep", "deep"),
    ],
    ids=range(8),
)
def test_latex_is_read_as_rich_text(latex, expected):
    assert rich_text(latex) == expected


@pytest.mark.parametrize(
    "entry", [GOOD, "TY  - JOUR\nTI  - Roses\nER  - \n"], ids=["BibTeX", "RIS"]
)
def test_a_reference_in_free_text_between_entries_is_not_lost(entry):
    stray = "Stone E. Hedge trimming dates: a reply. Annals of Rural Ecology. 2019;8:5-7."
    entries = entries_in(f"EXPORT DATE: 12 March 2020\n{entry}{stray}\n{entry}")

    assert [entry.text for entry in entries] == ["Roses.", stray, "Roses."]
