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

        post_migrate.connect(_add_built_in_profiles, self)
        post_save.connect(prefixes.forget, PrefixRecord)
        m2m_changed.connect(refuse_cycles, Profile.parents.through)


def _add_built_in_profiles(using: str, **_: Any) -> None:
    """Create the Zero and Base profiles, if they are missing."""
    from ra.handles.profiles.models import BASE, ZERO, Profile

    if Profile._meta.db_table not in connections[using].introspection.table_names():
        return
    built_in = [
        Profile(ZERO, "Zero", "A DOI with a URL and no metadata."),
        Profile(
            BASE, "Base", "Every DOI that has metadata: an agency, a kernel and a primary URL."
        ),
    ]
    Profile.objects.using(using).bulk_create(built_in, ignore_conflicts=True)
    with connections[using].cursor() as cursor:
        # Their ids did not come from the sequence, so it must be moved past them.
        cursor.execute(
            """SELECT setval(pg_get_serial_sequence('handles_profile', 'id'), 1)
               FROM handles_profile HAVING max(id) = 1"""
        )
