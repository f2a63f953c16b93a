"""A real installation: the `ra` command, its processes and its ports."""

import email
import email.policy
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import psycopg
import requests

from ra.data_folder import DataFolder
from schemas.names import to_path
from tests.support.clients import PASSWORD
from tests.support.logs import Log

RA = (sys.executable, "-m", "ra")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(check, seconds=240, pause=0.1):
    """The first true result of `check`. The limit only keeps a broken run from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)
    return result


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@contextmanager
def frozen(processes):
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in processes:
            process.resume()


class Site:
    def __init__(self, folder=None, command=RA, popen=None, **settings):
        self.scratch = Path(tempfile.mkdtemp(prefix="ra-site-"))
        self.folder = DataFolder(Path(folder or self.scratch / "data"))
        self.command, self.popen, self.port = command, popen or {}, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        outside = {k: v for k, v in os.environ.items() if not k.startswith(("RA_", "DJANGO_"))}
        # Without cached bytecode, each of a site's processes would compile the whole project.
        outside.pop("PYTHONDONTWRITEBYTECODE", None)
        self.environment = {**outside, "RA_DATA_DIR": str(self.folder.path), **settings}
        self.process, self.started, self._known = None, [], set()
        self.http = requests.Session()
        self.http.trust_env = False

    def __enter__(self):
        return self

    def __exit__(self, kind, error, traceback):
        if kind:
            print(self.output[-6000:])
        try:
            self.stop()
        finally:
            self.kill()
            shutil.rmtree(self.scratch, ignore_errors=True)

    @contextmanager
    def shown_on_failure(self):
        start = len(self.output)
        try:
            yield
        except BaseException:
            print(self.output[start:][-20_000:])
            raise

    def ra(self, *arguments, stdin="", check=True):
        options = {"input": stdin, "text": True, "capture_output": True, "timeout": 900}
        command = [*self.command, *map(str, arguments)]
        result = subprocess.run(command, env=self.environment, cwd="/", **options, **self.popen)
        assert not (check and result.returncode), result.stdout + result.stderr
        return result

    def spawn(self, *arguments):
        with (self.scratch / "output").open("ab") as output:
            process = subprocess.Popen(
                [*self.command, *map(str, arguments)],
                **{"env": self.environment, "cwd": "/", "stdout": output, "stderr": output},
                **self.popen,
            )
        self.started.append(process)
        return process

    def serve(self, *arguments):
        ready = self.output.count("Serving at")
        self.process = self.spawn("serve", "--port", self.port, *arguments)
        eventually(
            lambda: self.output.count("Serving at") > ready or self.process.poll() is not None
        )
        assert self.process.poll() is None, self.output
        return self

    @property
    def output(self):
        file = self.scratch / "output"
        return file.read_text(errors="replace") if file.exists() else ""

    def processes(self):
        """Those alive among all that we started, and all that they did."""
        for process in self.started:
            if process.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    parent = psutil.Process(process.pid)
                    self._known |= {parent, *parent.children(recursive=True)}
        return [process for process in self._known if is_alive(process)]

    def named(self, word):
        found = []
        for process in self.processes():
            with suppress(psutil.Error):
                if word in " ".join(process.cmdline()):
                    found.append(process)
        return found

    def workers(self):
        """Celery's processes. PostgreSQL calls some of its own workers too."""
        database = self.named("postgres: ")
        return [process for process in self.named(" worker") if process not in database]

    def stop(self, number=signal.SIGTERM):
        self.processes()
        for process in self.started:
            if process.poll() is None:
                process.send_signal(number)
        return [process.wait(60) for process in self.started][-1:]

    def kill(self):
        # They are frozen first, or one could start another that the list below would miss.
        stopped = set()
        while running := set(self.processes()) - stopped:
            for process in running:
                with suppress(psutil.Error):
                    process.suspend()
            stopped |= running
        for process in self.processes():
            with suppress(psutil.NoSuchProcess):
                process.kill()
        for process in self.started:
            process.wait()

    def add_member(self, login="press", *prefixes):
        options = [f"--prefix={prefix}" for prefix in prefixes or ["10.5555"]]
        options += ["--login", login, "--email", f"office@{login}.example.org", "--password-stdin"]
        self.ra("add_member", login.title(), *options, stdin=PASSWORD + "\n")

    def add_staff(self):
        self.environment["DJANGO_SUPERUSER_PASSWORD"] = PASSWORD
        self.ra("createsuperuser", "--no-input", "--username=admin", "--email=staff@example.org")

    def sign_in(self, login, door):
        self.http.cookies.clear()
        token = self.get(door).cookies["csrftoken"]
        form = {"username": login, "password": PASSWORD, "csrfmiddlewaretoken": token}
        assert self.post(door, form, auth=None, allow_redirects=False).status_code == 302

    def get(self, path, **options):
        return self.http.get(self.url + path, allow_redirects=False, timeout=120, **options)

    def post(self, path, data=None, auth=("press", PASSWORD), **options):
        return self.http.post(self.url + path, data, auth=auth, timeout=300, **options)

    def deposit(self, content, wait=60, **options):
        return Log.of(self.post(f"/deposits?wait={wait}", content, **options))

    def log(self, submission, auth=("press", PASSWORD)):
        return Log.of(self.get(f"/deposits/{submission}", auth=auth))

    def final_log(self, submission, **options):
        return eventually(lambda: (log := self.log(submission, **options)).counts and log, 180)

    def target(self, doi):
        return self.get("/" + to_path(doi)).headers.get("Location")

    def is_healthy(self):
        with suppress(requests.ConnectionError):
            return self.get("/health").status_code == 200
        return False

    def mails(self):
        files = sorted((self.folder.path / "mail").glob("*.eml"))
        return [
            email.message_from_bytes(f.read_bytes(), policy=email.policy.default) for f in files
        ]

    @property
    def database_url(self):
        return self.environment.get("RA_DATABASE_URL") or (
            f"postgresql://ra:{self.folder.secret('database-password')}@"
            f"{str(self.folder.database_sockets).replace('/', '%2F')}/ra"
        )

    def sql(self, statement, parameters=None):
        with psycopg.connect(self.database_url, autocommit=True) as connection:
            cursor = connection.execute(statement, parameters)
            return cursor.fetchall() if cursor.description else None
