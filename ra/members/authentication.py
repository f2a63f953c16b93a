"""Checks a login with its password or API key, for every route and form."""

import base64
import binascii
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac
from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request

from ra.members.addresses import client_network
from ra.members.login_throttle import Attempts
from ra.members.models import Account, ApiKey, Member, Role
from ra.web import contact
from ra.web.api import ProblemError

_CHALLENGE = {"WWW-Authenticate": 'Basic realm="doi-ra", charset="UTF-8"'}
# As in 300:0.NA/10.5555.
_HANDLE_LOGIN = re.compile(r"\d+:0\.NA/([\da-z.]+)", re.IGNORECASE | re.ASCII)
_MOST_REMEMBERED = 10_000
# Keyed digests of the passwords that were right. Checking one against its stored hash costs 0.3 s.
_right_passwords: set[bytes] = set()


class KeyRequiredError(ProblemError):
    """The password is right, but the account needs a second factor, which the API cannot take."""

    def __init__(self) -> None:
        message = (
            "This account needs a second factor, so its password is not enough; use an API key."
        )
        super().__init__(403, "key-required", message)


@dataclass(frozen=True)
class Caller:
    """The account that a request has signed in as, and how it did so."""

    account: Account
    # Set when an API key may change only the DOIs under this prefix.
    only_prefix: str = ""
    by_key: bool = False

    def acts_as_staff(self) -> bool:
        """Return whether the caller has staff's rights.

        HTTP Basic has no place for a second factor, so an account that needs one must use a key.
        """
        return self.account.is_staff and (self.by_key or not self.account.needs_second_factor)

    def member(self) -> Member:
        """Return the account's member. Raises ProblemError (403) if it has none."""
        if self.account.member is None:
            message = "This account belongs to no member; use a member's account."
            raise ProblemError(403, "no-member", message)
        return self.account.member

    def require(self, role: Role) -> None:
        """Raise ProblemError (403) unless the account has this role or a higher one."""
        if not self.account.has_role(role):
            message = (
                f"This needs a {role}'s account, and {self.account} is a {self.account.role}'s. "
                "A manager of your membership can change that, under Colleagues in the portal."
            )
            raise ProblemError(403, "role", message)

    def active_member(self) -> Member:
        """Return the member, for a change. Raises ProblemError (403) if it may make none.

        Every way of changing a DOI asks this, so here a viewer is refused on all of them.
        """
        member = self.unsuspended_member()
        self.require(Role.DEPOSITOR)
        return member

    def unsuspended_member(self) -> Member:
        """Return the member. Raises ProblemError (403) if it is suspended."""
        member = self.member()
        if member.suspended:
            message = (
                f"{member} is suspended and cannot deposit; contact the agency {contact.where()}."
            )
            raise ProblemError(403, "suspended", message)
        return member


def sign_in(request: HttpRequest, login: str, *secrets: str) -> Caller:
    """Return the caller with this login and password or key, or raise ProblemError (401, 403, 429).

    `secrets` are the ways in which one password or key can be read, the likeliest first.
    """
    if any("\0" in text for text in (login, *secrets)):
        raise _wrong_login()  # PostgreSQL cannot even look for this character.
    if prefix := _HANDLE_LOGIN.fullmatch(unquote(login)):
        login = _prefix_login(prefix[1], secrets[0])
    elif "/" in login:
        login = _personal_login(login)
    if secrets[0].startswith(ApiKey.MARK) and (caller := _by_key(login, secrets[0])):
        return caller
    account = _by_password(request, login, *secrets)
    if account is None:
        raise _wrong_login()
    if account.needs_second_factor:
        raise KeyRequiredError
    return Caller(account)


def _wrong_login() -> ProblemError:
    return ProblemError(401, "bad-login", "Wrong login or password; check both.", _CHALLENGE)


def _prefix_login(prefix: str, secret: str) -> str:
    """Return the login for a Handle client, which signs in as the handle of a prefix.

    Of the accounts of that prefix's holder, it is the one with this API key, or else the oldest.
    """
    accounts = Account.objects.filter(member__prefixes__prefix=prefix, is_active=True)
    accounts = accounts.order_by("pk")
    account = accounts.filter(api_keys__digest=ApiKey.digest_of(secret)).first() or accounts.first()
    return account.username if account else f"0.NA/{prefix}"


