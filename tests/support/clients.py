"""A member and a reader, using the site through Django's HTTP test client."""

import base64
from functools import cached_property

from django.test import Client

from ra.members import enrolment
from schemas.names import to_path
from tests.support import batches
from tests.support.logs import Log

PASSWORD = "correct horse battery"


def basic(login, secret):
    return {"Authorization": "Basic " + base64.b64encode(f"{login}:{secret}".encode()).decode()}


def target(doi):
    """Where the DOI redirects to; None if it does not."""
    return Client().get("/" + to_path(doi)).headers.get("Location")


class Depositor:
    def __init__(self, account, secret=PASSWORD):
        self.account, self.member, self.login = account, account.member, account.username
        self.client = Client(headers=basic(self.login, secret))

    @cached_property
    def browser(self):
        """Signed in to the portal."""
        client = Client()
        client.force_login(self.account)
        return client

    @classmethod
    def enrol(cls, login, *prefixes):
        email = f"office@{login}.example.org"
        return cls(enrolment.add_member(login.title(), login, email, prefixes, PASSWORD))

    def colleague(self, role):
        """Another account of this member, whose login is its role."""
        accounts = self.member.accounts
        return Depositor(
            accounts.create(username=str(role), role=role, password=self.account.password)
        )

    def post(self, path, body, **options):
        return self.client.post(path, body, "application/x-www-form-urlencoded", **options)

    def deposit(self, content, query=""):
        return Log.of(self.post(f"/deposits{query}", content))

    def send(self, *records, **head):
        return self.deposit(batches.batch(*records, **head))

    def register(self, *records, **head):
        log = self.send(*records, **head)
        assert all(record.status != "Failure" for record in log.records), log.records
        return log

    def log(self, submission):
        return Log.of(self.client.get(f"/deposits/{submission}"))
