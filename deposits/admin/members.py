"""Members, their prefixes and their requests in the admin."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse

from deposits.mail import invitations, outbox
from metadata import usage
from ra.members import enrolment
from ra.members.models import Account, Member, Prefix, PrefixRequest
from ra.staff.base import TICK_BOXES, ReadOnly, Tool, WithTools, change_url, staff_of
from ra.web.forms import Form, Text


class GrantForm(Form):
    """The prefix to grant, if it is not to be the next free one."""

    prefix = forms.CharField(  # type: ignore[assignment]
        required=False, help_text="Leave it empty for the next free one in your blocks."
    )


class DeclineForm(Form):
    """The reason for declining a request for a prefix."""

    answer = Text(
        label="Reason", widget=forms.Textarea({"rows": 3}), help_text="It is mailed to the member."
    )


class NewMemberForm(forms.ModelForm[Member]):
    """A new member, with the login of a first account to invite."""

    login = forms.CharField(
        label="First account's login",
        required=False,
        validators=[enrolment.check_login],
        help_text="A link to choose its password is mailed to the address above.",
    )


def _grant_and_mail(member: Member, text: str) -> Prefix:
    prefix = enrolment.grant_prefix(member, text or None)
    outbox.enqueue_template(
        member.email, f"Your new prefix: {prefix}", "prefix_granted", prefix=prefix
    )
    return prefix


def _grant(staff: Account, member: Member, prefix: str) -> str:
    return f"Granted the prefix {_grant_and_mail(member, prefix)}, and mailed the member."


def _toggle_suspension(staff: Account, member: Member) -> str:
    member.suspended = not member.suspended
    member.save(update_fields=["suspended"])
    return "Suspended." if member.suspended else "Lifted the suspension."


def _approve(staff: Account, request: PrefixRequest, prefix: str) -> str:
    request.prefix = _grant_and_mail(request.member, prefix)
    request.state = PrefixRequest.State.APPROVED
    request.save()
    return f"Granted the prefix {request.prefix}, and mailed the member."


def _decline(staff: Account, request: PrefixRequest, answer: str) -> str:
    request.state = PrefixRequest.State.DECLINED
    request.answer = answer
    request.save()
    subject = "Your request for a prefix"
    outbox.enqueue_template(request.member.email, subject, "prefix_declined", asked=request)
    return "Declined, and mailed the member."


def _is_open(request: PrefixRequest) -> bool:
    return request.state == PrefixRequest.State.OPEN


@admin.register(Member)
class MemberAdmin(WithTools):
    """Members, with tools to grant a prefix and to suspend."""

    list_display = ["name", "email", "held_prefixes", "standing"]
    list_filter = ["suspended"]
    search_fields = ["name", "email", "prefixes__prefix"]
    readonly_fields = ["standing", "held_prefixes", "logins", "dois"]
    tools = [
        Tool(
            "grant",
            "Grant a prefix",
            "{0} is told by mail, and can use it at once.",
            _grant,
            GrantForm,
        ),
        Tool(
            "suspend",
            "Suspend",
            "{0} will not be able to deposit or change DOIs. "
            "Their DOIs still resolve, and their stored batches finish.",
            _toggle_suspension,
            offered=lambda member: not member.suspended,
        ),
        Tool(
            "resume",
            "Lift the suspension",
            "{0} will be able to deposit again.",
            _toggle_suspension,
            offered=lambda member: member.suspended,
        ),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Member]:
        return super().get_queryset(request).prefetch_related("prefixes")

    def get_fields(self, request: HttpRequest, obj: Member | None = None) -> list[Any]:
        if obj is None:
            return ["name", "email", "login"]
        return ["name", "email", *self.readonly_fields, "pgp_key", "requires_signature"]

    def get_form(
        self, request: HttpRequest, obj: Member | None = None, change: bool = False, **kwargs: Any
    ) -> Any:
        if obj is None:
            kwargs["form"] = NewMemberForm
        return super().get_form(request, obj, change, **kwargs)

    def save_model(self, request: HttpRequest, obj: Member, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if login := form.cleaned_data.get("login"):
            invitations.invite(obj, login, obj.email, "The agency")

    def response_add(self, request: HttpRequest, obj: Member, post_url_continue: Any = None) -> Any:
        """After "Save", go to the new member's page, where staff can grant it a prefix."""
        response = super().response_add(request, obj, post_url_continue)
        if "_save" in request.POST and "_popup" not in request.POST:
            return redirect(change_url(obj))
        return response

    def links(self, request: HttpRequest, row: Member) -> list[tuple[str, str]]:
        return [
            *super().links(request, row),
            ("DOIs", f"{reverse('admin:handles_handle_changelist')}?owner__id__exact={row.pk}"),
            ("Batches", f"{reverse('admin:deposits_batch_changelist')}?member__id__exact={row.pk}"),
        ]

    def standing(self, member: Member) -> str:
        return "Suspended" if member.suspended else "Active"

    @admin.display(description="prefixes")
    def held_prefixes(self, member: Member) -> str:
        return ", ".join(map(str, member.prefixes.all())) or "None"

    def logins(self, member: Member) -> str:
        return ", ".join(map(str, member.accounts.filter(is_active=True))) or "None"

    @admin.display(description="DOIs")
    def dois(self, member: Member) -> str:
        return f"{usage.owned_by(member):,}"


@admin.register(Prefix)
class PrefixAdmin(WithTools):
    """Prefixes, with their holders and guests."""

    list_display = ["prefix", "member"]
    list_select_related = ["member"]
    search_fields = ["prefix", "member__name"]
    formfield_overrides = TICK_BOXES

    def get_readonly_fields(self, request: HttpRequest, obj: Prefix | None = None) -> list[str]:
        if obj is None:
            return []
        if obj.member is None:
            return ["prefix"]
        # A prefix that is held changes hands only by a transfer, which takes its DOIs along.
        return ["prefix", "member"]

    def links(self, request: HttpRequest, row: Prefix) -> list[tuple[str, str]]:
        if row.member and staff_of(request).has_perm("handles.change_handle"):
            return [("Transfer…", f"{reverse('admin:transfer')}?prefix={row}")]
        return []


@admin.register(PrefixRequest)
class PrefixRequestAdmin(ReadOnly):
    """Members' requests for a prefix, with tools to approve or decline one."""

    list_display = ["member", "reason", "created_at", "state", "prefix"]
    list_select_related = ["member", "prefix"]
    list_filter = ["state"]
    tools = [
        Tool(
            "approve",
            "Approve",
            "{0.member} is told by mail, and can use the prefix at once.",
            _approve,
            GrantForm,
            _is_open,
        ),
        Tool("decline", "Decline", "{0.member} is told by mail.", _decline, DeclineForm, _is_open),
    ]
