"""The distribution, installed away from the checkout."""

import os
import pwd
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from tests.support.sites import Site

pytestmark = pytest.mark.packaging

CHECKOUT = Path(__file__).parents[2]


def install(folder, requirement, python=sys.executable):
    subprocess.run([python, "-m", "venv", folder / "venv"], check=True)
    pip = [
        folder / "venv/bin/pip",
        "install",
        "--quiet",
        "--constraint",
        CHECKOUT / "constraints.txt",
    ]
    subprocess.run([*pip, requirement], check=True, cwd=folder)
    return [folder / "venv/bin/ra"]


def assert_the_demo_works(site):
    site.serve("--demo")
    assert site.output.count("Successfully added") == 2
    for path, status in {"/": 200, "/admin/login/": 200, "/10.5555/none": 404}.items():
        page = site.get(path)
        styles = re.findall(r'rel="stylesheet" href="(/[^"]+)"', page.text)
        assert (page.status_code, bool(styles)) == (status, True)
        assert {site.get(style).headers["Content-Type"][:8] for style in styles} == {"text/css"}
    assert site.stop() == [0]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run(
        [sys.executable, "-m", "build", "--outdir", folder, CHECKOUT],
        check=True,
        capture_output=True,
    )
    return next(folder.glob("*.whl"))


def test_from_a_wheel_in_a_folder_that_only_we_can_enter(tmp_path, wheel):
    tmp_path.chmod(0o700)
    with Site(tmp_path / "data", install(tmp_path, wheel)) as site:
        assert_the_demo_works(site)

    assert tmp_path.stat().st_mode & 0o777 == 0o700


def test_from_a_git_url_as_an_ordinary_user():
    python, popen = sys.executable, {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            popen = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            python = shutil.which("python3.11", path=os.defpath) or pytest.skip(
                "no Python that others can run"
            )
            os.chown(folder, nobody.pw_uid, nobody.pw_gid)
        with Site(
            folder / "data", install(folder, f"git+{CHECKOUT.as_uri()}", python), popen
        ) as site:
            assert_the_demo_works(site)
