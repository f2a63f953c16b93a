"""POST /queries."""

import pytest
from django.test import Client

from deposits.queries import answers
from deposits.worker import pipeline, query_jobs
from metadata.index import match_keys
from tests.support import stored
from tests.support.batches import record

PNAS = "Proceedings of the National Academy of Sciences of the United States of America"


def ask(member, text):
    response = member.post("/queries", text if isinstance(text, bytes) else text.encode())
    assert response.status_code == 200, response.text
    return response.text.splitlines()


@pytest.mark.parametrize(
    ("line", "suffix"),
    [
        ("|Proc. Natl. Acad. Sci. U.S.A.|Frank|69||635|1970||k|", "water"),
        ("|PNAS|HS Frank|69|4|pp. 635–41|1970b||k|", "water"),
        ("0027-8424|||69||635|1970||k|", "water"),
        ("00278424||Frank, Henry|Vol. 69|||1971||k|", "water"),
        ("|Proc Nat Acad Sci|Frank et al.|LXIX||635|||k|", "water"),
        ("|PNAS|Wen|69||635|1970||k|", "water"),
        ("|J Chem Phys|Mueller|12||e00170|2013a||k|", "foam"),
        ("|J. Chem. Phys.|I. Van der Muller|12||170|2014||k|", "foam"),
        ("|The Journal of Chemical Physics|Müller I|12|||2013||k|", "foam"),
        ("|Vestnik okeanologii|Khokhlov|3||10|2001||k|", "ice"),
        ("|Вестн. океанол.|Hohlov|3|||2001||k|", "ice"),
        ("the structure of ordinary water.|Frank||k|", "water"),
        ("Efficient flow of alpha-helical foams in confined films|Muller||k|", "foam"),
        ("0-306-40615-2|||Okafor|||55||||k|", "last"),
        ("9780306406157||||||||4||k|", "last"),
        ("0306406152||||||||||k|", "book"),
        ("||Foam|Okafor|8|2|55|2019|||k|", "last"),
        ("||Foam|Okafor||2||2019|||k|", "book"),
        ("k|10.5555/WATER", "water"),
        ("||||||||k|https://doi.org/10.5555/water", "water"),
        ("|PNAS|Frank|69||635|1970||k", "water"),
        ("|PNAS|Frank|69||635|1970||k||", "water"),
        ("The Structure of Ordinary Water|Frank||k", "water"),
    ],
)
def test_what_people_type_resolves(corpus, line, suffix):
    assert ask(corpus, line)[0].split("|")[-3:] == ["k", f"10.5555/{suffix}", "resolved"]


@pytest.mark.parametrize(
    "line",
    [
        "|PNAS|Frank|69||636|1970||k|",
        "|PNAS|Frank|70|||1970||k|",
        "|PNAS|Frank|69|5||1970||k|",
        "|PNAS|Okafor|69||635|1970||k|",
        "|Nature|Frank|69|||1970||k|",
        "|PNAS|Frank||||1975||k|",
        "|J Chem Phys|Müller|12||e00171|2013||k|",
        "The Structure of Heavy Metals|Frank||k|",
        "The Structure of Ordinary Water|Okafor||k|",
        "Erratum: The Structure of Ordinary Water|Frank||k|",
        "0-306-40615-2|||Okafor|||56||||k|",
        "||Foam|Okafor||3||2019|||k|",
    ],
)
def test_a_contradiction_is_a_miss_that_echoes_the_query(corpus, line):
    assert ask(corpus, line) == [line + "|not found"]


def test_each_line_gets_its_own_answer_in_order(corpus):
    lines = [
        "|PNAS|Frank|69||635|1970||a|",
        "what is this",
        "|Journal of Examples|Wang|5||77|2005||b|",
        "|PNAS||69|||1970||c|",
        "10.5555/last",
        "d|10.5555/none",
        "Odd names|Odd||e|",
    ]
    first, second, third, fourth, *rest = ask(corpus, "\n".join(lines))

    assert first == f"0027-8424|{PNAS}|Frank|69|4|635|1970|full_text|a|10.5555/water|resolved"
    assert second.startswith("what is this||malformed: The line has 1 field")
    assert third == lines[2] + "|ambiguous: 10.5555/twin.1 10.5555/twin.2"
    assert (
        fourth
        == lines[3] + "|malformed: Both the author and the page are empty; give at least one."
    )
    assert rest == [
        "978-0-306-40615-7|Shore Series|Foam|Okafor|8|2|55|2019|4|full_text||10.5555/last|resolved",
        "d||not found",
        "Odd ¦ names|Odd||e|10.5555/(SICI)1<2::A>3.0.CO;2-#|resolved",
    ]