def _personal_login(login: str) -> str:
    """Return the login that Crossref's `user/role` stands for.

    It is the user's own account, found by login, or by mail address among the accounts of the
    role's member. If there is none, it is the role's account.
    """
    user, _, role = login.rpartition("/")
    logins = Account.objects.filter(is_active=True).values_list("username", flat=True)
    by_address = logins.filter(email=user, member__accounts__username=role)
    return (
        logins.filter(username=user).first()
        or by_address.filter(username=role).first()
        or by_address.first()
        or role
    )


def basic_credentials(request: HttpRequest) -> tuple[str, str] | None:
    """Return the login and the secret in the request's HTTP Basic header, if it has one."""
    scheme, _, encoded = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "basic":
        return None
    try:
        raw = base64.b64decode(encoded)
    except (binascii.Error, ValueError):
        return None
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        text = raw.decode("latin-1")
    login, colon, secret = text.partition(":")
    return (login, secret) if colon else None


def basic_caller(request: HttpRequest) -> Caller:
    """Return the caller that HTTP Basic names. Raises ProblemError as `sign_in` does."""
    if credentials := basic_credentials(request):
        return sign_in(request, *credentials)
    message = "Send your login and password, or an API key, by HTTP Basic (curl -u login:password)."
    raise ProblemError(401, "no-login", message, _CHALLENGE)


class Basic(BaseAuthentication):
    """Requires HTTP Basic, and leaves the Caller in `request.auth`."""

    def authenticate(self, request: Request) -> tuple[Account, Caller]:
        caller = basic_caller(request)
        return caller.account, caller


class SlowedBackend(ModelBackend):
    """Django's backend for the sign-in forms, with the API's throttle. It takes no API keys.

    Stored sessions hold this class's path, so it cannot move or be renamed.
    """

    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **kwargs: Any,
    ) -> Account | None:
        if username is None or password is None:
            return None
        try:
            return _by_password(request or HttpRequest(), username, password)
        except ProblemError as error:
            raise ValidationError(error.message, error.code) from None


def _by_key(login: str, secret: str) -> Caller | None:
    """Return the caller if this is a valid API key of the login, and note the day of its use."""
    key = (
        ApiKey.objects.select_related("account__member", "prefix")
        .filter(digest=ApiKey.digest_of(secret), revoked_at=None, account__is_active=True)
        .filter(account__username=login)
        .first()
    )
    if key is None:
        return None
    if key.last_used_on != (today := timezone.localdate()):
        ApiKey.objects.filter(pk=key.pk).update(last_used_on=today)
    return Caller(key.account, key.prefix.prefix if key.prefix else "", by_key=True)


def _by_password(request: HttpRequest, login: str, *passwords: str) -> Account | None:
    """Return the account if a password is right. Raises ProblemError (429) after many failures."""
    # Every spelling of a login shares one count of failures.
    login = Account._meta.get_field("username").to_python(login)
    attempts = Attempts(login, client_network(request.META))
    if wait := attempts.seconds_to_wait():
        message = f"Too many failed logins from your address; wait {wait} s, or use an API key."
        raise ProblemError(429, "slowed", message, {"Retry-After": str(wait)})
    account = (
        Account.objects.select_related("member").filter(username=login, is_active=True).first()
    )
    if account is None:
        # Hash the password anyway, so that the time taken does not show which logins exist.
        Account().set_password(passwords[0])
    elif _password_matches(account, passwords):
        attempts.succeeded()
        return account
    attempts.failed()
    return None


def _password_matches(account: Account, passwords: Sequence[str]) -> bool:
    """Return whether one of these is the account's password, and remember it if so."""
    # The stored hash is in the digest, so a changed password takes effect at once.
    digests = {
        password: salted_hmac(account.password, password, algorithm="sha256").digest()
        for password in passwords
    }
    if not _right_passwords.isdisjoint(digests.values()):
        return True
    for password, digest in digests.items():
        if account.check_password(password):
            if len(_right_passwords) >= _MOST_REMEMBERED:
                _right_passwords.clear()
            _right_passwords.add(digest)
            return True
    return False
