"""The profiles and the service that every agency has."""

from itertools import count

from django.db import connections

from ra.handles.profiles.models import BASE, KERNEL_SERVICE, ZERO, Profile, Service


def add_missing(using: str) -> None:
    """Create the Zero and Base profiles and Base's service, where they do not exist yet."""
    profiles = [
        Profile(ZERO, "Zero", "A DOI with a URL and no metadata."),
        Profile(
            BASE, "Base", "Every DOI that has metadata: an agency, a description and a primary URL."
        ),
    ]
    Profile.objects.using(using).bulk_create(profiles, ignore_conflicts=True)
    with connections[using].cursor() as cursor:
        # Their ids did not come from the sequence, so it must be moved past them.
        cursor.execute(
            """SELECT setval(pg_get_serial_sequence('handles_profile', 'id'), 1)
               FROM handles_profile HAVING max(id) = 1"""
        )
    if not Service.objects.using(using).filter(pk=KERNEL_SERVICE).exists():
        service = Service.objects.using(using).create(
            pk=KERNEL_SERVICE,
            name=free_service_name("Standard metadata"),
            description="Gives a DOI's metadata as XML, in version 2.3 of the DOI Foundation's schema. "
            "Its interface is described in OpenAPI.",
            interface_url="/api/schema/",
            interface_type="application/json",
        )
        service.instances.create(url_template="/metadata/{doi:path}?format=kernel")
        service.profiles.add(BASE)


def free_service_name(wanted: str) -> str:
    """Return this name, with a number after it if staff have given it to another service."""
    taken = set(Service.objects.filter(name__startswith=wanted).values_list("name", flat=True))
    numbered = (f"{wanted} {number}" for number in count(2))
    return next(name for name in numbered if name not in taken) if wanted in taken else wanted
