"""The comparison on which the upgrade tests rest."""

import pytest

from tests.compatibility.comparing import Correction, differences

OLD = {"title": "CO 2", "year": 1, "authors": [{"name": "Li"}], "note": None}
TITLE = Correction("/a", "/title", "A subscript was set apart.")


def test_an_object_may_gain_fields():
    new = OLD | {"status": "active", "authors": [{"name": "Li", "orcid": None}]}

    assert differences("/a", OLD, new, []) == []


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"title": "CO2"}, "/a: /title was 'CO 2', and is 'CO2'"),
        ({"year": True}, "/a: /year was 1, and is True"),
        ({"note": ""}, "/a: /note was None, and is ''"),
        ({"authors": [{}]}, "/a: /authors/0/name is missing"),
        ({"authors": []}, "/a: /authors was [{'name': 'Li'}], and is []"),
    ],
)
def test_any_other_change_is_a_difference(change, expected):
    assert differences("/a", OLD, OLD | change, []) == [expected]


def test_a_correction_covers_one_value_of_one_path():
    old = {"title": "CO 2"}

    assert differences("/a", old, {"title": "CO₂"}, [TITLE]) == []
    assert differences("/a", old, {}, [TITLE]) == ["/a: /title is missing"]
    assert len(differences("/ab", old, {"title": "CO₂"}, [TITLE])) == 1


def test_a_reordered_list_must_keep_its_items():
    order = Correction("/a", "", "The first author was not first.", reordered=True)
    old = [{"name": "Li", "orcid": "1"}, {"name": "Berg"}]

    assert differences("/a", old, old[::-1], [order]) == []
    assert differences("/a", old, [{"name": "Berg"}, {"name": "Li"}], [order]) == [
        "/a: /0/orcid is missing"
    ]
    assert len(differences("/a", old, old[:1], [order])) == 1


def test_only_a_value_that_is_unknown_may_be_left_out():
    language = Correction("/a", "/language", "It was another title's.", unknown=True)

    assert differences("/a", {"language": "ru", "title": "A"}, {}, [language]) == [
        "/a: /title is missing"
    ]


def test_a_list_may_gain_only_the_named_items_at_its_end():
    own, built_in = {"doi": "10.service/1"}, {"doi": "10.service/0"}
    old = {"services": [own]}

    assert differences("/a", old, {"services": [own, built_in]}) == []
    assert len(differences("/a", old, {"services": [built_in, own]})) == 1
    assert len(differences("/a", old, {"services": [own, {"doi": "10.service/2"}]})) == 1
