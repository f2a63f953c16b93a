"""Real references are laid out as on a page, and must be joined again. `-s` prints the shares."""

import pytest

from schemas.references import reading
from schemas.text.lines import Line
from tests.support import matching, reference, wrapping

pytestmark = [reference.needed, pytest.mark.slow]

LIST_LENGTH = 30
WIDTHS = (45, 70, 110)


def lists():
    queries = reference.json_lines("queries.jsonl.gz")
    texts = [matching.as_text(query) for query in queries if query["kind"] == "text"]
    return [texts[start : start + LIST_LENGTH] for start in range(0, len(texts), LIST_LENGTH)]


@pytest.mark.parametrize("layout", wrapping.LAYOUTS)
def test_references_come_back_with_their_own_lines(layout):
    real = lists()
    total = sum(map(len, real))
    shares = [
        sum(
            wrapping.rightly_joined(wrapping.laid_out(one, layout, width, pages=True))
            for one in real
        )
        / total
        for width in WIDTHS
    ]
    print(f"\n{layout}, {total} references, widths {WIDTHS}:", *(f"{one:.3f}" for one in shares))

    assert min(shares) >= (0.95 if layout == "plain" else 0.99)


def test_lists_that_are_not_wrapped_are_left_alone():
    for texts in lists():
        lines = [Line(number, text) for number, text in enumerate(texts)]

        assert [entry.text for entry in reading.entries_of(lines, join=True)] == texts
        assert reading.warnings_about(lines, reading.Format.LINES, "") == []
