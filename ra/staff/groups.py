"""The built-in groups of staff. Each migration sets their permissions afresh."""

from typing import Any

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission
from django.db import connections

SUPPORT, MANAGERS = "Support", "Managers"

_APPS = ("admin", "deposits", "handles", "members", "metadata")


def make_built_in(using: str, **_: Any) -> None:
    if Group._meta.db_table not in connections[using].introspection.table_names():
        return
    for label in _APPS:
        create_permissions(apps.get_app_config(label), verbosity=0, using=using)
    ours = Permission.objects.using(using).filter(content_type__app_label__in=_APPS)
    for name, permissions in {
        SUPPORT: ours.filter(codename__startswith="view_"),
        MANAGERS: ours,
    }.items():
        Group.objects.using(using).get_or_create(name=name)[0].permissions.set(permissions)
