"""/api/structure/{doi} and /api/services/{doi}."""

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ra.handles import records
from ra.handles.models import Handle
from ra.handles.profiles import structure
from ra.web.api import PublicView
from schemas import names


class InstanceSerializer(serializers.Serializer[object]):
    """One provider of a service, with its URL for the DOI."""

    provider = serializers.CharField()
    url = serializers.CharField()


class InterfaceSerializer(serializers.Serializer[object]):
    url = serializers.CharField()
    media_type = serializers.CharField()


class NamedSerializer(serializers.Serializer[object]):
    """The fields that profiles and services share."""

    doi = serializers.CharField()
    name = serializers.CharField()
    description = serializers.CharField()


class ServiceSerializer(NamedSerializer):
    """A service, with its providers."""

    interface = InterfaceSerializer(allow_null=True, help_text="Its description for programs")
    instances = InstanceSerializer(many=True)


class ProfileSerializer(NamedSerializer):
    """A profile that the DOI is in, with how it came to be in it."""

    joined_by = serializers.ChoiceField(["record", "prefix", "profile", "default"])
    belongs_to = serializers.ListField(child=serializers.CharField())
    services = ServiceSerializer(many=True)


class StructureSerializer(serializers.Serializer[object]):
    """A DOI's profiles."""

    doi = serializers.CharField()
    profiles = ProfileSerializer(many=True)


class ServicesSerializer(serializers.Serializer[object]):
    """A DOI's services."""

    doi = serializers.CharField()
    services = ServiceSerializer(many=True)


class Structure(PublicView):
    """Lists a DOI's profiles, with their services."""

    @extend_schema(responses=StructureSerializer, summary="A DOI's profiles, with their services")
    def get(self, request: Request, doi: str) -> Response:
        handle = _registered(doi)
        profiles = [
            structure.describe_profile(profile, joined_by, handle.name)
            for profile, joined_by in structure.profiles_of(handle)
        ]
        return Response({"doi": handle.name, "profiles": profiles})


class Services(PublicView):
    """Lists the services of all a DOI's profiles."""

    @extend_schema(responses=ServicesSerializer, summary="A DOI's services")
    def get(self, request: Request, doi: str) -> Response:
        handle = _registered(doi)
        return Response({"doi": handle.name, "services": structure.services_of(handle)})


def _registered(doi: str) -> Handle:
    record = records.find(names.without_label(doi))
    if record is None or record.handle is None:
        raise Http404(f"{doi} is not registered here; check the name.")
    return record.handle
