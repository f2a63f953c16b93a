"""What the formats and the page say about a party: a person or an organisation with a DOI."""

from schemas.dictionary import Dictionary
from schemas.model.conversions.kernel_to_work import role_of_term
from schemas.model.kernel import Party
from schemas.model.work import Date, Work


def life_events(work: Work) -> list[tuple[str, str]]:
    """Return a party's dates as a label and a text, such as `Born` and `about 1931-05-02`."""
    return [(date.kind.capitalize(), _in_words(date)) for date in work.dates]


def roles_of(party: Party) -> list[str]:
    """Return what a party is known for, in words."""
    words = {"Author": "author", "Creator": "creator", "CorporateCreator": "corporate creator"}
    return [words.get(role) or role_of_term(role).replace("-", " ") for role in party.roles]


def summary_of(work: Work) -> str:
    """Return a party's dates and territories as sentences, for a format with no place for them."""
    sentences = [f"{label} {text}." for label, text in life_events(work)]
    if work.places:
        sentences.append(f"Territory: {', '.join(place.name for place in work.places)}.")
    return " ".join(sentences)


def schema_org_type(party: Party, dictionary: Dictionary) -> str:
    """Return the party's type in schema.org, where an organisation's role may narrow it."""
    if party.structural_type == "Organization":
        for role in party.roles:
            if narrower := dictionary.mapped("associatedPartyRole", role, "schema"):
                return narrower
    return dictionary.mapped("partyStructuralType", party.structural_type, "schema")


def _in_words(date: Date) -> str:
    return f"{date.note} {date.value}".strip()
