"""GET /{doi}."""

import pytest

from schemas.names import to_path
from tests.support.batches import record
from tests.support.clients import target


@pytest.mark.parametrize(
    "suffix", ["a+b", "a b", "a#b?c", "a%2Fb", "a//b/", "x/../y", "<1>;2-#", "dot.", "日本"]
)
def test_any_name_resolves(press, suffix):
    press.register(record(f"10.5555/{suffix}"))

    assert target(f"10.5555/{suffix}") == "https://press.example.org/a"


@pytest.mark.parametrize(
    ("suffix", "in_a_path"),
    [
        ("S0140-6736(05)1;2:a_b/c.", "S0140-6736(05)1;2:a_b/c."),
        ("a/./b", "a%2F.%2Fb"),
        ("a/..", "a%2F.."),
        ("a//b/", "a%2F/b%2F"),
        ("é", "%C3%A9"),
        ("a\n", "a%0A"),
    ],
)
def test_a_name_in_a_path(suffix, in_a_path):
    assert to_path(f"10.5555/{suffix}") == f"10.5555/{in_a_path}"


def test_only_a_to_z_fold(press):
    press.register(
        *(record(f"10.5555/a{c}", f"https://press.example.org/{ord(c)}") for c in "éÉßı")
    )

    assert [target(f"10.5555/A{c}")[-3:] for c in "éÉ"] == ["233", "201"]
    assert [target(f"10.5555/a{text}") for text in ("e\u0301", "SS", "I")] == [None] * 3


def test_a_target_is_sent_as_ascii(press):
    press.register(record("10.5555/a", "https://bücher.example/é f?a=%20&b=[1]"))

    assert target("10.5555/a") == "https://xn--bcher-kva.example/%C3%A9%20f?a=%20&b=[1]"


def test_an_unknown_name_gets_help_and_stays_text(press, client):
    ours, foreign = client.get("/10.5555/<script>"), client.get("/10.9999/a")

    assert (ours.status_code, foreign.status_code) == (404, 404)
    assert "10.5555/&lt;script&gt;" in ours.text
    assert "may not have deposited it yet" in ours.text
    assert "https://doi.org/10.9999/a" in foreign.text


@pytest.mark.parametrize(
    "path",
    ["/10.5555/a%00", "/10.5555/%FF", "/10.5555/a%0Ab", "/10.", "/10.5555/" + "a" * 9000],
    ids=range(5),
)
def test_a_name_that_cannot_exist_is_no_server_error(db, client, path):
    assert client.get(path).status_code in (400, 404)
