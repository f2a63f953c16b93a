"""The admin: every table's list, its form for a new row, the page of its first row, and the tools."""

from django.contrib import admin

from tests.browser.pages import under
from tests.browser.steps import click

LISTS = "usage/ transfer/ deposits/batch/ handles/handle/ members/member/"
EMPTY = ["/admin/", *under("/admin/", f"login/ password_change/ password_change/done/ {LISTS}")]
FULL = [
    "/admin/",
    *under(
        "/admin/",
        """usage/ timestamps/ second-factor/ members/ deposits/batch/3/change/
        auth/group/1/delete/ members/member/1/history/ members/account/1/password/""",
    ),
]


def fill(page, site):
    page.goto("/join")
    page.get_by_label("Your organisation").fill("Tidal Press")
    page.get_by_label("Your name").fill("Ada Okafor")
    page.get_by_label("Your mail address").fill("ada@tidal.example.org")
    click(page, "Send the application", "button")
    paths = []
    for model, pages in admin.site._registry.items():
        meta = model._meta
        start = f"/admin/{meta.app_label}/{meta.model_name}/"
        paths.append(start)
        if type(pages).has_add_permission is admin.ModelAdmin.has_add_permission:
            paths.append(f"{start}add/")
        first = site.sql(f"SELECT {meta.pk.column} FROM {meta.db_table} ORDER BY 1 LIMIT 1")
        views = ["change", *(tool.name for tool in getattr(pages, "tools", ()))]
        paths += [f"{start}{key}/{view}/" for (key,) in first for view in views]
    return paths
