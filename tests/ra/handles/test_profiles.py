"""Application profiles and services."""

import pytest
from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from ra.handles.models import Profile, Service
from schemas.model import description
from tests.ra.handles.api import put, set_on_prefix, value
from tests.support.batches import article, crossref, journal, record
from tests.support.clients import target


def profile(name, **fields):
    return Profile.objects.create(name=name, description=f"About {name}", **fields)


def joining(doi, *profiles, **options):
    return record(
        doi, extra="".join(f"<profile>{one.doi}</profile>" for one in profiles), **options
    )


def memberships(client, doi):
    return {
        one["name"]: one["joined_by"]
        for one in client.get(f"/api/structure/{doi}").json()["profiles"]
    }


def test_staff_set_up_rights_clearance_and_it_reaches_every_member_at_once(
    press, admin_client, client
):
    instance = {
        "instances-0-provider": "Clearing House",
        "instances-0-url_template": "https://c.example/?doi={doi}",
    }
    formset = {"instances-TOTAL_FORMS": 1, "instances-INITIAL_FORMS": 0, **instance}
    admin_client.post(
        "/admin/handles/service/add/", {"name": "Rights", "description": "Ask to reuse.", **formset}
    )
    admin_client.post(
        "/admin/handles/profile/add/", {"name": "Licensable", "description": "May be licensed."}
    )
    service, licensable = Service.objects.get(name="Rights"), Profile.objects.get(name="Licensable")
    press.register(
        joining("10.5555/a&b", licensable), joining("10.5555/c", licensable), record("10.5555/out")
    )

    with CaptureQueriesContext(connection) as statements:
        licensable.services.add(service)
    assert sum(not query["sql"].startswith("SELECT") for query in statements) == 1

    services = {
        doi: client.get(f"/api/services/10.5555/{doi}").json()["services"]
        for doi in ("a&b", "c", "out")
    }
    assert services["a&b"][0]["instances"] == [
        {"provider": "Clearing House", "url": "https://c.example/?doi=10.5555%2Fa%26b"}
    ]
    assert [found["doi"] for found in services["c"]] == [service.doi, "10.service/0"]
    assert [found["doi"] for found in services["out"]] == ["10.service/0"]
    assert "Clearing House" in client.get(target(service.doi)).text
    assert "May be licensed" in client.get(target(licensable.doi)).text


def test_a_doi_joins_by_record_prefix_or_nesting(press, client):
    inner, outer, wide = profile("Inner"), profile("Outer"), profile("Wide")
    inner.parents.add(outer)
    press.register(joining("10.5555/a", inner))
    set_on_prefix(allows_zero=True).profiles.add(wide)
    put(press.client, "10.5555/bare", value(1, "URL", "https://a.example"))

    assert memberships(client, "10.5555/a") == {
        "Base": "default",
        "Inner": "record",
        "Outer": "profile",
        "Wide": "prefix",
    }
    assert memberships(client, "10.5555/bare") == {"Zero": "default"}
    press.register(record("10.5555/bare"))
    assert memberships(client, "10.5555/bare") == {"Base": "default", "Wide": "prefix"}
    assert client.get("/api/structure/10.5555/none").status_code == 404
    assert [target(f"10.profile/{n}") for n in ("0", "1", "01")] == [
        *(f"http://ra.test/profiles/{n}" for n in "01"),
        None,
    ]


def test_cycles_are_refused(admin_client):
    one, two, three = map(profile, ("One", "Two", "Three"))
    one.parents.add(two)
    two.parents.add(three)

    form = {"name": "Three", "description": "x", "parents": [one.pk]}
    assert (
        "cannot belong to itself"
        in admin_client.post(f"/admin/handles/profile/{three.pk}/change/", form).text
    )
    for close in (lambda: one.parents.add(one), lambda: one.children.add(three)):
        with pytest.raises(ValidationError), transaction.atomic():
            close()


def test_a_profile_limits_who_joins_and_what_they_must_say(press, rival):
    club, branch = (
        profile("Club", restricted=True, required_elements=["identifier"]),
        profile("Branch"),
    )
    club.members.add(press.member)
    branch.parents.add(club)
    identified = {"identifiers": [("URN", "urn:a:b")]}

    assert rival.send(joining("10.6666/a", branch, **identified)).codes == ["closed-profile"]
    log = press.send(
        joining("10.5555/a", branch, **identified),
        joining("10.5555/b", branch),
        record("10.5555/c", extra="<profile>10.profile/999999</profile>"),
    )
    assert log.codes == ["added", "profile-rule", "unknown-profile"]
    assert "requires <identifier>" in log.records[1].message

    set_on_prefix("10.6666").profiles.add(club)
    assert rival.send(record("10.6666/a"), record("10.6666/b", **identified)).codes == [
        "profile-rule",
        "added",
    ]


def test_a_kernel_is_derived_only_for_a_profile_that_requires_an_element(press, monkeypatch):
    derived, kernel_of = [], description.kernel_of

    def counted(*arguments):
        derived.append(arguments)
        return kernel_of(*arguments)

    monkeypatch.setattr(description, "kernel_of", counted)
    demanding = profile("Placed", required_elements=["creationPlace"])
    prefix_record = set_on_prefix()
    prefix_record.profiles.add(profile("Closed", restricted=True))

    assert press.deposit(crossref(journal(article("10.5555/a")))).codes == ["added"]
    assert derived == []

    prefix_record.profiles.add(demanding)
    assert press.deposit(crossref(journal(article("10.5555/b")))).codes == ["profile-rule"]
    assert len(derived) == 1
