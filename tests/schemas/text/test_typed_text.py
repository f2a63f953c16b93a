"""Rich text as it is typed into a form."""

import random

import pytest

from schemas.text.rich import from_plain
from schemas.text.rich.typed import (
    MarkupError,
    from_typed,
    from_typed_passage,
    to_typed,
    to_typed_passage,
)


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("CO<sub>2</sub> & x < y > z", "CO<sub>2</sub> &amp; x &lt; y &gt; z"),
        ("a<b and c>d", "a&lt;b and c&gt;d"),
        ("<script>x</script>", "&lt;script&gt;x&lt;/script&gt;"),
        ("The &lt;i> tag", "The &lt;i&gt; tag"),
        ('<a href="javascript:x" onclick="x">y</a>', "<a>y</a>"),
    ],
)
def test_only_known_tags_are_markup(typed, stored):
    assert from_typed(typed) == stored
    assert from_typed(to_typed(stored)) == stored


@pytest.mark.parametrize(
    ("typed", "advice"),
    [("<i>a", "Add </i>"), ("a</sub>", "closes nothing"), ("<i><b>a</i></b>", "Add </b>")],
)
def test_tags_that_do_not_pair_up_are_explained(typed, advice):
    with pytest.raises(MarkupError, match=advice):
        from_typed(typed)


@pytest.mark.parametrize(
    "stored",
    [
        "<p>One.</p><p>Two <italic>x</italic></p>",
        "<sec><title>Aim</title><p>One.</p></sec><sec><title>End</title><p>Two.</p></sec>",
        '<p id="a">One</p><p>Two</p>',
    ],
)
def test_paragraphs_and_sections_come_back(stored):
    assert from_typed_passage(to_typed_passage(stored)) == stored


def test_a_wrapped_line_is_no_paragraph():
    assert (
        from_typed_passage("One\nline.\nTwo\n\nThree") == "<p>One line.</p><p>Two</p><p>Three</p>"
    )


def test_any_plain_text_comes_back():
    pieces, chance = ["<", ">", "&", "/", "i", "sub", "lt;", "amp;", "gt;", " x"], random.Random(1)
    for _ in range(3_000):
        text = from_plain("".join(chance.choices(pieces, k=6)).strip())

        assert from_typed(to_typed(text)) == text
