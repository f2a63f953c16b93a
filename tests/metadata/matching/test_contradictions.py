"""Queries that nearly fit, and books that are asked for by title."""

import pytest

from tests.support.batches import EXAMPLE, record


def doi_for(press, line):
    return press.post("/queries", line.encode()).text.split("|")[-2]


@pytest.mark.parametrize(
    "line", ["0028-0836|Nature|Frank|169||635|1970|||", "|Science|Frank|12||635|1970|||"]
)
def test_another_journal_or_volume_is_a_miss(press, line):
    press.deposit(EXAMPLE)

    assert doi_for(press, line) == ""


def test_a_book_is_found_by_a_title_with_small_words_and_not_taken_for_its_chapter(press):
    press.register(
        record("10.5555/book", title="Eighth in a series", kind="Book", journal=None),
        record(
            "10.5555/chapter",
            title="One",
            kind="BookChapter",
            journal="Eighth in a series",
            pages="2",
        ),
    )

    assert doi_for(press, "||Eighth in a series|Okafor||||2020||||") == "10.5555/book"


def test_a_json_list_is_not_taken_for_one_reference(press):
    assert press.post("/references", b'["One (1970)", "Two (1971)"]').status_code == 422


@pytest.mark.parametrize("words", ["Frank 1970", "Frank, H. S."])
def test_search_takes_a_year_and_initials(press, client, words):
    press.deposit(EXAMPLE)

    assert len(client.get("/api/records", {"q": words}).json()["results"]) == 1
