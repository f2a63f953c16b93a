"""The manual's Python examples run, and the names that it promises exist."""

import re
import warnings
from importlib import import_module

import pytest

from metadata.dictionary import dictionary
from metadata.finding import declaration_named
from metadata.formats.item import Item
from tests.docs.pages import ROOT, blocks_of, section_of

API_PAGE = "docs/python-api.md"


@pytest.fixture(autouse=True)
def _no_old_import_paths():
    with warnings.catch_warnings():
        warnings.simplefilter("error", DeprecationWarning)
        yield


def test_each_example_prints_what_the_page_shows(press, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = list(zip(blocks_of(API_PAGE, "python"), blocks_of(API_PAGE, "text"), strict=True))
    assert examples
    for code, printed in examples:
        exec(code, {})
        assert capsys.readouterr().out == printed


def test_each_promised_name_exists():
    table = section_of(API_PAGE, "What is promised")
    rows = re.findall(r"^\| `([\w.]+)` \| (.+) \|$", table, re.MULTILINE)
    assert rows
    for module, names in rows:
        for name in re.findall(r"`(\w+)`", names):
            assert hasattr(import_module(module), name), f"{module}.{name}"


def test_the_example_of_an_output_format_writes_a_record(press):
    press.deposit((ROOT / "schemas/examples/batch.xml").read_bytes())
    module = {}
    exec(blocks_of("docs/adding-a-format.md", "python")[0], module)
    written = module["write"](Item.of(declaration_named("10.5555/Water.1970"), dictionary()))
    assert written == "[The Structure of Ordinary Water](<https://doi.org/10.5555/Water.1970>)\n"
