"""A web process's chores go on whatever they raise."""

import threading

from ra.web.server import background


def test_no_error_ends_a_thread(caplog):
    errors, recovered = [KeyError("a bug"), MemoryError()], threading.Event()

    def chore():
        if errors:
            raise errors.pop()
        recovered.set()
        threading.Event().wait()

    background.repeat(chore, 0)

    assert recovered.wait(30)
    assert caplog.messages == ["The chore chore failed"] * 2
