"""The staff's admin site."""

from django.conf import settings
from django.contrib.admin import AdminSite
from django.contrib.admin.apps import AdminConfig


class Site(AdminSite):
    site_header = site_title = settings.RA_NAME
    index_title = "Administration"


class SiteConfig(AdminConfig):
    default_site = "ra.admin.Site"
