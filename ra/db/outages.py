"""Tells an outage of the database, the disk or the network from a fault in one piece of work."""

import errno

import psycopg
from django import db

_OUTAGE_SQLSTATES = frozenset(
    {
        # The connection failed. 08P01, a protocol violation, can come from a statement's data.
        *("08000", "08001", "08003", "08004", "08006", "08007"),
        "25006",  # The server is read-only, as after a failover.
        "53100",  # The disk is full.
        "53300",  # There are too many connections.
        *("57P01", "57P02", "57P03", "57P04", "57P05"),  # The server stops, or ends the session.
        "58030",  # The disk failed.
    }
)
_OUTAGE_ERRNOS = frozenset(
    {
        *(errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EIO, errno.ESTALE),
        *(errno.EMFILE, errno.ENFILE),
        *(errno.ECONNREFUSED, errno.ECONNRESET, errno.ECONNABORTED, errno.EPIPE, errno.ETIMEDOUT),
        *(errno.ENETDOWN, errno.ENETUNREACH, errno.ENETRESET, errno.EHOSTDOWN, errno.EHOSTUNREACH),
    }
)
_CONNECTION_ERRORS = (
    psycopg.OperationalError,
    psycopg.InterfaceError,
    db.OperationalError,
    db.InterfaceError,
)
# libpq refuses such a statement itself, so the error has no SQLSTATE.
_TOO_MANY_PARAMETERS = "number of parameters must be between"
# What `tempfile` says, with ENOENT, when every folder that it tries is full or read-only.
_NO_SCRATCH_SPACE = "No usable temporary directory"


def is_outage(error: BaseException) -> bool:
    """Return whether any other work would have failed too, so that this work is not to blame.

    The exception's class does not tell: OperationalError also stands for a row that is too
    large for an index, a statement timeout and a deadlock.
    """
    if isinstance(error, db.Error) and error.__cause__ is not None:
        return is_outage(error.__cause__)
    if isinstance(error, psycopg.Error) and error.sqlstate:
        return error.sqlstate in _OUTAGE_SQLSTATES
    if isinstance(error, _CONNECTION_ERRORS):
        # No server answered: the connection was lost or refused, or the pool had none in time.
        return _TOO_MANY_PARAMETERS not in str(error)
    if isinstance(error, OSError):
        return error.errno in _OUTAGE_ERRNOS or _NO_SCRATCH_SPACE in str(error)
    return False
