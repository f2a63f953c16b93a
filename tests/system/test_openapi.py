"""schemathesis against the OpenAPI description of a running site."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.batches import fixture
from tests.support.clients import PASSWORD

pytestmark = pytest.mark.slow

# Half the names that it tries are real ones, so that it gets past the 404.
CONFIGURATION = """
[dictionaries.dois]
values = ["10.5555/jtr.2020.170", "10.5555/jtr", "10.5555/film", "10.5555/studio"]

[parameters]
"path.doi" = { dictionary = "dois", probability = 0.5 }
"""


def test_schemathesis_finds_no_server_error(site, tmp_path):
    for name in ("crossref-journal.xml", "every-element.xml"):
        site.deposit(fixture(name))
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION)
    options = "--checks not_a_server_error,response_schema_conformance "
    options += "--phases coverage,fuzzing --max-examples 25 --seed 1"
    # This one is about how many of its own generated values it discards, and not about the site.
    options += " --suppress-health-check=filter_too_much"
    command = [
        Path(sys.executable).with_name("schemathesis"),
        "run",
        f"{site.url}/api/schema/",
        *options.split(),
    ]
    run = subprocess.run(
        [*command, "--auth", f"press:{PASSWORD}"], cwd=tmp_path, capture_output=True, text=True
    )

    assert run.returncode == 0, run.stdout[-4000:] + run.stderr
    assert "Tested: 38" in run.stdout, run.stdout
    assert "Traceback" not in site.output
    assert "Warning" not in site.output
