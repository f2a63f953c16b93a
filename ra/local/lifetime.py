"""Ties a child's life to its parent's."""

import ctypes
import signal
import sys
from collections.abc import Callable

_PR_SET_PDEATHSIG = 1


def end_with_parent(notice: signal.Signals) -> Callable[[], None] | None:
    """A `preexec_fn` by which the child gets `notice` even if we are killed. Linux only."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl

    def arrange() -> None:
        prctl(_PR_SET_PDEATHSIG, int(notice))

    return arrange
