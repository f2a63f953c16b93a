"""Makes a child process end when its parent does."""

import ctypes
import signal
import sys
from collections.abc import Callable

_PR_SET_PDEATHSIG = 1


def end_with_parent(notice: signal.Signals) -> Callable[[], None] | None:
    """Return a `preexec_fn` that has the child sent `notice` when we end, even if we are killed.

    Only Linux can do this, so elsewhere it returns None.
    """
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl

    def set_death_signal() -> None:
        prctl(_PR_SET_PDEATHSIG, int(notice))

    return set_death_signal
