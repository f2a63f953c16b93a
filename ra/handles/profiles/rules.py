"""Which profiles a DOI is in, and what they ask of it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db.models import prefetch_related_objects

from ra.db import locks
from ra.db.locks import Lock
from ra.handles.models import PrefixRecord
from ra.handles.profiles.models import BASE, Profile, number_in
from schemas.faults import Fault, join_words
from schemas.model.kernel import Kernel
from schemas.names import prefix_of

# The kernel's optional elements, which a profile may require, and the fields that hold them.
REQUIRABLE = {
    "identifier": "identifiers",
    "linkedCreation": "links",
    "language": "language",
    "languageOfReferentContent": "content_language",
    "creationDate": "date",
    "creationPlace": "places",
    "dateOfBirthOrFormation": "began",
    "associatedTerritory": "territories",
    "linkedParty": "links",
}

Nesting = Mapping[int, list[int]]


def nesting() -> Nesting:
    parents = defaultdict(list)
    for child, parent in Profile.parents.through.objects.values_list("from_profile", "to_profile"):
        parents[child].append(parent)
    return parents


def with_ancestors(numbers: Iterable[int], parents: Nesting) -> list[int]:
    found = list(dict.fromkeys(numbers))
    for number in found:
        found += [parent for parent in parents.get(number, ()) if parent not in found]
    return found


def check_nesting(child: int, parents: Iterable[int]) -> None:
    """Call inside the transaction that changes the nesting."""
    locks.lock_for_transaction(Lock.PROFILE_NESTING)
    if child in with_ancestors(parents, nesting()):
        raise ValidationError("A profile cannot belong to itself, directly or through others.")


def refuse_cycles(
    instance: Profile, action: str, reverse: bool, pk_set: set[int], **_: Any
) -> None:
    if action == "pre_add":
        for other in pk_set:
            check_nesting(*((other, [instance.pk]) if reverse else (instance.pk, [other])))


def by_prefix(prefixes: Collection[str]) -> dict[str, list[int]]:
    joined = PrefixRecord.profiles.through.objects.filter(prefixrecord__prefix__prefix__in=prefixes)
    found = defaultdict(list)
    for prefix, number in joined.order_by("profile").values_list(
        "prefixrecord__prefix__prefix", "profile"
    ):
        found[prefix].append(number)
    return found


def numbers_of(keys: Iterable[str]) -> list[int]:
    return [number for key in keys if (number := number_in(key, Profile.PREFIX)) is not None]


@dataclass(frozen=True)
class ProfileRules:
    """The profiles as they stand, for judging a chunk of records without the database."""

    profiles: Mapping[int, Profile]
    parents: Nesting
    of_prefix: Mapping[str, list[int]]
    demanding: bool

    @classmethod
    def load(cls, prefixes: Collection[str]) -> Self:
        profiles = {profile.pk: profile for profile in Profile.objects.all()}
        if not any(p.restricted or p.required_elements for p in profiles.values()):
            return cls(profiles, {}, {}, False)
        for profile in profiles.values():
            if profile.restricted:
                prefetch_related_objects([profile], "members")
        return cls(profiles, nesting(), by_prefix(prefixes), True)

    def fault(
        self,
        name: str,
        owner_id: int,
        keys: Iterable[str],
        joining: Collection[str],
        kernel: Kernel,
    ) -> Fault | None:
        for key in joining:
            if number_in(key, Profile.PREFIX) not in self.profiles:
                return Fault(
                    "unknown-profile",
                    f"There is no profile {key.lower()}; see /profiles/ for the list.",
                )
        if not self.demanding:
            return None
        for profile in self._including(numbers_of(joining)):
            if profile.restricted and all(
                member.pk != owner_id for member in profile.members.all()
            ):
                return Fault(
                    "closed-profile", f"The profile {profile} is not open to you; ask the agency."
                )
        for profile in self._including(
            [*numbers_of(keys), *self.of_prefix.get(prefix_of(name), ()), BASE]
        ):
            if missing := [
                f"<{e}>"
                for e in profile.required_elements
                if not getattr(kernel, REQUIRABLE[e], None)
            ]:
                return Fault(
                    "profile-rule",
                    f"The profile {profile} requires {join_words(missing, 'and')}; add that.",
                )
        return None

    def _including(self, numbers: list[int]) -> list[Profile]:
        return [self.profiles[number] for number in with_ancestors(numbers, self.parents)]
