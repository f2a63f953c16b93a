"""Creates members, and gives them prefixes."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.crypto import get_random_string

from ra.members.models import Account, Member, Prefix, PrefixBlock

_PASSWORD_LENGTH = 20


def check_login(login: str) -> None:
    """Raise ValidationError unless a new account could have this login."""
    stored = Account._meta.get_field("username").clean(login, None)
    if Account.objects.filter(username__iexact=stored).exists():
        raise ValidationError("This login is taken; choose another.")


def new_password() -> str:
    """Return a random password of letters and digits."""
    return get_random_string(_PASSWORD_LENGTH)


@transaction.atomic
def add_member(
    name: str, login: str, email: str, prefixes: Sequence[str], password: str | None
) -> Account:
    """Create a member with its prefixes and one account, or raise ValidationError and none.

    With no password, the account cannot sign in until it has chosen one.
    """
    member = Member(name=name.strip(), email=email.strip())
    _save(member, {"name": f'The name "{name}"', "email": f'The address "{email}"'})
    for text in dict.fromkeys(prefix.strip() for prefix in prefixes):
        grant_prefix(member, text)
    account = Account(username=login, email=member.email, member=member)
    account.set_password(password)
    _save(account, {"username": f'The login "{login}"'})
    return account


@transaction.atomic
def grant_prefix(member: Member, text: str | None = None) -> Prefix:
    """Give the member this prefix, or else the next free one. Raises ValidationError."""
    if text is None:
        text = _next_free_prefix()
    prefix = Prefix.objects.select_for_update().filter(prefix=text).first() or Prefix(prefix=text)
    if prefix.member is not None:
        raise ValidationError(f"The prefix {text} is held by {prefix.member}; choose another.")
    prefix.member = member
    _save(prefix, {"prefix": f'The prefix "{text}"'})
    return prefix


def _next_free_prefix() -> str:
    # The lock makes two approvals at once take one prefix each.
    blocks = list(PrefixBlock.objects.select_for_update())
    held = set(Prefix.objects.exclude(member=None).values_list("prefix", flat=True))
    for block in blocks:
        for number in range(block.first, block.last + 1):
            if f"10.{number}" not in held:
                return f"10.{number}"
    raise ValidationError("No prefix is free; add a prefix block.")


def _save(instance: models.Model, subjects: dict[str, str]) -> None:
    """Validate and save a row. `subjects` gives the words by which an error names each field."""
    try:
        instance.full_clean()
    except ValidationError as error:
        raise ValidationError(
            [
                f"{subjects.get(field, field)} cannot be used. {' '.join(messages)}"
                for field, messages in error.message_dict.items()
            ]
        ) from None
    instance.save()
