"""What the resolver does beyond Handle.Net's recorded cases."""

import random
from collections import Counter
from ipaddress import ip_network
from urllib.parse import quote, urlsplit

import pytest
from django.test import Client
from lxml import html
from mmdb_writer import MMDBWriter
from netaddr import IPSet

from tests.ra.handles.api import set_on_prefix
from tests.support import stored
from tests.support.batches import collection, record, resources
from tests.support.clients import target

A, MAIN = "10.5555/a", "https://press.example.org/a"


def location(host, **attributes):
    return (
        f'<location href="https://{host}.example/" '
        + " ".join(f'{k}="{v}"' for k, v in attributes.items())
        + "/>"
    )


def host(path="", **options):
    return urlsplit(Client().get(f"/{A}{path}", **options)["Location"]).hostname.partition(".")[0]


def links(response):
    return html.fromstring(response.text).xpath("//main//a/@href")


@pytest.mark.parametrize(
    "extra", [".evil.example", "@evil.example", ":80@evil.example", "\\@evil.example", "\r\nX: y"]
)
@pytest.mark.parametrize(
    "url", ["https://press.example.org", "https://press.example.org:8443", MAIN]
)
def test_urlappend_never_changes_the_host(press, client, url, extra):
    press.register(record(A, url))
    sent = client.get(f"/{A}?urlappend={quote(extra, safe='')}")["Location"]

    assert urlsplit(sent).netloc == urlsplit(url).netloc
    assert sent.isprintable()


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("10.5555/a-b.", "full stop"),
        ("10.5555/a-b/", "slash"),
        ("10.5555//a-b", "two slashes"),
        ("10.5555/a–b).", "dash"),
        ("10.5555/a- b", "spaces"),
        ("10.5555%2Fa-b", "encoded twice"),
        ("https://doi.org/10.5555/a-b", "resolver"),
    ],
)
def test_the_404_page_points_out_the_slip_and_offers_the_name(press, client, typed, hint):
    press.register(record("10.5555/A-b"))
    page = client.get("/" + quote(typed))

    assert (page.status_code, hint in page.text, links(page)[0]) == (404, True, "/10.5555/A-b")


def test_a_bare_prefix_is_called_one(press, client):
    assert "only a prefix" in client.get("/10.5555").text


def test_alias_chains_loops_and_foreign_targets(press):
    aliases = {
        "a": "10.5555/b",
        "b": "10.5555/c",
        "x": "10.5555/y",
        "y": "10.5555/x",
        "f": "10.9999/f",
    }
    press.register(
        record("10.5555/c"),
        *(
            record(f"10.5555/{k}", extra=f'<value type="HS_ALIAS">{v}</value>')
            for k, v in aliases.items()
        ),
    )

    assert [target(f"10.5555/{k}") for k in "axf"] == [
        "http://ra.test/10.5555/c",
        None,
        "https://doi.org/10.9999/f",
    ]


def test_weights_draw_in_proportion(press):
    press.register(
        record(
            A,
            extra=location("one", weight=1)
            + location("three", weight=3)
            + location("no", weight=0),
        )
    )
    random.seed(1)
    drawn = Counter(host() for _ in range(400))

    assert drawn.keys() == {"one", "three"}
    assert 270 < drawn["three"] < 330


def test_with_no_country_match_only_locations_that_name_none_remain(press):
    press.register(
        record(
            A, extra=location("gb", country="GB", weight=9) + location("de", country="de", weight=9)
        )
    )

    assert [host(query) for query in ("?country=gb", "?country=uk", "?country=fr", "")] == [
        "gb",
        "gb",
        "press",
        "press",
    ]


