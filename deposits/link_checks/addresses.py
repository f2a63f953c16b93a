"""Which addresses a link check may connect to. Nothing here uses the network."""

from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

_WEB_PORTS = (80, 443)
_UNPRIVILEGED_PORTS = range(1024, 65_536)
# IPv6 addresses that stand for the IPv4 address in their last 32 bits: mapped ones, and NAT64's.
_HOLDING_IPV4 = (ip_network("::ffff:0:0/96"), ip_network("64:ff9b::/96"))
_GLOBAL_UNICAST = ip_network("2000::/3")
# What some releases of Python take for global, but is no site on the Internet.
_SPECIAL = (
    ip_network("168.63.129.16/32"),  # Azure's platform services.
    ip_network("192.0.0.0/24"),  # Protocol assignments.
    ip_network("192.88.99.0/24"),  # 6to4 relays.
    ip_network("2002::/16"),  # 6to4, which tunnels to any IPv4 address.
    ip_network("3fff::/20"),  # Documentation.
    ip_network("2001::/23"),  # Protocol assignments, such as Teredo's tunnels.
)


def may_connect(address: str, port: int) -> bool:
    """Return whether this is a public IP address, and a port at which a web server may be."""
    if port not in _WEB_PORTS and port not in _UNPRIVILEGED_PORTS:
        return False
    try:
        return _is_public(ip_address(address))
    except ValueError:
        return False


def _is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv6Address):
        if address.scope_id:
            return False
        if any(address in network for network in _HOLDING_IPV4):
            return _is_public(IPv4Address(address.packed[-4:]))
        if address not in _GLOBAL_UNICAST:
            return False
    if any(address in network for network in _SPECIAL):
        return False
    return address.is_global and not address.is_multicast
