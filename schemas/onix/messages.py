"""The registration messages: their namespaces, root elements and kinds of record."""

from typing import NamedTuple

NAMESPACE_STEM = "http://www.editeur.org/onix/DOIMetadata/"
VERSIONS = ("1.0", "1.1", "2.0")
CITATIONS = "http://www.medra.org/DOIMetadata/2.0/Citations"
ACCEPTED = "an ONIX for DOI 1.0, 1.1 or 2.0 registration message"
# How the name of the format starts in a batch's log.
FORMAT = "ONIX for DOI"
# What a log says about the checks. docs/from-medra.md lists them in full.
CHECKED = (
    "Not checked against the ONIX for DOI schema. We checked that the XML is well-formed, that each "
    "record has a DOI, a URL and its titles, and its dates, language codes and check digits. "
    "Elements that we do not read are named in warnings."
)
# The `source` of a work that came in this format.
SOURCE = "onix"


class Kind(NamedTuple):
    """What a record describes: a type of work, either as such or in one form, such as a PDF."""

    type: str
    is_version: bool


KINDS = {
    "DOISerialArticleWork": Kind("JournalArticle", False),
    "DOISerialArticleVersion": Kind("JournalArticle", True),
    "DOISerialIssueWork": Kind("JournalIssue", False),
    "DOISerialIssueVersion": Kind("JournalIssue", True),
    "DOISerialTitleWork": Kind("Journal", False),
    "DOISerialTitleVersion": Kind("Journal", True),
    "DOIMonographicWork": Kind("Book", False),
    "DOIMonographicProduct": Kind("Book", True),
    "DOIMonographChapterWork": Kind("BookChapter", False),
    "DOIMonographChapterVersion": Kind("BookChapter", True),
}


def root_name(record_name: str) -> str:
    """Return the name of the root element of a message that holds such records."""
    return f"ONIX{record_name}RegistrationMessage"


ROOTS = frozenset(
    f"{{{NAMESPACE_STEM}{version}}}{root_name(name)}" for version in VERSIONS for name in KINDS
)
