"""Runs pandoc's CSL processor, in a process of its own for each citation."""

import json
import os
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from importlib.resources import files
from subprocess import PIPE
from tempfile import NamedTemporaryFile

from lxml import html

from schemas.text.rich import read_markup, to_plain

TIMEOUT_SECONDS = 10
_HEAP_LIMIT = "512m"
# A third of the usual share. With much less, it would run out of time during a bulk load.
_NICENESS = 5
# The program in the pypandoc-binary package, and not whichever version the machine has.
_PROGRAM = str(files("pypandoc") / "files" / "pandoc")
# The parts that a style sets on lines of their own, such as the number in the margin.
_BLOCKS = ".//*[starts-with(@class, 'csl-')]"


class StyleError(Exception):
    """Pandoc cannot format this work in this style."""


def format_entry(fields: Mapping[str, object], style: bytes, locale: str) -> str:
    """Return a CSL item's bibliography entry as one line of plain text.

    Raises StyleError, or subprocess.TimeoutExpired once the process has been ended.
    """
    with NamedTemporaryFile(suffix=".csl") as style_file:
        style_file.write(style)
        style_file.flush()
        command = [
            *(_PROGRAM, "+RTS", f"-M{_HEAP_LIMIT}", "-RTS"),
            # In the sandbox it reads no file but the style, and uses no network.
            *("--sandbox", "--citeproc", f"--csl={style_file.name}", f"--metadata=lang:{locale}"),
            *("--from=csljson", "--to=html", "--wrap=none"),
        ]
        markup = _output_of(command, json.dumps([fields]).encode())
    text = _plain_text(markup)
    if not text:
        raise StyleError("The style gives no text for this work.")
    return text


def _output_of(command: list[str], given: bytes) -> str:
    """Run pandoc at a lower priority than ours, so that redirects get the processor first."""
    with subprocess.Popen(
        command, stdin=PIPE, stdout=PIPE, stderr=PIPE, env={"LANG": "C.UTF-8"}
    ) as process:
        try:
            with suppress(OSError):  # It has ended already, or the system does not allow this.
                os.setpriority(os.PRIO_PROCESS, process.pid, os.nice(0) + _NICENESS)
            output, errors = process.communicate(given, TIMEOUT_SECONDS)
        finally:
            process.kill()
    if process.returncode != 0:
        raise StyleError(errors.decode(errors="replace"))
    return output.decode()


def _plain_text(markup: str) -> str:
    """Return the HTML as text, with superscripts and subscripts as in the other plain formats."""
    entry = html.fragment_fromstring(markup, create_parent="div")
    for block in entry.xpath(_BLOCKS):
        block.text = " " + (block.text or "")
        block.tail = " " + (block.tail or "")
    return to_plain(read_markup(entry))
