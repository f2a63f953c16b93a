"""Signing in and out, and choosing a password."""

from typing import Any

import django_otp
from django.contrib import messages
from django.contrib.auth import views
from django.contrib.auth.forms import PasswordResetForm
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse, reverse_lazy

from deposits.mail import invitations
from ra.members.addresses import client_network
from ra.members.login_throttle import Attempts
from ra.members.models import Account
from ra.staff import second_factor
from ra.web.forms import Form, Text


class ResetForm(Form, PasswordResetForm):
    """Django's reset form, which here takes a login or an address, and mails through the outbox."""

    email = None  # type: ignore[assignment]
    who = Text(label="Your login or mail address", max_length=254)

    def clean(self) -> None:
        # Django's `save` passes the value under this name to `get_users`.
        self.cleaned_data["email"] = self.cleaned_data.get("who")

    def get_users(self, email: str) -> QuerySet[Account]:
        """Return the active accounts with this login or address.

        Unlike Django, this includes accounts with no password, whose invitation may have expired.
        """
        accounts = Account.objects.filter(Q(username=email) | Q(email__iexact=email))
        return accounts.filter(is_active=True).exclude(email="")

    def send_mail(
        self,
        subject_template_name: str,
        email_template_name: str,
        context: dict[str, Any],
        *args: Any,
        **kwargs: Any,
    ) -> None:
        path = reverse("portal:choose-password", args=[context["uid"], context["token"]])
        invitations.reset(context["user"], path)


class SignIn(views.LoginView):
    """Django's login page, in the portal's words."""

    template_name = "portal/sign_in.html"

    def get_form(self, form_class: Any = None) -> Any:
        form = _without_colons(super().get_form(form_class))
        form.fields["username"].label = "Login"
        form.error_messages = {"invalid_login": "Wrong login or password; check both."}
        return form


class ChoosePassword(views.PasswordResetConfirmView):
    """The page behind a mailed link. Whoever has a second factor must also give a code."""

    template_name = "portal/choose_password.html"
    post_reset_login = True
    success_url = reverse_lazy("portal:home")

    def get_user(self, uidb64: str) -> Any:
        account = super().get_user(uidb64)
        return account if account and account.is_active else None

    def get_form(self, form_class: Any = None) -> Any:
        form = _without_colons(super().get_form(form_class))
        if form.user and django_otp.user_has_device(form.user):
            form.fields["code"] = second_factor.CodeOrRecoveryForm().fields["code"]
        return form

    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        if "code" not in form.fields:
            return super().form_valid(form)
        device = second_factor.locked_device(form.user)
        if device is None or not second_factor.check_code(form, device):
            return self.form_invalid(form)
        response = super().form_valid(form)
        django_otp.login(self.request, device)
        return response


class ChangePassword(views.PasswordChangeView):
    """Django's page on which someone who is signed in changes their password."""

    template_name = "portal/change_password.html"
    success_url = reverse_lazy("portal:home")

    def get_form(self, form_class: Any = None) -> Any:
        return _without_colons(super().get_form(form_class))

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, "Your password is changed.")
        return super().form_valid(form)


class ResetPassword(views.PasswordResetView):
    """Mails a link to choose a password. The answer does not tell whether the account exists."""

    form_class = ResetForm
    template_name = "portal/reset.html"
    success_url = reverse_lazy("portal:sign-in")

    def form_valid(self, form: Any) -> HttpResponse:
        # Each request counts as a failed login does, so that nobody can flood a mailbox from here.
        who = form.cleaned_data["who"].lower()
        attempts = Attempts(f"reset {who}", client_network(self.request.META))
        if wait := attempts.seconds_to_wait():
            form.add_error(None, f"You have asked too often; wait {wait} s.")
            return self.form_invalid(form)
        attempts.failed()
        messages.info(self.request, "If there is such an account, a link is on its way by mail.")
        return super().form_valid(form)


def reset(request: HttpRequest) -> HttpResponseBase:
    """Serve the page that asks for a password link."""
    return ResetPassword.as_view()(request)


def _without_colons(form: Any) -> Any:
    form.label_suffix = ""
    return form
