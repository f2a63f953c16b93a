"""X-Forwarded-For, as proxies write it."""

from ipaddress import ip_network

import pytest

from ra.members.addresses import client_network


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("192.0.2.7", "192.0.2.7"),
        ("192.0.2.7:51234", "192.0.2.7"),
        ("198.51.100.1, 192.0.2.7:51234, 10.0.0.6:80", "192.0.2.7"),
        ("192.0.2.7,", "192.0.2.7"),
        ("2001:db8::1", "2001:db8::/64"),
        ("[2001:db8::1]", "2001:db8::/64"),
        ("198.51.100.1, [2001:db8::1]:51234", "2001:db8::/64"),
        ("2001:db8:0:0:0:0:0:1:51234", "2001:db8::/64"),
        ("[::ffff:192.0.2.7]:51234", "192.0.2.7"),
        ("::ffff:192.0.2.7:51234", "192.0.2.7"),
        ("fe80::%" + "x" * 80, "fe80::/64"),
        # What stands before a hop that cannot be read may be the caller's own invention.
        ("198.51.100.1, unknown", "10.0.0.5"),
    ],
)
def test_the_caller_is_the_nearest_hop_that_is_not_our_proxy(settings, header, expected):
    settings.RA_TRUSTED_PROXIES = [ip_network("10.0.0.0/24")]

    assert client_network({"REMOTE_ADDR": "10.0.0.5", "HTTP_X_FORWARDED_FOR": header}) == expected
