"""The Django app of this package."""

from importlib import import_module

from django.apps import AppConfig

_ADMIN_MODULES = ("applications", "batches", "billing", "conflicts", "dois", "drafts", "members")


class DepositsConfig(AppConfig):
    """The app's configuration, which registers the admin's pages at start-up."""

    name = "deposits"

    def ready(self) -> None:
        """Register the admin's pages.

        `deposits.admin` cannot do that when it is imported, as the admin site itself is in it.
        """
        for module in _ADMIN_MODULES:
            import_module(f"deposits.admin.{module}")
