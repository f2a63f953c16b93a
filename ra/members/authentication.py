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
from ra.members.models import Account, ApiKey, Member
from ra.web.api import ProblemError

_CHALLENGE = {"WWW-Authenticate": 'Basic realm="doi-ra", charset="UTF-8"'}
_HANDLE_LOGIN = re.compile(r"\d+:0\.NA/([\d.]+)", re.I)
_REMEMBERED = 10_000
# Keyed digests of the passwords that were right. Checking one properly costs 0.3 s.
_verified: set[bytes] = set()


class KeyRequiredError(ProblemError):
    """The password is right, but its account needs a code, for which the API has no place."""

    def __init__(self) -> None:
        message = (
            "This account needs a second factor, so its password is not enough; use an API key."
        )
        super().__init__(403, "key-required", message)


@dataclass(frozen=True)
class Caller:
    account: Account
    # Set when an API key may change only the DOIs under this prefix.
    only_prefix: str = ""
    by_key: bool = False

    def acts_as_staff(self) -> bool:
        """HTTP Basic has no place for a code, so where one is needed a password is not enough."""
        return self.account.is_staff and (self.by_key or not self.account.needs_second_factor)

    def member(self) -> Member:
        if self.account.member is None:
            message = "This account belongs to no member; use a member's account."
            raise ProblemError(403, "no-member", message)
        return self.account.member

    def active_member(self) -> Member:
        """The member, for a request that would change something."""
        member = self.member()
        if member.suspended:
            message = f"{member} is suspended and cannot deposit; contact the agency."
            raise ProblemError(403, "suspended", message)
        return member


def sign_in(request: HttpRequest, login: str, *secrets: str) -> Caller:
    """Raises ProblemError, with 401, 403 or 429. `secrets` are readings of one password or key."""
    if "\0" not in "".join((login, *secrets)):
        if prefix := _HANDLE_LOGIN.fullmatch(unquote(login)):
            login = _prefix_login(prefix[1], secrets[0])
        elif "/" in login:
            login = _personal_login(login)
        if secrets[0].startswith(ApiKey.MARK) and (caller := _by_key(login, secrets[0])):
            return caller
        if account := _by_password(request, login, *secrets):
            if account.is_staff and account.needs_second_factor:
                raise KeyRequiredError
            return Caller(account)
    raise ProblemError(401, "bad-login", "Wrong login or password; check both.", _CHALLENGE)


def _prefix_login(prefix: str, secret: str) -> str:
    """Handle clients sign in as a handle. The prefix's stands for its holder's accounts."""
    accounts = Account.objects.filter(member__prefixes__prefix=prefix, is_active=True).order_by(
        "pk"
    )
    account = accounts.filter(api_keys__digest=ApiKey.digest_of(secret)).first() or accounts.first()
    return account.username if account else f"0.NA/{prefix}"


def _personal_login(login: str) -> str:
    """Crossref's `user/role`: the user's own account, by login or address, or else the role's."""
    user, _, role = login.rpartition("/")
    accounts = Account.objects.filter(is_active=True).values_list("username", flat=True)
    colleagues = accounts.filter(email=user, member__accounts__username=role)
    own = accounts.filter(username=user).first() or colleagues.filter(username=role).first()
    return own or colleagues.first() or role


def basic_credentials(request: HttpRequest) -> tuple[str, str] | None:
    scheme, _, encoded = request.headers.get("Authorization", "").partition(" ")
    try:
        raw = base64.b64decode(encoded) if scheme.lower() == "basic" else b""
    except (binascii.Error, ValueError):
        return None
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        text = raw.decode("latin-1")
    login, colon, secret = text.partition(":")
    return (login, secret) if colon else None


def basic_caller(request: HttpRequest) -> Caller:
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
    """Gives the sign-in forms the same slowing as the API. They take no API keys."""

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
        # Takes as long, so that timing does not reveal logins.
        Account().set_password(passwords[0])
    elif _is_right(account, passwords):
        attempts.succeeded()
        return account
    attempts.failed()
    return None


def _is_right(account: Account, passwords: Sequence[str]) -> bool:
    # The stored hash is in the digest, so a changed password takes effect at once.
    digests = {p: salted_hmac(account.password, p, algorithm="sha256").digest() for p in passwords}
    if not _verified.isdisjoint(digests.values()):
        return True
    right = next(filter(account.check_password, digests), None)
    if right is not None:
        if len(_verified) >= _REMEMBERED:
            _verified.clear()
        _verified.add(digests[right])
    return right is not None
