"""Downloads an export, and deposits it into a registry that has none of its DOIs."""

import io
import zipfile
from contextlib import contextmanager

from django.db import transaction
from django.test import Client
from lxml import etree

from deposits.export.archive import ABOUT
from ra.handles.models import Handle
from schemas.names import to_path


def download(client):
    """Every part's zip, by following the Link headers."""
    zips, address = [], "/export"
    while address:
        response = client.get(address)
        assert (response.status_code, response["Content-Type"]) == (200, "application/zip")
        zips.append(response.getvalue())
        address = response.get("Link", "").removeprefix("<").removesuffix('>; rel="next"')
    return zips


def files_in(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def listed(zips, heading):
    """What the zips' text files list under a heading, as pairs of a DOI and a remark."""
    sections = (files_in(one)[ABOUT].decode().partition(f"\n{heading}\n")[2] for one in zips)
    lines = (line for text in sections if text for line in text.split("\n\n")[1].splitlines())
    return [tuple(line.split("\t", 1)) for line in lines]


def registry():
    """What each DOI holds: its work, kernel, URL, timestamp, handle values and profiles."""
    found = {}
    for handle in Handle.objects.exclude(timestamp=None):
        path = to_path(handle.name)
        reader = Client(REMOTE_ADDR=f"10.0.{handle.pk // 250 % 250}.{handle.pk % 250}")
        kernel = etree.fromstring(reader.get(f"/metadata/{path}?format=kernel").content)[-1]
        found[handle.name] = {
            "work": reader.get(f"/api/records/{path}").json()["work"],
            "kernel": etree.tostring(kernel).decode(),
            "url": handle.url,
            "timestamp": int(handle.timestamp),
            "values": [(value.index, value.type, value.data) for value in handle.values],
            "profiles": handle.profiles,
        }
    return found


@contextmanager
def then_forgotten():
    """Whatever is registered within is gone afterwards."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    assert not Handle.objects.exists()


def deposit_all(member, zips):
    """Deposit each zip as it is. Every file must be accepted, and no record may fail."""
    for content in zips:
        response = member.post("/deposits", content)
        log = etree.fromstring(response.getvalue())
        failures = log.xpath("//record_diagnostic[@status='Failure']/msg/text()")
        assert (response.status_code, failures) == (200, [])
        assert log.xpath("//record_diagnostic")


def round_trip(member, fill):
    """Return the registry as `fill` leaves it, its export, and the registry made from that."""
    with then_forgotten():
        fill()
        before, zips = registry(), download(member.client)
    deposit_all(member, zips)
    return before, zips, registry()
