"""Who had which part in a work, by the data dictionary's roles: its director, its performers."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from schemas.dictionary import Dictionary
from schemas.model.conversions.kernel_to_work import role_of_term
from schemas.model.people import Contributor
from schemas.model.work import Work
from schemas.names import as_typed

# A work with no author is known by those who have the first of these roles that anybody has.
_LEADING_ROLES = {
    "SoundRecording": ("Performer", "Composer", "Producer"),
    "MovingImage": ("Director", "Producer", "Screenwriter"),
}
_USUAL_LEADING_ROLES = ("Composer", "Director", "Lyricist", "Performer")
# The editor of a film or a score does not stand for its author, as that of a book does.
_MUSIC_AND_FILM = ("SoundRecording", "MovingImage", "MusicalComposition", "Score")
# Matching takes these for authors, but they are shown under their own names.
_CREATIVE_ROLES = frozenset({"composer", "director", "performer", "conductor", "narrator"})


def named_authors(cited: Sequence[Contributor]) -> list[Contributor]:
    """Return those of the people by whom a work is cited who are authors in the plain sense."""
    return [person for person in cited if not _CREATIVE_ROLES.issuperset(person.roles)]


def is_music_or_film(work: Work, dictionary: Dictionary) -> bool:
    """Return whether the work is known by its leading creators even if it has editors."""
    return any(dictionary.is_a("creationType", work.type, kind) for kind in _MUSIC_AND_FILM)


def leading_creators(work: Work, dictionary: Dictionary) -> list[Contributor]:
    """Return those who stand for the authors of a work that has none, such as a film's director."""
    roles: Sequence[str] = _USUAL_LEADING_ROLES
    for creation_type, own_roles in _LEADING_ROLES.items():
        if dictionary.is_a("creationType", work.type, creation_type):
            roles = own_roles
    for role in roles:
        wanted = {role_of_term(term) for term in dictionary.with_narrower("agentRole", role)}
        found = [p for p in work.contributors if p.sort_name and not wanted.isdisjoint(p.roles)]
        if found:
            return found
    return []


def roles_in(vocabulary: str, person: Contributor, dictionary: Dictionary) -> Iterator[str]:
    """Yield another vocabulary's name for each of a person's roles that the dictionary has."""
    terms = _terms_by_role(dictionary)
    for role in person.roles:
        if role in terms and (name := dictionary.mapped("agentRole", terms[role], vocabulary)):
            yield name


def doi_of(person: Contributor) -> str:
    """Return the DOI name of a contributor that is a registered party, or an empty string."""
    for identifier in person.identifiers:
        if identifier.scheme in ("DOI", "EIDRPartyID"):
            return as_typed(identifier.value)
    return ""


@lru_cache(maxsize=2)
def _terms_by_role(dictionary: Dictionary) -> dict[str, str]:
    return {role_of_term(term): term for term in dictionary.lists["agentRole"].terms}
