"""Lays references out as a page does, and scores how well they are joined again."""

import random
import textwrap

from schemas.references.wrapping import joining
from schemas.text.lines import Line

LABELS = {"[1]": "[{}] ", "1.": "{}. ", "1": "{} "}
LAYOUTS = ("[1]", "1.", "1", "blank lines", "hanging", "plain")
LINES_ON_A_PAGE = 45


def wrap(text, width, indent, chance):
    """The lines of one reference. They vary in length, as in proportional type, and break words."""
    lines = []
    while text:
        room = round(width * chance.uniform(0.92, 1.08)) - (len(indent) if lines else 0)
        line = textwrap.wrap(text[: room + 40], room)[0]
        text = text[len(line) :].lstrip()
        word, spare = text.partition(" ")[0], room - len(line) - 2
        if word.isalpha() and word.islower() and 3 <= spare <= len(word) - 3 and line[-1] != "-":
            line, text = f"{line} {word[:spare]}-", text[spare:]
        lines.append((indent if lines else "") + line)
    return lines


def laid_out(references, layout, width, *, pages=False, seed=0):
    """The list's lines, each with the index of its reference, or None if it belongs to none."""
    chance = random.Random(seed)
    rows = [("References", None)] if pages else []
    for index, reference in enumerate(references):
        text = LABELS.get(layout, "").format(index + 1) + " ".join(reference.split())
        for line in wrap(text, width, "    " * (layout == "hanging"), chance):
            page, place = divmod(len(rows), LINES_ON_A_PAGE)
            if pages and not place:
                rows += [(one, None) for one in ("", str(page + 10), "", "Okafor et al.", "")]
            rows.append((line, index))
        if layout == "blank lines":
            rows.append(("", None))
    return rows


def as_text(rows):
    return "".join(f"{text}\n" for text, _ in rows)


def rightly_joined(rows):
    """How many references come back with all their own lines and no other."""
    lines = [Line(number, text) for number, (text, _) in enumerate(rows)]
    found = {tuple(line.number for line in own) for own in joining.group(lines).references}
    wanted = {}
    for number, (_, index) in enumerate(rows):
        if index is not None:
            wanted.setdefault(index, []).append(number)
    return sum(tuple(numbers) in found for numbers in wanted.values())
