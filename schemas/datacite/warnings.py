"""The warnings that both readers give about a record that still registers."""

from schemas.datacite.schema import Properties
from schemas.validation import identifiers

NO_TITLE = "Every title is empty, so the DOI stands in for one; add the work's title."


def has_no_title(properties: Properties) -> bool:
    """Return whether the record has titles, all of which are empty."""
    titles = properties.get("titles")
    return bool(titles) and not any("title" in title for title in properties["titles"])


def orcid_warning(name_identifier: Properties) -> str:
    """Return the warning for an ORCID iD with a wrong check digit, or an empty string."""
    value = name_identifier.get("nameIdentifier", "")
    is_orcid = name_identifier.get("nameIdentifierScheme", "").upper() == "ORCID"
    if value and is_orcid and identifiers.fails_check("ORCID", value):
        return identifiers.check_warning("ORCID", value)
    return ""
