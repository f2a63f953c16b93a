import pytest
from django.contrib.auth.models import Group
from django.test import Client

from ra.members.models import Account
from tests.support.clients import PASSWORD


def in_group(name):
    account = Account.objects.create_user(name.lower(), password=PASSWORD, is_staff=True)
    account.groups.add(Group.objects.get(name=name))
    client = Client()
    client.force_login(account)
    return client


@pytest.fixture
def manager(db):
    return in_group("Managers")


@pytest.fixture
def support(db):
    return in_group("Support")
