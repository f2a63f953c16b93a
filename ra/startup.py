"""Shortens the start of a process."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def loading_code() -> Iterator[None]:
    """Pause the garbage collector for a block of imports, and exempt their objects from it for good.

    Those objects last as long as the process. Looking through them for cycles, again and again as
    they pile up and once more at exit, would take about a third of a short command's time.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if was_enabled:
            gc.enable()
