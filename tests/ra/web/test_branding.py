"""The agency's colour, logo and address."""

import re

import pytest
from django.core.exceptions import ImproperlyConfigured
from hypothesis import example, given, strategies
from lxml import html

from ra import environment
from ra.members.models import Member
from ra.web.branding.palette import palette
from tests.support.batches import record
from tests.support.pages import words

PAGES = ("/help", "/portal/sign-in", "/admin/login/", "/api/docs/", "/nothing")


def contrast(*colours):
    def luminance(colour):
        channels = [value / 255 for value in bytes.fromhex(colour[1:])]
        light = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
        return 0.2126 * light[0] + 0.7152 * light[1] + 0.0722 * light[2]

    darker, lighter = sorted(map(luminance, colours))
    return (lighter + 0.05) / (darker + 0.05)


def linked(client, path, selector):
    return client.get(html.fromstring(client.get(path).content).xpath(selector)[-1])


@given(strategies.binary(min_size=3, max_size=3))
@example(b"\xff\xff\xff")
@example(b"\xff\xff\0")
@example(b"\0\0\0")
def test_text_is_legible_whatever_the_colour(channels):
    colours = palette(f"#{channels.hex()}")

    for background in ("#ffffff", "#f3f5f8", "#fdeeee", "#fdf4da", colours["brand-wash"]):
        for text in (colours["link"], colours["brand"], "#525d6e"):
            assert contrast(text, background) >= 4.5


def test_every_kind_of_page_has_the_colour_and_the_logo(db, client, settings, tmp_path):
    (tmp_path / "logo.SVG").write_bytes(b"<svg/>")
    settings.RA_COLOUR, settings.RA_LOGO_FILE = "#7a1f3d", str(tmp_path / "logo.SVG")

    for path in PAGES:
        styles = linked(client, path, "//link[@rel='stylesheet']/@href")
        assert ("--link: #7a1f3d;" in styles.text, "immutable" in styles["Cache-Control"]) == (
            True,
            True,
        )
        logo = linked(client, path, "//header//img/@src")
        assert (logo.content, logo["Content-Type"]) == (b"<svg/>", "image/svg+xml")
        assert logo["Content-Security-Policy"].startswith("sandbox")


def test_without_a_logo_the_icon_stands_in(db, client):
    assert 'fill="#1f5fbf"' in linked(client, "/help", "//header//img/@src").text
    assert client.get("/branding/logo").status_code == 404
    assert client.get("/branding/site.css?v=old")["Cache-Control"] == "no-cache"


@pytest.mark.parametrize(("given", "read"), [("#A1b", "#aa11bb"), ("7A1F3D", "#7a1f3d")])
def test_a_colour_may_be_short_or_bare(monkeypatch, given, read):
    monkeypatch.setenv("RA_COLOUR", given)

    assert environment.colour("RA_COLOUR", "#000000") == read


@pytest.mark.parametrize(
    ("read", "value"),
    [
        (lambda name: environment.colour(name, "#000000"), "red;}"),
        (environment.mail_address, "help desk"),
        (environment.image_file, "/nowhere/logo.png"),
        (environment.image_file, __file__),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, read, value):
    monkeypatch.setenv("RA_SOMETHING", value)

    with pytest.raises(ImproperlyConfigured, match="RA_SOMETHING"):
        read("RA_SOMETHING")


@pytest.mark.parametrize(
    ("address", "way"), [("help@agency.example", "help@agency.example"), ("", "/help#contact")]
)
def test_whatever_sends_a_member_to_the_agency_says_how(press, client, settings, address, way):
    settings.RA_CONTACT_EMAIL = address

    assert way in press.send(record("10.9999/a")).records[0].message
    Member.objects.update(suspended=True)
    assert way in press.post("/deposits", b"x").text
    assert re.search(f'href="(mailto:)?{way}"', press.browser.get("/portal/keys").text)
    assert (address or settings.DEFAULT_FROM_EMAIL) in words(client.get("/help"))
