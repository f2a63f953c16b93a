"""The handle values that state memberships, parents and services.

They are derived when a record is read, so a change to a profile touches no DOI. The SQL view
`handles` derives the same ones: see the migration `0007_derived_values`.
"""

from datetime import UTC, datetime, time

from django.conf import settings
from django.urls import reverse

from ra.handles.models import Handle
from ra.handles.profiles.models import Profile, ProfileSchema, Service, number_in
from ra.handles.values import HandleValue, Values

PROFILE = "DOI.PROFILE"
SERVICE = "DOI.SERVICE"
SCHEMA = "DOI.SCHEMA"
INTERFACE = "DOI.INTERFACE"
INTERFACE_TYPE = "DOI.INTERFACE.TYPE"
BINDING = "DOI.BINDING"

TYPES = {
    PROFILE: "The DOI name of an application profile to which this DOI or profile belongs.",
    SERVICE: "The DOI name of a service that this profile offers.",
    SCHEMA: "The address of this profile's own XML schema.",
    INTERFACE: "The address of this service's interface description, for programs.",
    INTERFACE_TYPE: "The media type of this service's interface description.",
    BINDING: "The URL template of one instance of this service.",
}

# A value's index is one of these plus the number of the profile, service or instance that it names.
_PROFILE_INDEXES = 1_000_000
_SERVICE_INDEXES = 2_000_000
_BINDING_INDEXES = 3_000_000


def memberships(profile_keys: list[str] | tuple[str, ...], at: int = 0) -> Values:
    """Return a value for each of the profiles with these DOI names."""
    numbers = (number_in(key, Profile.PREFIX) for key in profile_keys)
    return tuple(
        HandleValue(_PROFILE_INDEXES + number, PROFILE, f"{Profile.PREFIX}/{number}", at)
        for number in sorted(number for number in numbers if number is not None)
    )


def of_doi(handle: Handle) -> Values:
    """Return the profiles that a DOI's own record names. A stored value keeps its index."""
    if not handle.profiles:
        return ()
    taken = {value.index for value in handle.values}
    derived = memberships(handle.profiles, int(handle.changed_at.timestamp()))
    return tuple(value for value in derived if value.index not in taken)


def of_profile_or_service(declared: Profile | Service) -> Values:
    """Return all the values of a profile's or a service's own DOI name."""
    rows = [
        (1, "URL", settings.RA_BASE_URL + declared.get_absolute_url()),
        (2, "DESC", declared.description),
        *(_of_profile(declared) if isinstance(declared, Profile) else _of_service(declared)),
    ]
    at = int(datetime.combine(declared.changed_on, time(), UTC).timestamp())
    return tuple(HandleValue(index, kind, data, at) for index, kind, data in sorted(rows) if data)


def _of_profile(profile: Profile) -> list[tuple[int, str, str]]:
    rows = [(_PROFILE_INDEXES + parent.pk, PROFILE, parent.doi) for parent in profile.parents.all()]
    for service in profile.services.all():
        rows.append((_SERVICE_INDEXES + service.pk, SERVICE, service.doi))
    if ProfileSchema.objects.filter(profile=profile).exists():
        address = settings.RA_BASE_URL + reverse("profile-schema", args=[profile.pk])
        rows.append((3, SCHEMA, address))
    return rows


def _of_service(service: Service) -> list[tuple[int, str, str]]:
    rows = [(3, INTERFACE, service.interface_address), (4, INTERFACE_TYPE, service.interface_type)]
    for instance in service.instances.all():
        rows.append((_BINDING_INDEXES + instance.pk, BINDING, instance.full_template))
    return rows
