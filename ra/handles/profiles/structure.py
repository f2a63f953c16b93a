"""A DOI's profiles and services, read afresh so that a change shows at once."""

from collections.abc import Iterable
from typing import Any

from ra.handles.models import Handle
from ra.handles.profiles import rules
from ra.handles.profiles.models import BASE, KERNEL_SERVICE, ZERO, Profile, Service


def profiles_of(handle: Handle) -> list[tuple[Profile, str]]:
    """Return a DOI's profiles, each with how it joined: `record`, `prefix`, `profile` or `default`."""
    if not handle.has_metadata:
        direct = {ZERO: "default"}
    else:
        direct = dict.fromkeys(rules.by_prefix([handle.prefix]).get(handle.prefix, ()), "prefix")
        direct |= dict.fromkeys(rules.numbers_of(handle.profiles), "record")
        direct[BASE] = "default"
        direct.pop(ZERO, None)
    numbers = rules.with_ancestors(direct, rules.nesting())
    found = Profile.objects.filter(pk__in=numbers).prefetch_related(
        "parents", "services__instances"
    )
    return [(profile, direct.get(profile.pk, "profile")) for profile in found]


def services_of(handle: Handle) -> list[dict[str, Any]]:
    """Return the services of all a DOI's profiles, once each, as the API shows them."""
    services = {
        service.pk: service
        for profile, _ in profiles_of(handle)
        for service in profile.services.all()
    }
    return _described(services.values(), handle.name)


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