CLEAN = "|J Chem Phys|Müller|12||e00170|2013||a|\n|Tides, “Waves”|Nobody|1||2|2000||b|\n"
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "blank lines": ("\n \n" + CLEAN.replace("\n", "\n\t\n,,\n")).encode(),
    "spaces": CLEAN.replace("|", " |\u00a0").encode(),
    "quoted lines": "".join(f'"{line}",,\n' for line in CLEAN.splitlines()).encode(),
    "quoted fields": "".join(
        '"' + line.replace("|", '"|"') + '"\n' for line in CLEAN.splitlines()
    ).encode(),
    "header": (
        "ISSN|Journal title|First author|Volume|Issue|Page|Year|Type|Key|DOI\n" + CLEAN
    ).encode(),
    "address": ("H:email=me@example.org\n" + CLEAN).encode(),
    "no last field": CLEAN.replace("|\n", "\n").rstrip().encode(),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_gives_the_same_answers(corpus, content):
    expected = ask(corpus, CLEAN)

    assert [line.rpartition("|")[2] for line in expected] == ["resolved", "not found"]
    assert ask(corpus, content) == expected


def test_another_code_page_is_named_or_must_be_declared(corpus):
    content = "|Вестник океанологии|Хохлов|3||10|2001||k|\n10.5555/ice".encode("cp1251")
    first, second = ask(corpus, content)
    assert "malformed: The line is not in UTF-8 or Windows-1252" in first
    assert second.endswith("|resolved")

    declared = corpus.client.generic(
        "POST", "/queries", content, "text/plain; charset=windows-1251"
    )
    assert declared.text.count("|resolved") == 2


@pytest.mark.parametrize(("content", "words"), [(b"", "no query"), (b"%PDF-1.4", "is a PDF")])
def test_a_file_that_is_not_queries_is_refused(press, content, words):
    response = press.post("/queries", content)

    assert (response.status_code, words in response.text) == (422, True)


@pytest.mark.parametrize("route", ["/queries", "/references"])
def test_queries_need_a_login(db, route):
    assert Client().post(route, "10.5555/a", "text/plain").status_code == 401


def test_a_changed_work_is_found_by_what_it_now_says(corpus):
    corpus.register(
        record("10.5555/twin.2", authors=["Wang, B"], volume=5, pages="78", date="2005"),
        timestamp=101,
    )

    found = ask(corpus, "|J Examples|Wang|5||77|2005|||\n|J Examples|Wang|5||78|2005|||")
    assert [line.split("|")[9] for line in found] == ["10.5555/twin.1", "10.5555/twin.2"]
    assert stored.audit() == []


def test_many_equal_candidates_never_pass_for_one(press):
    press.register(*(record(f"10.5555/{n}", volume=1, pages=str(n + 1)) for n in range(40)))

    crowded, exact = ask(press, "|J Examples|Okafor|1|||2020|||\n|J Examples|Okafor|1||7|2020|||")
    assert (crowded.split("|")[9], exact.split("|")[9]) == ("", "10.5555/6")


def test_a_crowded_range_is_told_apart_by_author_and_volume(press):
    same_place = [
        record(
            f"10.5555/p{n}", title=f"A long common opening, {n}", authors=[f"{name}, A"], pages="1"
        )
        for n, name in enumerate(f"{a}{b}ard" for a in "BDFGLM" for b in "aiour")
    ]
    same_author = [record(f"10.5555/v{n}", volume=100 + n, pages="9") for n in range(30)]
    press.register(*same_place, *same_author)
    lines = [
        "|J Examples|Buard|||1|2021|||",
        "A long common opening, 3|Buard|||",
        "|J Examples|Okafor|107|||2020|||",
    ]

    found = [line.split("|")[-2] for line in ask(press, "\n".join(lines))]
    assert found == ["10.5555/p3", "10.5555/p3", "10.5555/v7"]


def test_works_that_are_filed_by_the_first_revision_of_the_index_are_found(press, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(match_keys, "minor_slot", lambda letter, _: match_keys.journal_slot(letter))
        press.register(*(record(f"10.5555/{n}", volume=n, pages="9") for n in range(1, 9)))

    found = ask(press, "|J Examples|Okafor|3||9|2020|||\n|J Examples|Okafor|4|||2020|||")
    assert [line.split("|")[9] for line in found] == ["10.5555/3", "10.5555/4"]


def test_a_large_file_is_queued_resumed_and_mailed(
    corpus, rival, settings, monkeypatch, mailoutbox, no_workers
):
    text = "H:email=me@example.org\n" + "".join(
        f"{n}|10.5555/{'water' if n % 2 else 'x'}\n" for n in range(5)
    )
    expected = ask(corpus, text)
    settings.RA_MAX_QUERY_LINES = 4
    monkeypatch.setattr(answers, "GROUP", 2)
    queued = corpus.post("/queries", text.encode())
    location = queued["Location"]
    assert (queued.status_code, corpus.client.get(location).status_code) == (202, 202)

    advance = query_jobs.progress.advance
    with monkeypatch.context() as broken:
        broken.setattr(
            query_jobs.progress,
            "advance",
            lambda batch, **n: 1 / 0 if batch.done else advance(batch, **n),
        )
        pipeline.process(int(location.rpartition("/")[2]))
    pipeline.process(int(location.rpartition("/")[2]))

    assert corpus.client.get(location).text.splitlines() == expected
    assert (mailoutbox[-1].to, mailoutbox[-1].body.splitlines()) == (["me@example.org"], expected)
    assert rival.client.get(location).status_code == 404
    assert stored.audit() == []
