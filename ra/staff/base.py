"""What the admin's pages share: read-only lists of any size, and tools that act on one row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.models import CHANGE, LogEntry
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import ManyToManyField, Model
from django.forms import CheckboxSelectMultiple
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path, reverse

from ra.members.models import Account
from ra.web.api import ProblemError
from ra.web.forms import Form, posted_data

# Counting every row of a large table would take seconds.
COUNTED = 10_000
# For `formfield_overrides`. Django's autocomplete needs JavaScript, and its plain list a keyboard.
TICK_BOXES: Any = {ManyToManyField: {"widget": CheckboxSelectMultiple({"class": "tick-boxes"})}}


def staff_of(request: HttpRequest) -> Account:
    """Return the account that is signed in to the admin."""
    assert isinstance(request.user, Account)
    return request.user


def require_permission(request: HttpRequest, permission: str) -> None:
    """Raise PermissionDenied unless the account has a permission, such as `members.view_member`."""
    if not staff_of(request).has_perm(permission):
        raise PermissionDenied


def log_action(account: Account, about: Model, action: str) -> None:
    """Add to the log of staff's actions that `account` did `action` to the row `about`."""
    LogEntry.objects.log_actions(account.pk, [about], CHANGE, action)


def render_admin_page(
    request: HttpRequest, template: str, title: str, **context: Any
) -> HttpResponse:
    """Return `admin/{template}.html`, rendered with what every page of the admin needs."""
    context |= {**admin.site.each_context(request), "title": title}
    return TemplateResponse(request, f"admin/{template}.html", context)


def change_url(row: Model) -> str:
    """Return the path of a row's page in the admin."""
    return reverse(f"admin:{row._meta.app_label}_{row._meta.model_name}_change", args=[row.pk])


@dataclass(frozen=True)
class Tool:
    """A button on a row's page. It asks for confirmation, acts in one transaction, and is logged."""

    name: str
    label: str
    # Shown on the confirmation page. It may name the row, as {0}.
    explanation: str
    # Takes the staff account, the row and the form's fields, and returns a sentence on what it did.
    act: Callable[..., str]
    form: type[Form] = Form
    # Whether the tool applies to a row.
    offered: Callable[[Any], object] = lambda row: True
    # The values with which the form starts, for a row.
    initial: Callable[[Any], dict[str, Any]] = lambda row: {}


class WithTools(admin.ModelAdmin[Any]):
    """A base for admin pages that have a button for each of their `tools`, and never delete."""

    tools: Sequence[Tool] = ()
    change_form_template = "admin/with_tools.html"

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_manage_permission(self, request: HttpRequest) -> bool:
        """Return whether the account may use the tools, even where the page itself is read-only."""
        return super().has_change_permission(request)

    def links(self, request: HttpRequest, row: Any) -> list[tuple[str, str]]:
        """Return the label and the address of each button on a row's page."""
        if not self.has_manage_permission(request):
            return []
        return [(f"{tool.label}…", f"../{tool.name}/") for tool in self.tools if tool.offered(row)]

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        row = context["original"]
        context["links"] = self.links(request, row) if row else []
        return super().render_change_form(request, context, *args, **kwargs)

    def get_urls(self) -> list[URLPattern]:
        guard = self.admin_site.admin_view
        tool_urls = [
            path(f"<int:pk>/{tool.name}/", guard(partial(self._tool_view, tool)))
            for tool in self.tools
        ]
        return tool_urls + super().get_urls()

    def _tool_view(self, tool: Tool, request: HttpRequest, pk: int) -> HttpResponse:
        """Show a tool's confirmation page, or act on it when it is submitted."""
        if not self.has_manage_permission(request):
            raise PermissionDenied
        row = get_object_or_404(self.model, pk=pk)
        form = tool.form(posted_data(request), initial=tool.initial(row))
        if form.is_valid():
            try:
                messages.success(
                    request, self._run_tool(tool, staff_of(request), pk, form.cleaned_data)
                )
                return redirect(change_url(row))
            except ValidationError as error:
                form.add_error(None, error)
            except ProblemError as error:
                form.add_error(None, error.message)
        context = {"form": form, "button": tool.label, "back": change_url(row)}
        return render_admin_page(
            request, "tool", tool.label, explanation=tool.explanation.format(row), **context
        )

    @transaction.atomic
    def _run_tool(self, tool: Tool, account: Account, pk: int, fields: dict[str, Any]) -> str:
        row = self.locked(pk)
        if not tool.offered(row):
            raise ValidationError("This no longer applies; go back and look at it again.")
        summary = tool.act(account, row, **fields)
        log_action(account, row, summary)
        return summary

    def locked(self, pk: int) -> Any:
        """Return the row for a tool to act on, locked until the transaction ends."""
        return self.model._default_manager.select_for_update(no_key=True).get(pk=pk)


class _CappedPaginator(Paginator[Any]):
    @cached_property
    def count(self) -> int:
        return int(self.object_list.order_by()[:COUNTED].count())  # type: ignore[attr-defined]


class ReadOnly(WithTools):
    """A base for pages on which only tools change anything. Lists count up to COUNTED rows."""

    paginator = _CappedPaginator
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    sortable_by = ()
    ordering = ["-id"]
    list_per_page = 50

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
