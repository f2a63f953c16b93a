"""Reads the JSON:API body of a REST write."""

import base64
import json
from typing import Any, NamedTuple

from deposits.api.datacite import errors, operations
from deposits.api.datacite.operations import Update
from deposits.api.datacite.states import Event
from ra.web.api import ProblemError
from schemas import datacite, names
from schemas.faults import quoted, use_one_of

_SHAPE = '{"data": {"type": "dois", "attributes": {…}}}'


class Payload(NamedTuple):
    """What a body says. As at DataCite, an unknown attribute is dropped, and so is `state`."""

    doi: str
    prefix: str
    update: Update

    def name(self) -> str:
        """Return the DOI to create, or the prefix to generate one under. Raises `Refused`."""
        if self.doi:
            if names.PREFIX.fullmatch(self.doi):
                raise errors.invalid("doi", "doi has no suffix; add one, or send prefix instead.")
            return self.doi
        if self.prefix:
            if not names.PREFIX.fullmatch(self.prefix):
                message = f"prefix is {quoted(self.prefix)}; write it as in 10.5555."
                raise errors.invalid("prefix", message)
            return self.prefix
        if self.update.xml and (identifier := operations.identifier_in(self.update.xml)):
            return identifier
        raise errors.invalid("doi", "Send doi, or a prefix to have a suffix generated.")


def read(body: bytes) -> Payload:
    """Return what a body says. Raises ProblemError (400) for its shape, `Refused` for a value."""
    try:
        document = json.loads(body)
    except (ValueError, RecursionError) as error:
        reason = f" ({error})" if isinstance(error, json.JSONDecodeError) else ""
        raise ProblemError(
            400, "bad-json", f"The body is not JSON{reason}; send {_SHAPE}."
        ) from None
    data = document.get("data") if isinstance(document, dict) else None
    attributes = (data.get("attributes") or {}) if isinstance(data, dict) else None
    if not isinstance(data, dict) or not isinstance(attributes, dict):
        raise ProblemError(400, "bad-request", f"The body must have the form {_SHAPE}.")

    doi = _text(attributes, "doi") or _text(data, "id")
    prefix, suffix = _text(attributes, "prefix"), _text(attributes, "suffix")
    if prefix and suffix and not doi:
        doi = f"{prefix}/{suffix}"
    if character := names.first_unstorable(doi):
        message = f"doi holds the invisible character U+{ord(character):04X}; remove it."
        raise errors.invalid("doi", message)
    update = Update(
        xml=_xml(attributes),
        attributes={key: attributes[key] for key in attributes.keys() & datacite.PROPERTY_NAMES},
        url=_text(attributes, "url") if "url" in attributes else None,
        content_urls=_content_urls(attributes),
        event=_event(attributes),
        json=body.decode(json.detect_encoding(body), "replace").encode(),
    )
    return Payload(names.as_typed(doi), prefix, update)


def _text(attributes: dict[str, Any], key: str) -> str:
    """Return an attribute that must be text. It is empty if it is absent or null."""
    value = attributes.get(key)
    if value is None:
        return ""
    if not isinstance(value, str):
        raise errors.invalid(key, f"{key} must be text, in quotes.")
    return value.strip()


def _xml(attributes: dict[str, Any]) -> bytes:
    text = _text(attributes, "xml")
    try:
        # Many encoders break their lines.
        return base64.b64decode("".join(text.split()), validate=True)
    except ValueError:
        raise errors.invalid("xml", "xml must be a DataCite document in base64.") from None


def _content_urls(attributes: dict[str, Any]) -> list[str] | None:
    if "contentUrl" not in attributes:
        return None
    sent = attributes["contentUrl"] or []
    urls = sent if isinstance(sent, list) else [sent]
    if not all(isinstance(url, str) for url in urls):
        raise errors.invalid("contentUrl", "contentUrl must be a list of URLs.")
    return [url.strip() for url in urls]


def _event(attributes: dict[str, Any]) -> Event | None:
    text = _text(attributes, "event")
    if not text:
        return None
    if text.lower() not in set(Event):
        advice = use_one_of(text, [event.value for event in Event])
        raise errors.invalid("event", f"event is {quoted(text)}; {advice}.")
    return Event(text.lower())
