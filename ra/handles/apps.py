"""The Django app of handle records."""

from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import m2m_changed, post_migrate, post_save


class HandlesConfig(AppConfig):
    """Connects the app's signals."""

    name = "ra.handles"
    verbose_name = "DOIs and resolution"

    def ready(self) -> None:
        from ra.handles import prefixes
        from ra.handles.models import PrefixRecord, Profile
        from ra.handles.profiles.rules import refuse_cycles

        post_migrate.connect(_add_own_records, self)
        post_save.connect(prefixes.forget, PrefixRecord)
        m2m_changed.connect(refuse_cycles, Profile.parents.through)


def _add_own_records(using: str, **_: Any) -> None:
    """Store what the agency has from the start: its built-in profiles, and its own settings."""
    from ra.handles import agency
    from ra.handles.models import Agency
    from ra.handles.profiles import built_in

    # The table is missing after `migrate` has gone back to an earlier state.
    if Agency._meta.db_table in connections[using].introspection.table_names():
        built_in.add_missing(using)
        agency.store_settings(using)
