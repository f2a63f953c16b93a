"""Taking on a member."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.crypto import get_random_string

from ra.members.models import Account, Member, Prefix


def new_password() -> str:
    return get_random_string(20)


@transaction.atomic
def add_member(
    name: str, login: str, email: str, prefixes: Sequence[str], password: str
) -> Account:
    """Create a member with its prefixes and one account, or raise ValidationError and none."""
    member = Member(name=name.strip(), email=email.strip())
    _save(member, {"name": f'The name "{name}"', "email": f'The address "{email}"'})
    for text in dict.fromkeys(prefix.strip() for prefix in prefixes):
        prefix = Prefix.objects.select_for_update().filter(prefix=text).first() or Prefix(
            prefix=text
        )
        if prefix.member is not None:
            raise ValidationError(f"The prefix {text} is held by {prefix.member}; choose another.")
        prefix.member = member
        _save(prefix, {"prefix": f'The prefix "{text}"'})
    account = Account(username=login, email=member.email, member=member)
    account.set_password(password)
    _save(account, {"username": f'The login "{login}"'})
    return account


def _save(instance: models.Model, subjects: dict[str, str]) -> None:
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
