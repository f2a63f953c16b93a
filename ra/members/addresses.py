"""Finds the address that a request comes from, also behind the operator's proxies."""

from collections.abc import Mapping
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from typing import Any

from django.conf import settings

Address = IPv4Address | IPv6Address


def client_address(environ: Mapping[str, Any]) -> Address | None:
    """Return the caller's address: the nearest hop that is not in RA_TRUSTED_PROXIES.

    Anything before it in X-Forwarded-For could be forged.
    """
    address = _parse(environ.get("REMOTE_ADDR", ""))
    hops = environ.get("HTTP_X_FORWARDED_FOR", "").replace(",", " ").split()
    while hops and _is_proxy(address):
        hop = _parse_hop(hops.pop())
        if hop is None:
            break
        address = hop
    return address


def comes_through_proxy(environ: Mapping[str, Any]) -> bool:
    """Return whether one of RA_TRUSTED_PROXIES sent us the request."""
    return _is_proxy(_parse(environ.get("REMOTE_ADDR", "")))


def client_network(environ: Mapping[str, Any]) -> str:
    """Return what a limit counts as one caller: an IPv4 address, or an IPv6 /64."""
    address = client_address(environ)
    if isinstance(address, IPv6Address):
        return str(ip_network((address, 64), strict=False))
    return str(address)


def _is_proxy(address: Address | None) -> bool:
    return address is not None and any(address in net for net in settings.RA_TRUSTED_PROXIES)


def _parse_hop(text: str) -> Address | None:
    """Read an address that may have a port, as in 192.0.2.1:80 or [2001:db8::1]:80."""
    if text.startswith("["):
        return _parse(text[1:].partition("]")[0])
    if address := _parse(text):
        return address
    host, _, port = text.rpartition(":")
    return _parse(host) if port.isdigit() else None


def _parse(text: str) -> Address | None:
    try:
        # An IPv6 zone, after the percent sign, means nothing outside the machine that wrote it.
        address = ip_address(text.strip().partition("%")[0])
    except ValueError:
        return None
    if isinstance(address, IPv6Address) and address.ipv4_mapped:
        return address.ipv4_mapped
    return address
