"""Formats log lines as JSON or as text, with the batch that they are about and no secrets."""

import json
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

_batch_id: ContextVar[int | None] = ContextVar("batch_id", default=None)
# We log none on purpose, but a library's error may quote an address or a path.
_SECRETS = re.compile(
    r"""(://[^/\s:@]*:)[^\s/]+(?=@)
      | (\b(?:password|login_passwd|pwd|pid)=)[^\s&]+
      | (/portal/password/)\S+
      | (\bra_)[0-9a-f]{48}""",
    re.VERBOSE,
)


@contextmanager
def about_batch(batch_id: int) -> Iterator[None]:
    """Give every JSON line that is logged in the block this batch's id."""
    token = _batch_id.set(batch_id)
    try:
        yield
    finally:
        _batch_id.reset(token)


class Formatter(logging.Formatter):
    """Writes a record as one JSON object, or as one line of text followed by its traceback."""

    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        message = _redacted(record.getMessage())
        trace = _redacted(self.formatException(record.exc_info)) if record.exc_info else None
        if not self._as_json:
            line = f"{time} {record.levelname} {record.name}: {' '.join(message.split())}"
            return f"{line}\n{trace}" if trace else line
        fields = {
            "time": time,
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            "batch_id": getattr(record, "batch_id", None) or _batch_id.get(),
            "message": message,
            "exception": trace,
        }
        return json.dumps({name: value for name, value in fields.items() if value is not None})


def _redacted(text: str) -> str:
    """Return the text with stars for each secret. Each pattern's group is the text before one."""
    return _SECRETS.sub(lambda found: f"{found[found.lastindex or 0]}***", text)
