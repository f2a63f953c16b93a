"""On a worker's PYTHONPATH, this makes it die whenever it starts the batch called `poison`."""

import logging
import os
import signal


def _die_of_poison(record):
    if "started" in record.msg and record.getMessage().endswith(": poison"):
        os.kill(os.getpid(), signal.SIGKILL)
    return True


logging.getLogger("deposits.worker.pipeline").addFilter(_die_of_poison)
