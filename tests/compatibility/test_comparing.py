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
