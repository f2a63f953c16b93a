"""The two Django apps of this package: its own, and its replacement for Django's admin app."""

from django.apps import AppConfig
from django.contrib.admin.apps import AdminConfig
from django.db.models.signals import post_migrate


class StaffConfig(AppConfig):
    """Lets Django find this package's admin pages and commands. It has no models."""

    name = "ra.staff"
    # A backup takes every table that starts with an app's label, so the label is no common word.
    label = "ra_staff"


class SiteConfig(AdminConfig):
    """Django's admin app, with our admin site, the built-in groups and the log of actions."""

    default_site = "deposits.admin.site.Site"

    def ready(self) -> None:
        super().ready()
        from ra.staff import action_log, groups

        post_migrate.connect(groups.make_built_in, self)
        action_log.connect()
