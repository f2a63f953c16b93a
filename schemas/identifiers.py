"""Check digits of the identifiers that deposits carry."""

import re
from functools import lru_cache

from stdnum import isbn, isni, issn

_ORCID_LINK = re.compile(r"(?:https?://)?(?:www\.)?orcid\.org/", re.I)


@lru_cache(maxsize=4096)
def is_doubtful(scheme: str, value: str) -> bool:
    """Whether an ISSN, ISBN or ORCID fails its check. Other schemes are never doubted."""
    if scheme == "ISSN":
        return not issn.is_valid(value)
    if scheme in ("ISBN", "ISBN10", "ISBN13"):
        return not isbn.is_valid(value)
    if scheme == "ORCID":
        return not isni.is_valid(_ORCID_LINK.sub("", value).rstrip("/"))
    return False
