"""A DOI's profiles and services, read afresh so that a change shows at once."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ra.db.prepared import Statement
from ra.handles.models import Handle
from ra.handles.profiles import rules
from ra.handles.profiles.models import BASE, KERNEL_SERVICE, ZERO, Profile, Service

# The profiles that are set on a prefix, each profile's parents, and each profile's services.
_STRUCTURE = Statement("""
    SELECT ARRAY(
        SELECT joined.profile_id FROM members_prefix AS prefix
        JOIN handles_prefixrecord AS record ON record.prefix_id = prefix.id
        JOIN handles_prefixrecord_profiles AS joined ON joined.prefixrecord_id = record.id
        WHERE prefix.prefix = %(prefix)s
    ),
    ARRAY(SELECT ARRAY[from_profile_id, to_profile_id] FROM handles_profile_parents),
    ARRAY(SELECT ARRAY[profile_id, service_id] FROM handles_profile_services)
""")


class _Memberships(NamedTuple):
    # How the DOI joined each of its profiles, by the profile's number.
    joined_by: dict[int, str]
    # The numbers of those profiles' services.
    services: set[int]


def profiles_of(handle: Handle) -> list[tuple[Profile, str]]:
    """Return a DOI's profiles, each with how it joined: `record`, `prefix`, `profile` or `default`."""
    joined_by = _memberships_of(handle).joined_by
    found = Profile.objects.filter(pk__in=joined_by).prefetch_related(
        "parents", "services__instances"
    )
    return [(profile, joined_by[profile.pk]) for profile in found]


def services_of(handle: Handle, *, with_kernel: bool = True) -> list[dict[str, Any]]:
    """Return the services of all a DOI's profiles, once each, as the API shows them.

    `with_kernel` says whether to include Base's built-in one, which gives the kernel declaration.
    """
    numbers = _memberships_of(handle).services
    if not with_kernel:
        numbers.discard(KERNEL_SERVICE)
    if not numbers:
        return []
    services = Service.objects.filter(pk__in=numbers).prefetch_related("instances")
    return _described(services, handle.name)


def _memberships_of(handle: Handle) -> _Memberships:
    [(of_prefix, nested, offered)] = _STRUCTURE.rows(prefix=handle.prefix.lower())
    if not handle.has_metadata:
        direct = {ZERO: "default"}
    else:
        direct = dict.fromkeys(of_prefix, "prefix")
        direct |= dict.fromkeys(rules.numbers_of(handle.profiles), "record")
        direct[BASE] = "default"
        direct.pop(ZERO, None)
    parents: dict[int, list[int]] = {}
    for child, parent in nested:
        parents.setdefault(child, []).append(parent)
    numbers = rules.with_ancestors(direct, parents)
    joined_by = {number: direct.get(number, "profile") for number in numbers}
    services = {service for profile, service in offered if profile in joined_by}
    return _Memberships(joined_by, services)


def describe_profile(profile: Profile, joined_by: str, doi: str) -> dict[str, Any]:
    """Return a profile as the API shows it, with its services' URLs for this DOI."""
    return {
        "doi": profile.doi,
        "name": profile.name,
        "description": profile.description,
        "joined_by": joined_by,
        "belongs_to": [parent.doi for parent in profile.parents.all()],
        "services": _described(profile.services.all(), doi),
    }


def describe_service(service: Service, doi: str) -> dict[str, Any]:
    """Return a service as the API shows it, with each provider's URL for this DOI."""
    instances = [
        {"provider": str(instance), "url": instance.url_for(doi)}
        for instance in service.instances.all()
    ]
    interface = {"url": service.interface_address, "media_type": service.interface_type}
    return {
        "doi": service.doi,
        "name": service.name,
        "description": service.description,
        "interface": interface if service.interface_url else None,
        "instances": instances,
    }


def _described(services: Iterable[Service], doi: str) -> list[dict[str, Any]]:
    """Return the services by number, but with the one that every DOI has after the others."""
    ordered = sorted(services, key=lambda service: (service.pk == KERNEL_SERVICE, service.pk))
    return [describe_service(service, doi) for service in ordered]
