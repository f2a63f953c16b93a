"""`ra serve`, from its first start through a crash."""

import os
import re
import shlex
import signal
import socket
import subprocess

import psutil
import pytest

from tests.support.batches import batch, record
from tests.support.logs import Log
from tests.support.sites import Site, eventually, free_port


@pytest.mark.slow
def test_the_life_of_a_demo(tmp_path):
    # Only its owner can enter this folder, and its path is too long for a socket.
    folder = tmp_path / ("déjà vu " * 12) / "data"
    tmp_path.chmod(0o700)
    with Site(folder) as site:
        site.serve("--demo")
        assert site.output.count("Successfully added") == 2
        assert "302 https://press.example.org/articles/water" in site.output
        assert "ref-1|10.5555/Water.1970|resolved" in site.output
        assert "Traceback" not in site.output
        demo = "demo", re.search(r"login: demo +password: (\S+)", site.output)[1]
        curl = shlex.split(re.search(r"curl .*/deposits", site.output)[0])
        again = subprocess.run([*curl, "--noproxy", "*"], capture_output=True, check=True)
        assert Log(again.stdout).codes == ["unchanged", "unchanged"]
        assert Log(eventually(site.mails)[0].get_content().encode()).batch_id == "example-1"
        assert site.get("/static/admin/css/base.css").status_code == 200

        second = site.ra("serve", "--port", free_port(), check=False)
        assert (second.returncode, "already using the data folder" in second.stderr) == (1, True)
        assert_private(site)
        assert tmp_path.stat().st_mode & 0o777 == 0o700

        assert site.stop(signal.SIGINT) == [0]
        eventually(lambda: not site.processes(), 5)
        assert "Everything agrees, in 2 DOIs" in site.ra("audit").stdout

        site.serve("--demo")
        assert site.output.count("password: ") == 2
        waiting = site.deposit(batch(*(record(f"10.5555/{n}") for n in range(3000))), 0, auth=demo)
        site.kill()

        site.serve()
        assert site.final_log(waiting.id, auth=demo).codes == ["added"] * 3000
        assert site.target("10.5555/water.1970") == "https://press.example.org/articles/water"

        site.processes()
        site.process.kill()
        site.serve()
        assert "Everything agrees, in 3,002 DOIs" in site.ra("audit").stdout
        assert site.stop() == [0]
        eventually(lambda: not site.processes(), 5)


def assert_private(site):
    """Only the web server listens on a port, and only we can reach the sockets."""
    listening = {
        connection.laddr.port
        for process in site.processes()
        if psutil.pid_exists(process.pid)
        for connection in process.net_connections()
        if connection.status == psutil.CONN_LISTEN
    }
    assert listening == {site.port}
    sockets = site.folder.sockets.stat()
    assert (sockets.st_uid, sockets.st_mode & 0o077) == (os.geteuid(), 0)
    assert all(process.uids().real != 0 for process in site.named("bin/postgres"))


@pytest.mark.parametrize("shared", [False, True])
def test_a_taken_port_is_said_plainly(shared):
    with Site() as site, socket.create_server(("127.0.0.1", site.port), reuse_port=shared):
        result = site.ra("serve", "--port", site.port, check=False)

    assert result.returncode == 1
    assert result.stderr.startswith(f"ra: Port {site.port} on 127.0.0.1 is already in use.")
