"""A SICI as a DOI's suffix, and as a declared identifier."""

import pytest

from tests.support.batches import record

SICI = "0095-4403(199502/03)21:3<12:WATIIB>2.0.TX;2-J"
MISTYPED = SICI.replace("21:3", "21:4")


@pytest.mark.parametrize("label", ["", "(SICI)", "(sici)"])
@pytest.mark.parametrize("asked", [SICI, SICI.lower(), f"(SICI){SICI}", f"SICI: {SICI}"])
def test_a_suffix_is_found_as_an_identifier(press, client, label, asked):
    doi = f"10.5555/{label}{SICI}"
    assert press.send(record(doi), record("10.5555/b")).codes == ["added", "added"]
    found = client.get("/api/records", {"identifier": asked}).json()["results"]
    assert [result["doi"] for result in found] == [doi]


def test_a_wrong_check_character_in_a_new_name_warns_once(press):
    first = press.send(record(f"10.5555/(SICI){MISTYPED}")).only
    assert (first.code, first.warnings) == ("added", ["bad-check-digit"])
    assert "wrong check character" in first.message
    assert press.send(record(f"10.5555/(SICI){MISTYPED}", timestamp=200)).only.status == "Success"


def test_a_wrong_check_character_in_a_declared_sici_warns(press):
    line = press.send(record("10.5555/a", identifiers=[("SICI", MISTYPED)])).only
    assert (line.code, line.warnings) == ("added", ["bad-check-digit"])
