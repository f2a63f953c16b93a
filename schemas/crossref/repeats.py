"""The bound on text that a file states once and a record repeats, such as a group's awards."""

from collections.abc import Sequence

_FEW_COPIES = 4
_MOST_REPEATS = 2_500
_MOST_REPEATED_CHARACTERS = 65_536


def may_repeat(texts: Sequence[str], times: int) -> bool:
    """Whether `times` copies of the texts keep a record in proportion to its file."""
    if times <= _FEW_COPIES:
        return True
    characters = sum(map(len, texts))
    return len(texts) * times <= _MOST_REPEATS and characters * times <= _MOST_REPEATED_CHARACTERS
