"""A DOI's profiles and services, read afresh so that a change shows at once."""

from typing import Any

from ra.handles.models import Handle
from ra.handles.profiles import rules
from ra.handles.profiles.models import BASE, ZERO, Profile, Service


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
    return [describe_service(services[number], handle.name) for number in sorted(services)]


def describe_profile(profile: Profile, joined_by: str, doi: str) -> dict[str, Any]:
    """Return a profile as the API shows it, with its services' URLs for this DOI."""
    return {
        "doi": profile.doi,
        "name": profile.name,
        "description": profile.description,
        "joined_by": joined_by,
        "belongs_to": [parent.doi for parent in profile.parents.all()],
        "services": [describe_service(service, doi) for service in profile.services.all()],
    }


def describe_service(service: Service, doi: str) -> dict[str, Any]:
    """Return a service as the API shows it, with each provider's URL for this DOI."""
    instances = [
        {"provider": instance.provider, "url": instance.url_for(doi)}
        for instance in service.instances.all()
    ]
    return {
        "doi": service.doi,
        "name": service.name,
        "description": service.description,
        "instances": instances,
    }