def test_the_country_comes_from_our_proxy_or_a_maxmind_file(press, settings, tmp_path):
    press.register(record(A, extra=location("gb", country="gb") + location("de", country="de")))
    writer = MMDBWriter()
    writer.insert_network(IPSet(["192.0.2.0/24"]), {"country": {"iso_code": "DE"}})
    writer.to_db_file(str(tmp_path / "countries.mmdb"))
    settings.RA_GEOIP_FILE, settings.RA_COUNTRY_HEADER = (
        str(tmp_path / "countries.mmdb"),
        "CF-IPCountry",
    )
    settings.RA_TRUSTED_PROXIES = [ip_network("198.51.100.1")]
    stated = {"CF-IPCountry": "GB"}

    assert host(REMOTE_ADDR="198.51.100.1", headers=stated) == "gb"
    assert host(REMOTE_ADDR="192.0.2.7", headers=stated) == "de"
    assert host(REMOTE_ADDR="198.51.100.1", headers={"X-Forwarded-For": "192.0.2.7"}) == "de"
    assert host(REMOTE_ADDR="2001:db8::1") == "press"


def test_attributes_languages_and_media_types_narrow_the_choice(press):
    extra = location("fr", language="fr", weight=0) + location(
        "csv", ctype="text/csv", weight=0, label="Data"
    )
    press.register(record(A, extra=extra))

    assert [host(), host("?locatt=label"), host("?locatt=mode:legacy")] == ["press", "csv", "press"]
    assert host(headers={"Accept-Language": "fr-CA, en;q=0.5"}) == "fr"
    assert host(headers={"Accept": "text/csv"}) == "csv"


def test_secondary_urls_give_a_menu(press, client):
    press.register(record(A))
    press.deposit(
        resources(
            ("doi_resources", A, collection(lock="unlock", **{"A&lt;b": "https://m.example/a"}))
        )
    )
    menu = client.get(f"/{A}")

    assert (menu.status_code, links(menu)[:2], "A&lt;b" in menu.text) == (
        200,
        [MAIN, "https://m.example/a"],
        True,
    )
    assert (host("?locatt=label:A%3Cb"), host("?locatt=mode:legacy")) == ("m", "press")
    assert host(headers={"Accept": "application/x-bibtex"}) == "ra"


def test_a_prefixs_locations_serve_all_its_names_unchanged(press, client):
    press.register(record(A))
    mirror = '<location id="m" country="cn" href_template="https://m.example/{hdl:path}?n={hdl}"/>'
    set_on_prefix(locations=f"<locations>{mirror}</locations>")

    assert client.get(f"/{A}?country=cn")["Location"] == "https://m.example/10.5555/a?n=10.5555%2Fa"
    assert (target(A), stored.handle(A).version) == (MAIN, 1)


@pytest.mark.parametrize(
    ("accept", "expected"),
    [
        ("application/vnd.citationstyles.csl+json", "http://ra.test/metadata/10.5555/a"),
        ("text/html;q=0.2, text/x-bibliography; style=apa", "http://ra.test/metadata/10.5555/a"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", MAIN),
        ("image/webp,*/*;q=0.8", MAIN),
        (",;q=x", MAIN),
    ],
)
def test_a_request_for_metadata_goes_to_our_page(press, client, accept, expected):
    press.register(record(A))
    response = client.get("/10.5555/A", headers={"Accept": accept})

    assert (response["Location"], response["Vary"]) == (expected, "Accept")


def with_two_locations(methods):
    locations = '<location href="https://a.example/"/><location href="https://b.example/"/>'
    return record(A, extra=f'<locations chooseby="{methods}">{locations}</locations>')


@pytest.mark.parametrize("methods", ["menu", "country, menu"])
def test_a_kernel_batch_may_ask_for_the_menu(press, client, methods):
    assert press.send(with_two_locations(methods)).only.status == "Success"
    menu = client.get(f"/{A}")
    assert (menu.status_code, links(menu)[1:3]) == (
        200,
        ["https://a.example/", "https://b.example/"],
    )


@pytest.mark.parametrize("methods", ["menue", "country,Menu"])
def test_a_misspelt_method_of_choosing_warns(press, methods):
    line = press.send(with_two_locations(methods)).only
    assert (line.status, line.code) == ("Warning", "added")
    assert "did you mean menu?" in line.message
