"""/doiRA/ and /ra/: whether names are this agency's."""

from itertools import accumulate

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from ra.handles import agency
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
    """Answer, for each name in a list with commas between, whether it is registered here."""
    pieces = text.split(",")
    if len(pieces) > _MOST_NAMES:
        return problem(request, 400, "too-many", f"Ask for at most {_MOST_NAMES:,} names at once.")
    # A comma may be part of a name, and the server has decoded any %2C before we see it. So a name
    # is any piece, alone or joined to the next few, and the longest one that is registered wins.
    candidates = [_names_starting_at(pieces, start) for start in range(len(pieces))]
    keys = {_key(name) for alternatives in candidates for name in alternatives}
    registered = set(Handle.objects.filter(key__in=keys).values_list("key", flat=True))
    prefixes = Prefix.objects.filter(prefix__in=map(names.prefix_of, keys))
    ours = set(prefixes.values_list("prefix", flat=True))

    answers = []
    start = 0
    while start < len(pieces):
        known = [name for name in candidates[start] if _key(name) in registered]
        name = known[-1] if known else pieces[start]
        start += name.count(",") + 1
        answers.append({"DOI": name.strip(), **_answer_for(_key(name), registered, ours)})
    return protocol.respond(request, answers)


def _names_starting_at(pieces: list[str], start: int) -> list[str]:
    """Return one piece, and that piece joined to more and more of the following ones."""
    return list(accumulate(pieces[start : start + _MOST_COMMAS + 1], "{},{}".format))


def _key(text: str) -> str:
    return names.key_of(names.without_label(text.strip()))


def _answer_for(key: str, registered: set[str], prefixes: set[str]) -> dict[str, str]:
    prefix, slash = names.prefix_of(key), "/" in key
    is_our_prefix = prefix in prefixes and not slash
    if key in registered or is_our_prefix or profiles.named(key) or agency.is_own_name(key):
        return {"RA": settings.RA_NAME}
    if not names.PREFIX.fullmatch(prefix) or (slash and not names.looks_like_name(key)):
        return {"status": "Invalid DOI"}
    return {"status": "DOI does not exist" if prefix in prefixes else "Unknown"}
