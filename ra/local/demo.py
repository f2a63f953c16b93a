"""The first start of `ra serve --demo`: accounts, a deposit, a resolution and a query."""

import shlex
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from django.conf import settings
from django.db import transaction

import schemas
from ra import environment
from ra.local.client import Client
from ra.members import enrolment
from ra.members.models import Account, Prefix

EXAMPLE = Path(schemas.__file__).parent / "examples" / "batch.xml"

_PREFIX = "10.5555"
_DOI = "10.5555/Water.1970"
_QUERY = "|Science|Frank|169||635|1970||ref-1|"


def run(client: Client, say: Callable[[str], None]) -> None:
    """Create the demo's accounts and show it at work, unless that was done at an earlier start."""
    has_prefix = Prefix.objects.filter(prefix=_PREFIX).exists()
    if has_prefix or Account.objects.filter(username__in=("admin", "demo")).exists():
        say(f"\nStaff sign in at {settings.RA_BASE_URL}/admin/ and members at /portal/")
        say(
            f"The passwords were shown at the first start. For a new one: {_ra_command()} changepassword admin"
        )
        return
    staff_password = enrolment.new_password()
    password = enrolment.new_password()
    with transaction.atomic():
        Account.objects.create_superuser("admin", "", staff_password)
        enrolment.add_member("Example Press", "demo", "deposits@example.org", [_PREFIX], password)
    try:
        _show_requests(client, f"demo:{password}", say)
    finally:
        say(f"\nStaff sign in at {settings.RA_BASE_URL}/admin/")
        say(f"  login: admin   password: {staff_password}")
        say(
            f"The demo member holds the prefix {_PREFIX}, and signs in at {settings.RA_BASE_URL}/portal/"
        )
        say(f"  login: demo    password: {password}")
        say("These passwords are not shown again. Try:\n")
        batch = shlex.quote(f"@{EXAMPLE}")
        host = f" -H {shlex.quote(f'Host: {client.host_name}')}" if client.host_name else ""
        say(f"  curl -u demo:{password}{host} --data-binary {batch} {client.address}/deposits\n")
        say(
            f"To deposit under another prefix:\n\n  {_ra_command()} add_member NAME --login L --email E --prefix P\n"
        )


def _show_requests(client: Client, credentials: str, say: Callable[[str], None]) -> None:
    log = client.request("/deposits?wait=60", EXAMPLE.read_bytes(), credentials)
    say(f"\nPOST /deposits with the example batch -> {log.status}\n\n{log.text}")
    resolved = client.request(f"/{_DOI}")
    say(f"GET /{_DOI} -> {resolved.status} {resolved.location}")
    answer = client.request("/queries", _QUERY.encode(), credentials)
    say(f"\nPOST /queries with {_QUERY} -> {answer.status}\n{answer.text.rstrip()}")


def _ra_command() -> str:
    """Return the `ra` command for this installation, as the reader can type it."""
    ours = Path(sys.executable).with_name("ra")
    command = "ra" if shutil.which("ra") == str(ours) else shlex.quote(str(ours))
    folder = shlex.quote(str(settings.RA_FOLDER.path))
    return f"RA_DATA_DIR={folder} {command}" if environment.text("RA_DATA_DIR") else command
