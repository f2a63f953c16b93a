"""The rule on where a link check may connect. It is a pure function, so nothing is looked up or opened."""

import pytest

from deposits.link_checks.addresses import may_connect

NOT_PUBLIC_IPV4 = """0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 100.100.100.200 127.0.0.1 127.255.255.254
    168.63.129.16 169.254.169.254 172.16.0.1 172.31.255.255 192.0.0.192 192.0.2.1 192.88.99.1
    192.168.1.1 198.18.0.1 198.51.100.1 203.0.113.1 224.0.0.1 240.0.0.1 255.255.255.255""".split()
NOT_PUBLIC_IPV6 = """:: ::1 fe80::1 fe80::1%eth0 2606:4700::1%1 fec0::1 fc00::1 fd00:ec2::254 ff02::1
    ::127.0.0.1 ::ffff:0:10.0.0.1 ::ffff:7f00:1 64:ff9b:1::1 100::1 2001::1 2001:db8::1
    2002:7f00:1:: 3fff::1""".split()
NO_ADDRESSES = ["", "localhost", "2130706433", "0x7f.1", "127.1", "0177.0.0.1", "[::1]", "8.8.8.8 "]


def test_no_private_loopback_or_link_local_address_is_allowed_in_any_form():
    wrapped = [start + one for one in NOT_PUBLIC_IPV4 for start in ("::ffff:", "64:ff9b::")]
    refused = [*NOT_PUBLIC_IPV4, *wrapped, *NOT_PUBLIC_IPV6, *NO_ADDRESSES]

    assert [address for address in refused if may_connect(address, 443)] == []


@pytest.mark.parametrize(
    "address", ["8.8.8.8", "172.32.0.1", "100.128.0.1", "2606:4700::1", "64:ff9b::8.8.8.8"]
)
def test_a_public_address_is_allowed_on_the_ports_of_web_servers(address):
    ports = (0, 22, 25, 80, 443, 1023, 8443, 65_536)

    assert [port for port in ports if may_connect(address, port)] == [80, 443, 8443]
