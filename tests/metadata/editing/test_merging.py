"""`carry_over`, the three-way merge."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metadata.editing.merging import carry_over
from schemas.model.kernel import Agent, Identifier, Name, Uri
from schemas.model.parts import Crossmark, Reference
from schemas.model.work import Title

letters = st.lists(st.sampled_from("abcdef"), max_size=6).map(tuple)


def agent(name, isni=""):
    return Agent(Name(name, "Name"), Identifier("ISNI", isni) if isni else None)


def test_only_the_changed_field_is_written():
    merged = carry_over(Title("Old"), Title("New"), Title("Old", "Sub", language="en"))

    assert merged == Title("New", "Sub", language="en")


@pytest.mark.parametrize(
    ("before", "after", "onto", "merged"),
    [
        ("abc", "ac", "xabyc", "xayc"),
        ("abc", "abnc", "xabyc", "xabnyc"),
        ("ab", "nab", "xab", "xnab"),
        ("abc", "cba", "axbyc", "cxbya"),
        ("abc", "anc", "xabc", "xanc"),
        ("ab", "abn", "a", "an"),
        ("", "n", "x", "xn"),
    ],
)
def test_items_that_only_the_target_has_keep_their_places(before, after, onto, merged):
    assert carry_over(tuple(before), tuple(after), tuple(onto)) == tuple(merged)


@given(letters, letters)
def test_the_change_is_made_whatever_else_the_target_holds(before, after):
    assert carry_over(before, after, ("x", *before)).count("x") == 1
    assert tuple("".join(carry_over(before, after, ("x", *before))).replace("x", "")) == after


def test_a_corrected_person_keeps_their_identifier_and_a_new_one_gets_none():
    before = (agent("Okafor, Ada"), agent("Li, Wei"))
    after = (agent("Smith, Jo"), agent("Okafor, Adah"))
    onto = (agent("Okafor, Ada", "1"), agent("Li, Wei", "2"))

    assert carry_over(before, after, onto) == (agent("Smith, Jo"), agent("Okafor, Adah", "1"))


def test_a_changed_identifier_keeps_no_old_form():
    before, after = (Identifier("ORCID", uris=(Uri(link),)) for link in ("orcid/1", "orcid/2"))

    assert carry_over(before, after, Identifier("ORCID", "1", before.uris)) == after


def test_a_reference_inherits_nothing_from_the_one_that_it_replaces():
    old, new = Reference("a", text="105"), Reference("b", text="Other")

    assert carry_over((old,), (new,), (Reference("a", markup="10<sup>5</sup>"),)) == (new,)


def test_items_that_hold_a_dict_are_merged():
    one, two, three = ({"name": name} for name in "abc")
    lists = [(one, two), (two,), (three, one, two)]

    assert carry_over(*(Crossmark(assertions=one) for one in lists)).assertions == (three, two)
