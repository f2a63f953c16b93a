"""The comparison of two versions' lists."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metadata.history.line_diff import changed_runs


@pytest.mark.parametrize(
    ("before", "after", "runs"),
    [
        ("abc", "abc", []),
        ("", "ab", [("", "ab")]),
        ("abcde", "axcye", [("b", "x"), ("d", "y")]),
        ("abcde", "bcdea", [("a", ""), ("", "a")]),
        ("aaaa", "aabaa", [("", "b")]),
    ],
)
def test_only_what_changed_is_given(before, after, runs):
    found = changed_runs(list(before), list(after))

    assert [("".join(removed), "".join(added)) for removed, added in found] == runs


@given(st.lists(st.sampled_from("abcd")), st.lists(st.sampled_from("abcd")))
def test_the_runs_account_for_every_difference(before, after):
    runs = list(changed_runs(before, after))
    removed = Counter(line for run, _ in runs for line in run)
    added = Counter(line for _, run in runs for line in run)

    assert Counter(before) + added == Counter(after) + removed
    assert bool(runs) == (before != after)
