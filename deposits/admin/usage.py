"""Usage for each member over a period, and its statement, to invoice from."""

from django import forms
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404

from deposits.billing import periods, statements
from metadata.usage import in_period
from ra.members.models import Member
from ra.staff.base import log_action, render_admin_page, require_permission, staff_of
from ra.web.spreadsheets import csv_download


def usage(request: HttpRequest) -> HttpResponseBase:
    """Show each member's new and kept DOIs for a period. Download those, or every statement, as CSV."""
    require_permission(request, "members.view_member")
    form = periods.form_for(request)
    if not form.is_valid():
        return render_admin_page(request, "usage", "Usage", form=form, periods=periods.usual())
    first, last = form.cleaned_data["first"], form.cleaned_data["last"]
    rows = in_period(first, last)
    if "csv" in request.GET:
        _log_export(request, "the usage", form)
        header = ("Member id", "Member", "Mail address", "From", "To", "New DOIs", "Kept DOIs")
        lines = [
            (member.pk, member.name, member.email, first, last, new, kept)
            for member, new, kept in rows
        ]
        return csv_download(f"usage-{first}-{last}.csv", [header, *lines])
    priced = statements.statements([row.member for row in rows], first, last)
    if "statements" in request.GET:
        _log_export(request, "the statements", form)
        return csv_download(f"statements-{first}-{last}.csv", statements.as_rows(priced))
    both = list(zip(rows, priced, strict=True))
    return render_admin_page(
        request, "usage", "Usage", form=form, periods=periods.usual(), rows=both
    )


def statement(request: HttpRequest, number: int) -> HttpResponseBase:
    """Show one member's statement for a period, to print, or download it as CSV."""
    require_permission(request, "members.view_member")
    member = get_object_or_404(Member, pk=number)
    form = periods.form_for(request)
    found = None
    if form.is_valid():
        [found] = statements.statements([member], **form.cleaned_data)
        if "csv" in request.GET:
            _log_export(request, f"the statement of {member}", form)
            name = f"statement-{member.pk}-{found.first}-{found.last}.csv"
            return csv_download(name, statements.as_rows([found]))
    return render_admin_page(request, "statement", "Statement", form=form, statement=found)


def _log_export(request: HttpRequest, what: str, form: forms.Form) -> None:
    first, last = form.cleaned_data["first"], form.cleaned_data["last"]
    log_action(staff_of(request), staff_of(request), f"Exported {what} from {first} to {last}.")
