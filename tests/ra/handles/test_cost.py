"""The resolver's work does not grow with the product of a request's size and a record's."""

import unicodedata

import pytest

from ra.handles.resolver import locations, suggestions
from ra.handles.resolver.preferences import Preferences


class Counted(dict):
    """A location that counts how often any location is looked into."""

    looks = 0

    def __contains__(self, key):
        Counted.looks += 1
        return super().__contains__(key)

    def get(self, *arguments):
        Counted.looks += 1
        return super().get(*arguments)


def looks_to_choose(size, grown):
    entries = [Counted(href=f"https://a.example/{n}", role="copy") for n in range(size)]
    words = [f"word{n}" for n in range(size)]
    wishes = {
        "attributes": Preferences(attributes=words),
        "one attribute": Preferences(attributes=["role:copy"] * size),
        "languages": Preferences(languages=tuple(words)),
        "media types": Preferences(media_types=tuple(words)),
    }.get(grown, Preferences())
    methods = ["locatt", *["country"] * (size if grown == "methods" else 1)]
    Counted.looks = 0
    assert len(locations.choose(locations.Locations(entries, methods), wishes)) == 1
    return Counted.looks


@pytest.mark.parametrize(
    "grown", ["attributes", "one attribute", "languages", "media types", "methods"]
)
def test_choosing_a_location_is_linear(grown):
    assert looks_to_choose(300, grown) <= 15 * looks_to_choose(30, grown)


def test_a_name_too_long_to_register_is_not_normalised(monkeypatch):
    """Sorting a run of accents takes time that grows with the square of its length."""
    lengths, normalize = [], unicodedata.normalize

    def measured(form, text):
        lengths.append(len(text))
        return normalize(form, text)

    monkeypatch.setattr(unicodedata, "normalize", measured)
    suggestions.near_names("10.5555/a" + "\u0301" * 3_000 + "\u0316" * 3_000)

    assert "10.5555/é" in suggestions.near_names("10.5555/e\u0301")
    assert max(lengths) == 10
