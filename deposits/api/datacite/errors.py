"""The refusals that both protocols know. Each protocol words them as its clients expect."""

from metadata.writer import RuleError
from ra.web.api import ProblemError
from schemas.faults import Fault, Refused

# DataCite's words, for clients that look for them.
TAKEN = "This DOI has already been taken"

_FORBIDDEN = frozenset({"not-owner", "foreign-prefix", "suspended"})
# The attribute that a rule of the writer is about. The other rules are about the metadata.
_ATTRIBUTES = {"bad-doi": "doi", "bad-url": "url", "bad-media-type": "contentUrl"}


def invalid(attribute: str, message: str, code: str = "invalid") -> Refused:
    """Return the error for one attribute whose value cannot be accepted."""
    return Refused(Fault(code, message, path=attribute))


def not_found(name: str) -> ProblemError:
    """Return the error for a name that does not exist, or that the caller may not see."""
    message = f"{name} is not known here. Check the name; a draft or hidden DOI needs its login."
    return ProblemError(404, "not-found", message)


def bad_parameter(name: str, problem: str) -> ProblemError:
    """Return the error for a parameter of the query string. `problem` ends its sentence."""
    return ProblemError(400, "bad-parameter", f"The parameter {name} {problem}.")


def from_rule(error: RuleError) -> ProblemError | Refused:
    """Return the error for a change that the writer or the store of drafts has refused."""
    if error.code in _FORBIDDEN:
        return ProblemError(403, error.code, error.message)
    if error.code == "too-large":
        return ProblemError(413, error.code, error.message)
    if error.code in ("taken", "reserved"):
        return invalid("doi", TAKEN, "taken")
    return invalid(_ATTRIBUTES.get(error.code, "metadata"), error.message, error.code)
