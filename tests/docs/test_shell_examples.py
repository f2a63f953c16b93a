"""The shell examples of the README and of the walk give the output that they show.

A `console` block is run. Its commands start with `$ `, and `…` in their output stands for any text.
An `sh` block installs or starts the site, which the fixture does in its place.
"""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.docs.pages import ROOT, blocks_of
from tests.support.sites import Site

PAGES = ("README.md", "docs/getting-started.md")
DOCUMENTED_URL = "http://127.0.0.1:8000"
SETUP_COMMANDS = {
    "make run",
    "make test",
    "sudo apt-get install python3-venv curl",
    "python3 -m venv .venv",
    ". .venv/bin/activate",
    "pip install -c constraints.txt .",
    "ra serve",
}
END_OF_OUTPUT = "--- end of output ---"


@dataclass
class Example:
    command: str
    output: str = ""

    def is_unfinished(self):
        """Whether the next line belongs to the command: it is continued, or in a here-document."""
        lines = self.command.splitlines()
        if here_document := re.search(r"<<'(\w+)'$", lines[0]):
            return lines[-1] != here_document[1]
        return lines[-1].endswith(("\\", "|"))

    def shows(self, output):
        """Whether the output is the documented one, white space aside."""
        pieces = (" ".join(piece.split()) for piece in self.output.split("…"))
        return bool(re.fullmatch(".*".join(map(re.escape, pieces)), " ".join(output.split())))


def examples_in(page):
    examples = []
    for line in "".join(blocks_of(page, "console")).splitlines(keepends=True):
        if examples and examples[-1].is_unfinished():
            examples[-1].command += line
        elif line.startswith("$ "):
            examples.append(Example(line.removeprefix("$ ")))
        else:
            examples[-1].output += line
    return examples


def check_examples(page, shell, setup=""):
    examples = examples_in(page)
    assert any(example.output for example in examples)
    script = "".join(f"{example.command}echo '{END_OF_OUTPUT}'\n" for example in examples)
    outputs = shell(setup + script).split(END_OF_OUTPUT)[:-1]
    for example, output in zip(examples, outputs, strict=True):
        assert example.shows(output), (
            f"$ {example.command}{output}\nThe page has:\n{example.output}"
        )


@pytest.fixture(scope="module")
def site():
    with Site() as site:
        yield site.serve("--demo")


@pytest.fixture
def shell(site, tmp_path):
    """Runs a script where a reader would: beside `.venv` and `schemas`, with `ra` on the path."""
    (tmp_path / ".venv").symlink_to(sys.prefix)
    (tmp_path / "schemas").symlink_to(ROOT / "schemas")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = site.environment | {"PATH": path, "no_proxy": "127.0.0.1"}

    def run(script):
        finished = subprocess.run(
            ["bash", "-euo", "pipefail", "-c", script.replace(DOCUMENTED_URL, site.url)],
            cwd=tmp_path,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=600,
        )
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return finished.stdout

    return run


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_each_command_gives_the_output_that_the_page_shows(shell, page):
    check_examples(page, shell)


@pytest.mark.slow
def test_the_python_example_runs_in_ra_shell(shell, tmp_path):
    (tmp_path / "example.py").write_text(blocks_of("docs/python-api.md", "python")[-1])
    assert shell("ra shell < example.py").endswith("Success unchanged\n10.5555/Water.1970\n")


@pytest.mark.parametrize("page", PAGES)
def test_the_commands_that_are_not_run_only_install_or_start_the_site(page):
    lines = "".join(blocks_of(page, "sh")).splitlines()
    assert {line.partition("#")[0].strip() for line in lines} <= SETUP_COMMANDS


def test_output_is_compared_whole_apart_from_its_ellipses():
    example = Example("true\n", "302 …/water\n")
    assert example.shows("302  https://example.org/water")
    assert not example.shows("404 https://example.org/water")
    assert not example.shows("302 https://example.org/water and more")
    assert not Example("true\n").shows("an error")
