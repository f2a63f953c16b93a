"""POST /references."""

import pytest

FOUND = [
    (
        "Frank HS, Wen WY. The structure of ordinary water. Proc Natl Acad Sci USA. 1970;69(4):635-41.",
        "water",
    ),
    (
        "[12] H. S. Frank and W.-Y. Wen, “The Structure of Ordinary Water,” PNAS, vol. 69, pp. 635–641, 1970.",
        "water",
    ),
    ("H. S. Frank, Proc. Natl. Acad. Sci. 69, 635 (1970).", "water"),
    ("Frank, H. (1971). The structure of ordinary water.", "water"),
    ("Frank H (1970) The structure of ordinary water. Proc Natl Acad Sci 69: 653", "water"),
    (
        "Mueller I (2013a) Eﬃcient ﬂow of alpha-heli- cal foams in con- ﬁned ﬁlms. J Chem Phys 12:e00170",
        "foam",
    ),
    ("Khokhlov Yu. Led i plamen v severnykh moryakh. Vestnik okeanologii, 2001, 3, 10-20.", "ice"),
    ("Wang B. A note on waves. J Examples 5:77, 2005", "twin.2"),
    ("See doi:10.5555/WATER.", "water"),
    ("(https://dx.doi.org/10.5555%2Fwater)", "water"),
    ("DOI 10.5555/wa ter; retrieved in May", "water"),
    ("https://press.example.org/doi/10.5555/twin.1/full?ref=x", "twin.1"),
    ("Odd A. doi: 10.5555/(SICI)1&lt;2::A&gt;3.0.CO;2–#.", "(SICI)1<2::A>3.0.CO;2-#"),
]
MISSED = [
    "H. S. Frank, Proc. Natl. Acad. Sci. 69, 700-710 (1970).",
    "H. S. Frank, Proc. Natl. Acad. Sci. 69, 700 (1970).",
    "Frank HS. Ions in dilute solutions and their shells. Proc Natl Acad Sci USA. 1970;69:12-19.",
    "Frank HS. Erratum: The structure of ordinary water. Proc Natl Acad Sci USA. 1970;69:999.",
    "Okafor A. The structure of ordinary water. Nature 400: 1-9 (1999).",
    "H. S. Frank, Proc. Natl. Acad. Sci. 69, 630-635 (1970).",
    "Frank HS. The structure of ordinary water. II. Proc Natl Acad Sci USA. 1970;69:1200-1210.",
    "doi:10.5555/water2",
    "\0?",
]


def ask(member, lines):
    return member.post("/references", "\n".join(lines).encode()).json()["results"]


@pytest.mark.parametrize(("text", "suffix"), FOUND)
def test_any_style_is_matched(corpus, text, suffix):
    [result] = ask(corpus, [text])

    assert (result["reference"], result["doi"]) == (text, f"10.5555/{suffix}")
    assert 0 < result["score"] <= 1


@pytest.mark.parametrize("text", MISSED)
def test_another_work_is_not(corpus, text):
    assert [result["doi"] for result in ask(corpus, [text])] == [None]


def test_equal_candidates_are_listed_and_none_is_chosen(corpus):
    [result] = ask(corpus, ["Wang, J. Examples 5, 77 (2005)"])

    assert (result["doi"], result["candidates"]) == (None, ["10.5555/twin.1", "10.5555/twin.2"])


def test_a_large_file_gives_the_same_result_at_its_location(corpus, settings):
    lines = [text for text, _ in FOUND] + ["", '"A ""quoted"" cell"'] + MISSED
    expected = ask(corpus, lines)
    settings.RA_MAX_QUERY_LINES = 3
    queued = corpus.post("/references", "\n".join(lines).encode())

    assert (queued.status_code, len(expected)) == (202, len(lines) - 1)
    assert expected[len(FOUND)]["reference"] == 'A "quoted" cell'
    assert corpus.client.get(queued["Location"]).json()["results"] == expected
