"""Which profiles a DOI is in, and what they ask of it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db.models import prefetch_related_objects

from ra.db import locks
from ra.db.locks import Lock
from ra.handles.models import PrefixRecord
from ra.handles.profiles.models import BASE, Profile, ProfileSchema, number_in
from ra.web import contact
from schemas.faults import Fault, join_words, quoted
from schemas.model.description import Description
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

# The numbers of the profiles that each profile directly belongs to.
Nesting = Mapping[int, list[int]]


def nesting() -> Nesting:
    """Return the parents of each profile that has any."""
    parents = defaultdict(list)
    for child, parent in Profile.parents.through.objects.values_list("from_profile", "to_profile"):
        parents[child].append(parent)
    return parents


def with_ancestors(numbers: Iterable[int], parents: Nesting) -> list[int]:
    """Return these profiles' numbers, and then those of all that they belong to, once each."""
    found = list(dict.fromkeys(numbers))
    for number in found:
        found += [parent for parent in parents.get(number, ()) if parent not in found]
    return found


def check_nesting(child: int, parents: Iterable[int]) -> None:
    """Raise ValidationError if these parents would make a profile belong to itself.

    Call it inside the transaction that changes the nesting.
    """
    locks.lock_for_transaction(Lock.PROFILE_NESTING)
    if child in with_ancestors(parents, nesting()):
        raise ValidationError("A profile cannot belong to itself, directly or through others.")


def refuse_cycles(
    instance: Profile, action: str, reverse: bool, pk_set: set[int], **_: Any
) -> None:
    """Check the nesting whenever parents are added, in the admin or not. It receives `m2m_changed`."""
    if action != "pre_add":
        return
    for other in pk_set:
        if reverse:
            check_nesting(other, [instance.pk])
        else:
            check_nesting(instance.pk, [other])


def by_prefix(prefixes: Collection[str]) -> dict[str, list[int]]:
    """Return the numbers of the profiles that staff have set on each of these prefixes."""
    joined = PrefixRecord.profiles.through.objects.filter(prefixrecord__prefix__prefix__in=prefixes)
    rows = joined.order_by("profile").values_list("prefixrecord__prefix__prefix", "profile")
    found = defaultdict(list)
    for prefix, number in rows:
        found[prefix].append(number)
    return found


def numbers_of(keys: Iterable[str]) -> list[int]:
    """Return the numbers of the profiles that these DOI names stand for."""
    return [number for key in keys if (number := number_in(key, Profile.PREFIX)) is not None]


@dataclass(frozen=True)
class ProfileRules:
    """The profiles as they are stored, for judging a chunk of records without the database."""

    profiles: Mapping[int, Profile]
    parents: Nesting
    of_prefix: Mapping[str, list[int]]
    # Whether any profile is restricted, requires an element or has a schema. If not, little needs checking.
    demanding: bool
    # The namespace of each profile that has a schema.
    namespaces: Mapping[int, str] = field(default_factory=dict)

    @classmethod
    def load(cls, prefixes: Collection[str]) -> Self:
        """Read the rules that apply to DOIs under these prefixes."""
        profiles = {profile.pk: profile for profile in Profile.objects.all()}
        namespaces = dict(ProfileSchema.objects.values_list("profile", "namespace"))
        if not namespaces and not any(
            profile.restricted or profile.required_elements for profile in profiles.values()
        ):
            return cls(profiles, {}, {}, False)
        for profile in profiles.values():
            if profile.restricted:
                prefetch_related_objects([profile], "members")
        return cls(profiles, nesting(), by_prefix(prefixes), True, namespaces)

    def fault(
        self,
        name: str,
        owner_id: int,
        keys: Iterable[str],
        joining: Collection[str],
        kernel: Kernel | Description,
    ) -> Fault | None:
        """Return the first rule that a DOI breaks, or None.

        `keys` are the profiles that its record names, and `joining` those that it was not in before.
        The kernel of a description is derived only if a profile requires an element.
        """
        for key in joining:
            if number_in(key, Profile.PREFIX) not in self.profiles:
                return Fault(
                    "unknown-profile",
                    f"There is no profile {key.lower()}; see /profiles/ for the list.",
                )
        if not self.demanding:
            return None
        for profile in self._with_ancestors(numbers_of(joining)):
            if not _is_open_to(profile, owner_id):
                return Fault(
                    "closed-profile",
                    f"The profile {profile} is not open to you; ask the agency {contact.where()}.",
                )
        numbers = [*numbers_of(keys), *self.of_prefix.get(prefix_of(name), ()), BASE]
        profiles = self._with_ancestors(numbers)
        for profile in profiles:
            if missing := _missing_elements(profile, kernel):
                return Fault(
                    "profile-rule",
                    f"The profile {profile} requires {join_words(missing, 'and')}; add that.",
                )
        if self.namespaces and isinstance(kernel, Description):
            return self._own_element_fault(profiles, kernel)
        return None

    def _own_element_fault(self, profiles: list[Profile], description: Description) -> Fault | None:
        """Return a fault if a record lacks its profile's element, or has another profile's."""
        carried = {element.namespace for element in description.parts.profile_elements or ()}
        for number, namespace in self.namespaces.items():
            profile = self.profiles[number]
            if profile not in profiles and namespace in carried:
                message = (
                    f"The element in the namespace {quoted(namespace)} is for the profile "
                    f"{profile}; add <profile>{profile.doi}</profile>, or remove the element."
                )
                return Fault("profile-rule", message)
            if profile in profiles and profile.requires_own_element and namespace not in carried:
                message = (
                    f"The profile {profile} requires an element in the namespace "
                    f"{quoted(namespace)}; add one that follows /profiles/{number}/schema.xsd."
                )
                return Fault("profile-rule", message)
        return None

    def _with_ancestors(self, numbers: list[int]) -> list[Profile]:
        return [self.profiles[number] for number in with_ancestors(numbers, self.parents)]


def _is_open_to(profile: Profile, member_id: int) -> bool:
    return not profile.restricted or any(member.pk == member_id for member in profile.members.all())


def _missing_elements(profile: Profile, metadata: Kernel | Description) -> list[str]:
    """Return the tags of the elements that the profile requires and the kernel lacks."""
    if not profile.required_elements:
        return []
    kernel = metadata.kernel if isinstance(metadata, Description) else metadata
    return [
        f"<{element}>"
        for element in profile.required_elements
        if not getattr(kernel, REQUIRABLE[element], None)
    ]
