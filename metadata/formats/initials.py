"""Sets initials apart, for the programs that abbreviate given names a word at a time."""

import re

_STOP_BEFORE_A_LETTER = re.compile(r"\.(?=[^\W\d_])")
_BARE_INITIALS = re.compile(r"[A-Z]{2,3}")


def spaced_initials(given: str, family: str) -> str:
    """Return `J. K.` for `JK` or `J.K.`, which would be abbreviated to `J.`.

    In a name that is all in capitals, such as `LI, BO`, two letters are a word.
    """
    if _BARE_INITIALS.fullmatch(given) and family != family.upper():
        return " ".join(f"{letter}." for letter in given)
    return _STOP_BEFORE_A_LETTER.sub(". ", given)
