"""The manual's pages, and the fenced blocks in them."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
FENCED_BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def blocks_of(page, language):
    return [block for named, block in FENCED_BLOCK.findall(text_of(page)) if named == language]


def section_of(page, heading):
    """The text under a heading, up to the next one."""
    return text_of(page).split(f"# {heading}\n", 1)[1].split("\n#", 1)[0]
