"""The drop-down lists of the form, each as the label of every value."""

from functools import cache

from metadata.dictionary import dictionary
from ra.web.templatetags import spaced
from schemas.dictionary import shipped
from schemas.model.conversions.kernel_to_work import role_of_term
from schemas.model.parts import Licence

_CREATIVE_COMMONS = {
    "BY": "Attribution",
    "BY-SA": "Attribution-ShareAlike",
    "BY-ND": "Attribution-NoDerivatives",
    "BY-NC": "Attribution-NonCommercial",
    "BY-NC-SA": "Attribution-NonCommercial-ShareAlike",
    "BY-NC-ND": "Attribution-NonCommercial-NoDerivatives",
}
# The SPDX identifier, the name and the address of each licence.
_LICENCES = (
    *(
        (
            f"CC-{code}-4.0",
            f"Creative Commons {name} 4.0 International",
            f"https://creativecommons.org/licenses/{code.lower()}/4.0/",
        )
        for code, name in _CREATIVE_COMMONS.items()
    ),
    (
        "CC0-1.0",
        "Creative Commons Zero v1.0 Universal",
        "https://creativecommons.org/publicdomain/zero/1.0/",
    ),
    (
        "ODbL-1.0",
        "Open Data Commons Open Database License v1.0",
        "https://opendatacommons.org/licenses/odbl/1-0/",
    ),
    (
        "ODC-By-1.0",
        "Open Data Commons Attribution License v1.0",
        "https://opendatacommons.org/licenses/by/1-0/",
    ),
    ("MIT", "MIT License", "https://opensource.org/licenses/MIT"),
    ("Apache-2.0", "Apache License 2.0", "https://www.apache.org/licenses/LICENSE-2.0"),
    ("BSD-3-Clause", "BSD 3-Clause License", "https://opensource.org/licenses/BSD-3-Clause"),
    (
        "GPL-3.0-only",
        "GNU General Public License v3.0",
        "https://www.gnu.org/licenses/gpl-3.0.html",
    ),
    ("MPL-2.0", "Mozilla Public License 2.0", "https://www.mozilla.org/MPL/2.0/"),
)
LICENCES = {
    url: Licence(url, name=name, identifier=identifier, identifier_scheme="SPDX")
    for identifier, name, url in _LICENCES
}

_COMMON_ROLES = """author editor translator supervisor chair reviewer contact-person data-collector
    data-curator data-manager project-leader project-member researcher hosting-institution
    rights-holder sponsor contributor""".split()
# These agents have fields of their own, or are authors.
_NO_ROLES = ("Publisher", "MusicPublisher", "RecordLabel", "FundingBody")
_UPDATES = """correction retraction expression_of_concern partial_retraction withdrawal removal
    erratum corrigendum addendum clarification new_version new_edition""".split()


def in_words(term: str) -> str:
    """Return a term such as `data-curator` or `IsPartOf` as a label."""
    return spaced(term).replace("-", " ").replace("_", " ")


def _labelled(terms: list[str]) -> dict[str, str]:
    return {term: in_words(term) for term in terms}


def types() -> dict[str, str]:
    """Return the types of work, with those that the agency has added."""
    return _labelled(sorted(dictionary().lists["creationType"].terms))


@cache
def relations() -> dict[str, str]:
    """Return the relations between works. Those to a contributor are stated as people."""
    to_people = shipped().with_narrower("relator", "HasContributor")
    terms = sorted(term for term in shipped().lists["relator"].terms if term not in to_people)
    return _labelled(terms)


@cache
def roles() -> dict[str, str]:
    """Return the roles of a contributor, the commonest first."""
    terms = (term for term in shipped().lists["agentRole"].terms if term not in _NO_ROLES)
    return _labelled([*_COMMON_ROLES, *sorted(map(role_of_term, terms))])


@cache
def licences() -> dict[str, str]:
    """Return the common licences, by their addresses."""
    labels = {"": "None, or another"}
    for url, licence in LICENCES.items():
        labels[url] = licence.name
        if licence.identifier.startswith("CC"):
            labels[url] = licence.identifier.replace("-", " ", 1).replace("-4", " 4")
    return labels


def licensed_versions() -> dict[str, str]:
    """Return what a licence may apply to."""
    return {
        "": "The work",
        "vor": "The published version",
        "am": "The accepted manuscript",
        "tdm": "Text and data mining",
    }


def title_kinds() -> dict[str, str]:
    """Return the kinds of a title beside the main one."""
    return _labelled("translated original alternative abbreviated former subtitle other".split())


def text_kinds() -> dict[str, str]:
    """Return the kinds of a passage about a work."""
    return _labelled("abstract description methods technical-info table-of-contents".split())


def date_kinds() -> dict[str, str]:
    """Return the kinds of a date beside that of publication."""
    kinds = "accepted submitted created collected updated available copyrighted valid published"
    return _labelled(kinds.split())


def media() -> dict[str, str]:
    """Return the media in which a work is published."""
    return {"": "Not stated", "online": "Online", "print": "Print"}


def identifier_schemes() -> dict[str, str]:
    """Return the schemes of a work's other identifiers."""
    schemes = "arXiv PMID Handle ARK URN URL PII IGSN SWHID ISRC ISWC ISAN".split()
    return {"local": "Our own number"} | {scheme: scheme for scheme in schemes}


def updates() -> dict[str, str]:
    """Return what a notice may say of a work."""
    return _labelled(_UPDATES)
