"""Runs pandoc's CSL processor, in a process of its own for each citation."""

import json
import subprocess
from collections.abc import Mapping
from importlib.resources import files
from tempfile import NamedTemporaryFile

from lxml import html

from schemas.text.rich import read_markup, to_plain

TIMEOUT_SECONDS = 10
_HEAP_LIMIT = "512m"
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
        finished = subprocess.run(
            command,
            input=json.dumps([fields]).encode(),
            capture_output=True,
            timeout=TIMEOUT_SECONDS,
            env={"LANG": "C.UTF-8"},
        )
    if finished.returncode != 0:
        raise StyleError(finished.stderr.decode(errors="replace"))
    text = _plain_text(finished.stdout.decode())
    if not text:
        raise StyleError("The style gives no text for this work.")
    return text


def _plain_text(markup: str) -> str:
    """Return the HTML as text, with superscripts and subscripts as in the other plain formats."""
    entry = html.fragment_fromstring(markup, create_parent="div")
    for block in entry.xpath(_BLOCKS):
        block.text = " " + (block.text or "")
        block.tail = " " + (block.tail or "")
    return to_plain(read_markup(entry))
