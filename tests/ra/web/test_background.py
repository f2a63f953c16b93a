"""A web process's chores start with its first request, and go on whatever they raise."""

import subprocess
import sys
import threading

from ra.web.server import background
from tests.support.sites import Site

# A server of the operator's own, which imports the application and then forks.
SERVER = """
import os, threading
from wsgiref.util import setup_testing_defaults
from ra.wsgi import application

def threads_after_two_requests():
    for _ in range(2):
        environ = {"PATH_INFO": "/static/ra/icon.svg"}
        setup_testing_defaults(environ)
        application(environ, lambda *_: None)
    return threading.active_count()

print(threading.active_count(), threads_after_two_requests(), flush=True)
if os.fork() == 0:
    print(threading.active_count(), threads_after_two_requests(), flush=True)
else:
    os.wait()
os._exit(0)
"""


def test_the_threads_start_once_in_each_process_and_not_on_import():
    with Site() as site:
        command = [sys.executable, "-c", SERVER]
        printed = subprocess.check_output(command, env=site.environment, cwd="/", text=True)

    assert printed.splitlines() == ["1 5", "1 5"]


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
