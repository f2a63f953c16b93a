"""The built-in groups of staff: Support may view everything, and Managers may also change it."""

from typing import Any

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission
from django.db import connections

SUPPORT = "Support"
MANAGERS = "Managers"

_APPS = ("admin", "deposits", "handles", "members", "metadata")


def make_built_in(using: str, **_: Any) -> None:
    """Create the groups, and set their permissions afresh. This runs after every `migrate`."""
    if Group._meta.db_table not in connections[using].introspection.table_names():
        return
    for label in _APPS:
        create_permissions(apps.get_app_config(label), verbosity=0, using=using)
    everything = Permission.objects.using(using).filter(content_type__app_label__in=_APPS)
    viewing = everything.filter(codename__startswith="view_")
    for name, permissions in ((SUPPORT, viewing), (MANAGERS, everything)):
        group, _created = Group.objects.using(using).get_or_create(name=name)
        group.permissions.set(permissions)
