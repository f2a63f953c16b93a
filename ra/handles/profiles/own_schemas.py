"""Stores a profile's own schema, and gives it to the readers."""

import hashlib
from functools import lru_cache

from django.db import transaction
from django.urls import reverse

from ra.handles.profiles.built_in import free_service_name
from ra.handles.profiles.models import Profile, ProfileSchema, Service
from schemas.faults import quoted
from schemas.kernel.profile_schemas import SchemaError, compile_schema
from schemas.options import CompiledSchema

_KEPT_COMPILED = 32


def check_upload(profile: Profile, content: bytes) -> None:
    """Raise SchemaError unless the file can be this profile's schema."""
    namespace = compile_schema(content).namespace
    for other in ProfileSchema.objects.select_related("profile").defer("xsd"):
        is_own = other.profile.pk == profile.pk
        if is_own and other.namespace != namespace:
            raise SchemaError(
                f"Records use this profile's namespace, {quoted(other.namespace)}. "
                "Keep that one, or add a new profile for the new schema."
            )
        if not is_own and other.namespace == namespace:
            raise SchemaError(f"The profile {other.profile} has this namespace; choose another.")


@transaction.atomic
def install(profile: Profile, content: bytes) -> None:
    """Store or replace a profile's schema. The first one brings the service that serves its data."""
    fields = {"xsd": content, "sha256": hashlib.sha256(content).hexdigest()}
    if ProfileSchema.objects.filter(profile=profile).update(**fields):
        return
    service = Service.objects.create(
        name=free_service_name(f"{profile.name[:150]} metadata"),
        description=f"Gives the element that a record has for the profile {profile.doi}, as XML.",
        interface_url=reverse("profile-schema", args=[profile.pk]),
        interface_type="application/xml",
    )
    service.instances.create(url_template=f"/api/profiles/{profile.pk}/{{doi:path}}")
    profile.services.add(service)
    namespace = compile_schema(content).namespace
    ProfileSchema.objects.create(profile=profile, service=service, namespace=namespace, **fields)


def installed(namespace: str) -> CompiledSchema | None:
    """Return the schema of the profile that has this namespace, if there is one."""
    stored = ProfileSchema.objects.filter(namespace=namespace).values_list("sha256", flat=True)
    return next((_compiled(namespace, sha256) for sha256 in stored), None)


@lru_cache(_KEPT_COMPILED)
def _compiled(namespace: str, sha256: str) -> CompiledSchema:
    return compile_schema(bytes(ProfileSchema.objects.get(namespace=namespace).xsd))
