"""Reads the parameters that choose how queries are answered."""

from deposits.api.crossref.calls import Call
from deposits.queries.xml_answers import Format
from ra.web.api import ProblemError
from schemas.faults import join_words, quoted

PIPED = "piped"

_TRUTHS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


def answer_format(call: Call, *, is_piped: bool, is_forward: bool) -> str:
    """Return the `format` parameter, or else the format of the queries. Raises ProblemError."""
    default = PIPED if is_piped else Format.CITATION
    offered = [Format.CITATION, Format.UNIXSD] if is_forward else [PIPED, *Format]
    return chosen_format(call, offered) or default


def chosen_format(call: Call, offered: list[str]) -> str:
    """Return the `format` parameter, which may be absent. Raises ProblemError for any other."""
    wanted = call.get("format").lower()
    if wanted and wanted not in offered:
        message = f"format is {quoted(wanted)}; for these queries use {join_words(offered)}."
        raise ProblemError(400, "bad-parameter", message)
    return wanted


def flag(call: Call, name: str, *, default: bool = False) -> bool:
    """Return a parameter that is true or false, in any case. With no value it is true."""
    if name not in call.parameters:
        return default
    written = call.get(name).lower() or "true"
    if written not in _TRUTHS:
        raise ProblemError(400, "bad-parameter", f"{name} is {quoted(written)}; use true or false.")
    return _TRUTHS[written]
