"""Applications for membership in the admin."""

from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest

from deposits.admin.members import GrantForm
from deposits.mail import invitations, outbox
from ra.members import enrolment
from ra.members.models import Account, Application, Member
from ra.staff.base import ReadOnly, Tool
from ra.web.forms import Form, Lines, Text


class ApprovalForm(GrantForm):
    """The new member's name, first login and prefix."""

    name = Text(label="Member's name", max_length=255)
    login = Text(label="First login", validators=[enrolment.check_login])

    field_order = ["name", "login", "prefix"]


class RefusalForm(Form):
    """The reason for declining an application, if the applicant is to be told."""

    answer = Lines(
        label="Reason",
        required=False,
        max_length=2_000,
        help_text="It is mailed to the applicant. Leave it empty to mail nothing.",
    )


def _approve(staff: Account, application: Application, name: str, login: str, prefix: str) -> str:
    account = enrolment.add_member(name, login, application.email, (), password=None)
    member = Member.objects.get(accounts=account)
    granted = enrolment.grant_prefix(member, prefix or None)
    invitations.welcome(account, granted)
    application.member = member
    application.state = Application.State.APPROVED
    application.save()
    return f"Made the member {member}, with the login {account} and the prefix {granted}, and mailed it."


def _decline(staff: Account, application: Application, answer: str) -> str:
    application.state = Application.State.DECLINED
    application.answer = answer
    application.save()
    if not answer:
        return "Declined, and mailed nobody."
    subject = "Your application for membership"
    outbox.enqueue_template(application.email, subject, "application_declined", answer=answer)
    return "Declined, and mailed the applicant."


def _is_open(application: Application) -> bool:
    return application.state == Application.State.OPEN


@admin.register(Application)
class ApplicationAdmin(ReadOnly):
    """Applications, with tools to approve or decline one, and an action to discard many."""

    list_display = ["name", "contact", "email", "created_at", "state"]
    list_filter = ["state"]
    search_fields = ["name", "contact", "email"]
    actions = ["discard"]
    tools = [
        Tool(
            "approve",
            "Approve",
            "This makes the member, its first login and its prefix, and mails {0.email} a link to "
            "choose a password.",
            _approve,
            ApprovalForm,
            _is_open,
            initial=lambda application: {"name": application.name, "login": application.email},
        ),
        Tool(
            "decline",
            "Decline",
            "Nobody has checked that {0.email} belongs to the applicant.",
            _decline,
            RefusalForm,
            _is_open,
        ),
    ]

    def get_fields(self, request: HttpRequest, obj: Application | None = None) -> list[Any]:
        fields = ["name", "website", "contact", "email", "plans", "created_at", "state"]
        if obj is None or _is_open(obj):
            return [*fields, "similar_members"]
        return [*fields, "member" if obj.member else "answer"]

    @admin.display(description="members with this name or address")
    def similar_members(self, application: Application) -> str:
        """Tell staff what the applicant is never told."""
        same = Q(name__iexact=application.name) | Q(email__iexact=application.email)
        same |= Q(accounts__email__iexact=application.email)
        return ", ".join(map(str, Member.objects.filter(same).distinct())) or "None"

    @admin.action(
        description="Delete selected applications, and mail nobody", permissions=["manage"]
    )
    def discard(self, request: HttpRequest, applications: QuerySet[Application]) -> None:
        """Delete those of the applications that were not approved, and log each."""
        unwanted = applications.filter(member=None)
        self.log_deletions(request, unwanted)
        count, _ = unwanted.delete()
        self.message_user(request, f"Deleted {count:,}. Approved applications are kept.")
