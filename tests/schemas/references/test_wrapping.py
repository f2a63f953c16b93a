"""Wrapped lines are joined into references, and lines that stand alone are not."""

import pytest

from schemas.references import reading
from schemas.references.wrapping import joining
from schemas.text.lines import read_lines
from tests.support import wrapping

REFERENCES = [
    "Lindqvist M, Okafor P, van der Berg A, Ödman K, Muñoz J, Sørensen I, Stone E. Seasonal "
    "flowering of climbing roses in sheltered courtyards. J Garden Stud. 2020;12(3):11–25.",
    "Åberg, K., & O'Neill, T. (2021). A field comparison of four composting methods for small "
    "urban allotments. Journal of Garden Studies, 13(1), 45–58.",
    "E. Stone and T. Brown, “Hedge trimming dates and the nesting success of common garden birds,” "
    "Ann. Rural Ecol., vol. 8, no. 1, pp. 5–7, 2019.",
    "de la Cruz R (2018a) Orchards. In: Lee K, Park S (eds) The northern garden and its "
    "inhabitants, 2nd edn. Spade Press, Leeds, pp 201–219",
    "Müller, Karl. 2018. Hedges and their histories in the counties of northern England. Leeds: "
    "Spade Press.",
    "Соколов И. И. Выращивание яблонь в северных садах и питомниках // Вестник садоводства. 2017. "
    "Т. 9, № 4. С. 77–85.",
]
SAMPLES = [
    wrapping.as_text(wrapping.laid_out(REFERENCES, layout, 50, pages=True))
    for layout in wrapping.LAYOUTS
]


def lines_of(text):
    return list(read_lines([text.encode()]))


def joined(text):
    return [entry.text for entry in reading.entries_of(lines_of(text), join=True)]


def warnings(text, kind):
    return reading.warnings_about(lines_of(text), kind, "join it")


@pytest.mark.parametrize("width", [40, 64, 100])
@pytest.mark.parametrize("layout", wrapping.LAYOUTS)
def test_a_list_over_several_pages_comes_back_as_it_was_written(layout, width):
    references = REFERENCES * 8
    text = wrapping.as_text(wrapping.laid_out(references, layout, width, pages=True))
    label = wrapping.LABELS.get(layout, "")

    assert joined(text) == [label.format(n) + one for n, one in enumerate(references, 1)]
    assert "looks wrapped" in warnings(text, reading.Format.LINES)[0]


def test_a_reference_is_not_cut_where_a_long_list_is(monkeypatch):
    monkeypatch.setattr(joining, "WINDOW", 40)

    assert joined(wrapping.as_text(wrapping.laid_out(REFERENCES * 9, "hanging", 60))) == (
        REFERENCES * 9
    )


@pytest.mark.parametrize(
    "lines",
    [
        REFERENCES,
        [f"{n}. {one}" for n, one in enumerate(REFERENCES, 1)],
        ["10.5555/a", "https://doi.org/10.5555/b", REFERENCES[0], "doi:10.5555/c"],
        ["Seasonal flowering of climbing roses", "Hedges", "a field comparison of methods"],
        ["frank 1970 science 169 635", "stone 2019 ann rural ecol 8 5"],
        ["Frank 1970 The structure of ordinary water", "Stone 2019 Hedge trimming dates"],
        ["Nature 403:853 (2000)", "Science 169, 635 (1970)", "Phys. Rev. B 21, 816 (1980)"],
    ],
    ids=["styles", "numbered", "DOIs", "titles", "lower case", "notes", "no authors"],
)
def test_lines_that_stand_alone_are_not_joined(lines):
    text = "\n".join(lines)

    assert joined(text) == lines
    assert warnings(text, reading.Format.LINES) == []


def test_a_spreadsheets_quotes_and_an_address_are_dropped():
    cells = "".join(f'"{one}"\n' for one in REFERENCES)

    assert joined(f"H:email=a@example.org\n{cells}") == REFERENCES


@pytest.mark.parametrize(
    ("broken", "whole"),
    [
        ("compost-\ning", "composting"),
        ("compost\xad\ning", "composting"),
        ("long-\nterm", "long-term"),
        ("wild-\ntype and wild-type", "wild-type and wild-type"),
        ("pre-\nand post-war", "pre- and post-war"),
        ("Smith-\nJones, IL-\n17, 45–\n58", "Smith-Jones, IL-17, 45–58"),
        ("https://doi.org/10.\n5555/ab-\ncd.2020.\n17", "https://doi.org/10.5555/ab-cd.2020.17"),
        ("https://a.example/\n(accessed 2020)", "https://a.example/ (accessed 2020)"),
        ("doi:10.5555/a.\nPMID: 12", "doi:10.5555/a. PMID: 12"),
        ("北方花园的\n苹果", "北方花园的苹果"),
    ],
)
def test_what_a_line_break_split_is_put_together(broken, whole):
    assert joined(f"[1] Stone E. {broken}\n[2] Lee K.") == [f"[1] Stone E. {whole}", "[2] Lee K."]


def test_a_number_that_ends_a_reference_is_no_label():
    text = "1. Stone E. Hedges. Ann Ecol. 2019;8:1-\n2.\n2. Lee K. Roses. Ann Ecol.\n2020. p. 7.\n"

    assert joined(text) == [
        "1. Stone E. Hedges. Ann Ecol. 2019;8:1-2.",
        "2. Lee K. Roses. Ann Ecol. 2020. p. 7.",
    ]


def test_running_heads_are_left_out_and_named():
    lines = wrapping.as_text(wrapping.laid_out(REFERENCES * 4, "plain", 60)).splitlines()
    lines[50:50] = ["Garden Studies 12 (2020) 215"]
    lines[30:30] = ["Page 3 of 9"]
    lines[10:10] = ["Garden Studies 12 (2020) 214"]
    text = "\n".join(["7. References", *lines])

    assert joined(text) == REFERENCES * 4
    (warning,) = warnings(text, reading.Format.WRAPPED)
    assert [f"(line {number})" in warning for number in (1, 12, 33, 54)] == [True] * 4


def test_the_head_of_a_short_last_page_is_left_out():
    lines = wrapping.as_text(wrapping.laid_out(REFERENCES * 3, "plain", 60)).splitlines()
    for page, position in ((3, len(lines)), (2, len(lines) - 3), (1, 20)):
        lines[position:position] = ["Okafor et al.", str(page)]

    assert joined("\n".join(lines)) == REFERENCES * 3
