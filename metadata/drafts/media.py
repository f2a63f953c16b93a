"""A draft's media, which are DataCite's: the addresses of a work's files.

A DOI keeps them among its links for text mining, which are also a media type and a URL.
"""

from collections.abc import Sequence

from msgspec.structs import replace

from metadata.drafts.models import Media
from metadata.writer import parts
from schemas.model.description import Description
from schemas.model.parts import Collection, Parts, Resource

UNKNOWN_TYPE = "application/octet-stream"

_PURPOSE = "text-mining"


def media_of(description: Description | None) -> tuple[Media, ...]:
    """Return a DOI's media."""
    return tuple(_as_media(resource) for resource in _resources(description))


def with_media(description: Description, media: Sequence[Media]) -> Description:
    """Return the description with these media. A link that stays keeps all that is known of it."""
    if tuple(media) == media_of(description):
        return description
    known = {_as_media(resource): resource for resource in _resources(description)}
    resources = tuple(known.get(entry) or _as_resource(entry) for entry in media)
    sent = Parts(collections=(Collection(_PURPOSE, resources),))
    return replace(description, parts=parts.merged(description.parts, sent, in_record=True))


def with_types(media: Sequence[Media], sent: Sequence[Media]) -> tuple[Media, ...]:
    """Return the media after an MDS request, which replaces those of the types that it names."""
    sent_types = {entry.type.lower() for entry in sent}
    kept = [entry for entry in media if entry.type.lower() not in sent_types]
    updated = tuple(dict.fromkeys([*kept, *sent]))
    return tuple(media) if set(updated) == set(media) else updated


def with_urls(media: Sequence[Media], urls: Sequence[str]) -> tuple[Media, ...]:
    """Return the media after REST's `contentUrl`, which lists all the addresses and no types."""
    known: dict[str, list[Media]] = {}
    for entry in media:
        known.setdefault(entry.url, []).append(entry)
    updated: list[Media] = []
    for url in dict.fromkeys(urls):
        updated += known.get(url, [Media(UNKNOWN_TYPE, url)])
    return tuple(media) if set(updated) == set(media) else tuple(updated)


def _resources(description: Description | None) -> tuple[Resource, ...]:
    if description is None:
        return ()
    for collection in description.parts.collections or ():
        if collection.purpose == _PURPOSE:
            return collection.resources
    return ()


def _as_media(resource: Resource) -> Media:
    return Media(resource.media_type or UNKNOWN_TYPE, resource.url)


def _as_resource(media: Media) -> Resource:
    return Resource(media.url, media_type="" if media.type == UNKNOWN_TYPE else media.type)
