"""/doiRA/ and /ra/: whether names are this agency's."""

from itertools import accumulate

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from ra.handles.api import protocol
from ra.handles.models import Handle
from ra.handles.profiles import models as profiles
from ra.members.models import Prefix
from ra.web.api import problem
from ra.web.cors import public_read
from schemas import names

_MOST_NAMES = 1_000
_MOST_COMMAS = 5


@public_read
def which_agency(request: HttpRequest, text: str) -> HttpResponse:
    pieces = text.split(",")
    if len(pieces) > _MOST_NAMES:
        return problem(request, 400, "too-many", f"Ask for at most {_MOST_NAMES:,} names at once.")
    # A comma may be part of a name, and the server has decoded any %2C before we see it.
    readings = [
        [*accumulate(pieces[start : start + _MOST_COMMAS + 1], "{},{}".format)]
        for start in range(len(pieces))
    ]
    keys = {_key(reading) for joined in readings for reading in joined}
    registered = set(Handle.objects.filter(key__in=keys).values_list("key", flat=True))
    ours = set(
        Prefix.objects.filter(prefix__in=map(names.prefix_of, keys)).values_list(
            "prefix", flat=True
        )
    )
    answers, start = [], 0
    while start < len(pieces):
        name = next((r for r in reversed(readings[start]) if _key(r) in registered), pieces[start])
        start += name.count(",") + 1
        answers.append({"DOI": name.strip(), **_verdict(_key(name), registered, ours)})
    return protocol.respond(request, answers)


def _key(text: str) -> str:
    return names.key_of(names.without_label(text.strip()))


def _verdict(key: str, registered: set[str], prefixes: set[str]) -> dict[str, str]:
    if key in registered or key in prefixes or profiles.named(key):
        return {"RA": settings.RA_NAME}
    prefix, slash, _ = key.partition("/")
    if not names.PREFIX.fullmatch(prefix) or (slash and not names.looks_like_name(key)):
        return {"status": "Invalid DOI"}
    return {"status": "DOI does not exist" if prefix in prefixes else "Unknown"}
