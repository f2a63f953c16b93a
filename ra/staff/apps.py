from django.contrib.admin.apps import AdminConfig
from django.db.models.signals import post_migrate


class SiteConfig(AdminConfig):
    default_site = "deposits.admin.site.Site"

    def ready(self) -> None:
        super().ready()
        from ra.staff import action_log, groups

        post_migrate.connect(groups.make_built_in, self)
        action_log.connect()
