"""Finds the entries of a BibTeX file, and the text of their fields."""

import logging
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bibtexparser import model
from bibtexparser.splitter import Splitter

from schemas.references.entries import LONGEST_ENTRY, TOO_LONG, Entry, broken, is_stray_reference
from schemas.text.lines import Line

# A line that starts an entry, a comment or an abbreviation: `@article{`, `@String (`.
BLOCK_START = re.compile(r"\s*@([A-Za-z]+)[ \t]*[{(]")
_KEY = re.compile(r"\s*([^\s,={}]+)\s*,")
# Some programs write names with spaces or brackets in them: `Funding Text (1)`.
_FIELD_NAME = re.compile(r"[\w*+-][\w :./()?*+-]*")
_DELIMITER = re.compile(r'(?<!\\)[{}"]')
_BARE_VALUE = re.compile(r'[^\s#{}"=]+')
_JOIN = re.compile(r"\s*(#?)\s*")
# Abbreviations can be defined by each other, so without these bounds a small file could fill memory.
_MAX_ABBREVIATIONS = 20_000
_MAX_EXPANDED_LENGTH = 2_000
_SYNTAX = (
    "The entry is not valid BibTeX; check that it starts with a key and a comma, that its braces "
    "and quotes pair up, and that a comma follows each field."
)

# A broken entry is reported to its sender, and is no matter for the site's log.
logging.getLogger("bibtexparser.splitter").setLevel(logging.ERROR)


class Block(NamedTuple):
    """A well-formed entry. Its type and its fields' names are in lower case."""

    line: int
    source: str
    type: str
    key: str
    # As LaTeX, without the delimiters and with abbreviations written out.
    fields: dict[str, str]


class _BadValueError(Exception):
    """A field's value cannot be read. The argument says why, as a sentence."""


def blocks_in(lines: Iterable[Line]) -> Iterator[Block | Entry]:
    """Yield each entry, or a broken `Entry` in its place. One entry's fault never spoils the next.

    A reference in free text between the entries is an `Entry` too.
    """
    abbreviations: dict[str, str] = {}
    for number, source, problem in _pieces(lines):
        start = BLOCK_START.match(source)
        if start and start[1].lower() in ("comment", "preamble"):
            problem = ""
        if start and problem:
            yield broken(number, source, problem, _key_in(source))
            continue
        is_sound = True
        for block in Splitter(source).split().blocks:
            line = number + (block.start_line or 0)
            # What follows a fault is the rest of the broken entry.
            is_sound = is_sound and not isinstance(block, model.ParsingFailedBlock)
            if isinstance(block, model.ImplicitComment) and is_sound:
                for offset, text in enumerate(block.comment.split("\n")):
                    if is_stray_reference(text):
                        yield Entry(line + offset, text.strip(), problem)
            try:
                if found := _read(block, line, abbreviations):
                    yield found
            except _BadValueError as error:
                yield broken(line, block.raw or "", str(error), _key_in(block.raw or ""))


def _pieces(lines: Iterable[Line]) -> Iterator[tuple[int, str, str]]:
    """Cut the file before each line that starts a block. Yield the line, text and any problem."""
    texts: list[str] = []
    number, size, problem = 1, 0, ""
    for line in lines:
        if BLOCK_START.match(line.text):
            yield number, "\n".join(texts), problem
            texts, number, size, problem = [], line.number, 0, ""
        is_comment = line.text.lstrip().startswith("%")
        size += len(line.text) + 1
        if size > LONGEST_ENTRY:
            problem = TOO_LONG
            continue
        texts.append("" if is_comment else line.text)
        if not is_comment:
            problem = problem or line.problem
    yield number, "\n".join(texts), problem


def _read(block: model.Block, line: int, abbreviations: dict[str, str]) -> Block | None:
    """Return an entry's block, or take note of an abbreviation."""
    # BibTeX itself only warns of a repeated key or field.
    while isinstance(block, model.ParsingFailedBlock) and block.ignore_error_block:
        block = block.ignore_error_block
    if isinstance(block, model.ParsingFailedBlock):
        if (block.raw or "").lower().startswith(("@comment", "@preamble")):
            return None
        raise _BadValueError(_SYNTAX)
    if isinstance(block, model.String):
        if len(abbreviations) >= _MAX_ABBREVIATIONS:
            raise _BadValueError(
                f"The file has over {_MAX_ABBREVIATIONS:,} @string lines; split it."
            )
        abbreviations[block.key.lower()] = _value(block.key, block.value.rstrip(","), abbreviations)
    if not isinstance(block, model.Entry):
        return None
    fields: dict[str, str] = {}
    for field in block.fields:
        # A comment at the end of the line before counts as a part of the name.
        name = field.key.rpartition("\n")[2].strip().lower()
        if not _FIELD_NAME.fullmatch(name):
            raise _BadValueError(f"`{name[:40]}` is not the name of a field; correct or remove it.")
        if name not in fields:
            fields[name] = _value(name, field.value, abbreviations)
    return Block(line, block.raw or "", block.entry_type, block.key, fields)


def _value(name: str, written: str, abbreviations: dict[str, str]) -> str:
    """Return the text of `{a} # "b" # abbreviation`. An unknown abbreviation stands for itself."""
    parts = []
    position = expanded = 0
    while position < len(written):
        if bare := _BARE_VALUE.match(written, position):
            parts.append(abbreviations.get(bare[0].lower(), bare[0]))
            expanded += len(parts[-1]) if bare[0].lower() in abbreviations else 0
            end = bare.end()
        else:
            end = _end_of_delimited(written, position)
            parts.append(written[position + 1 : end - 1])
        if expanded > _MAX_EXPANDED_LENGTH:
            raise _BadValueError(f"The abbreviations in `{name[:40]}` are too long; write it out.")
        join = _JOIN.match(written, end)
        assert join is not None
        position = join.end()
        if written.startswith("%", position) and "=" not in written[position:]:
            break
        if position < len(written) and not join[1]:
            raise _BadValueError(
                f"The field `{name[:40]}` is not valid BibTeX; "
                "put its value in braces, and a comma after it."
            )
    return "".join(parts)


def _end_of_delimited(written: str, start: int) -> int:
    """Return the position after the brace or quote that closes the one at `start`."""
    closing = {"{": "}", '"': '"'}.get(written[start])
    depth = 0
    for mark in _DELIMITER.finditer(written, start + 1):
        if mark[0] == closing and not depth:
            return mark.end()
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
    raise _BadValueError(_SYNTAX)


def _key_in(source: str) -> str:
    start = BLOCK_START.match(source)
    key = _KEY.match(source, start.end()) if start else None
    return key[1] if key else ""
