"""What a draft's name and content must meet. Each function raises RuleError."""

import re

import msgspec
from msgspec.structs import replace

from metadata.drafts.models import Content
from metadata.writer import RuleError
from ra.limits import limits
from schemas import names
from schemas.faults import quoted
from schemas.validation import urls

# A type and a subtype, with any parameters: `application/pdf`, `text/csv;header=present`.
_MEDIA_TYPE = re.compile(r"[\w!#$&^.+-]{1,127}/[\w!#$&^.+-]{1,127}(?: ?;[ -~]{1,200})?", re.ASCII)


def check_name(name: str) -> None:
    """Refuse a name that could not be registered as a DOI."""
    if problem := names.problem_with(name, limits().doi_bytes):
        raise RuleError("bad-doi", f"The name {quoted(name)} {problem}.")


def check_content(content: Content) -> None:
    """Refuse a faulty URL or media type, and content that is larger than a record may be."""
    if content.url:
        _check_url(content.url)
    for media in content.media:
        if not _MEDIA_TYPE.fullmatch(media.type):
            message = f"{quoted(media.type)} is not a media type; write it as in application/pdf."
            raise RuleError("bad-media-type", message)
        _check_url(media.url)
    try:
        fields = msgspec.json.encode(replace(content, source=b""))
    except UnicodeEncodeError:
        message = "The metadata holds half of a surrogate pair, which is no character; remove it."
        raise RuleError("bad-encoding", message) from None
    check_size(max(len(fields), len(content.source)), "The draft takes")


def check_size(size: int, subject: str) -> None:
    """Refuse more bytes than a deposited record may have. `subject` starts the message."""
    limit = limits().record_bytes
    if size > limit:
        message = f"{subject} {size:,} bytes; shorten it to the limit of {limit:,}."
        raise RuleError("too-large", message)


def _check_url(url: str) -> None:
    if problem := urls.problem_with(url, limits().url_length):
        raise RuleError("bad-url", f"The URL {quoted(url)} {problem}.")
