"""DataCite's controlled lists, and checks of the values whose form its schema fixes."""

import re

from lxml import etree

from metadata.formats.identifiers import language_tag
from metadata.formats.xml import XML_LANG, safe

# DataCite's own mark for a required value that is not available.
UNAVAILABLE = "(:unav)"

_SEPARATORS = re.compile(r"[-_ ]")
_URI_SCHEMA = etree.XMLSchema(
    etree.XML(
        '<schema xmlns="http://www.w3.org/2001/XMLSchema">'
        '<element name="uri" type="anyURI"/></schema>'
    )
)


class Terms:
    """A controlled list, in which a term is found whatever its case and hyphens."""

    def __init__(self, terms: str) -> None:
        self._by_key = {term.lower(): term for term in terms.split()}

    def find(self, word: str) -> str:
        """Return the term for a word such as `contact-person`, or an empty string."""
        return self._by_key.get(_SEPARATORS.sub("", word).lower(), "")


CONTRIBUTOR_TYPES = Terms(
    """ContactPerson DataCollector DataCurator DataManager Distributor Editor HostingInstitution
    Producer ProjectLeader ProjectManager ProjectMember RegistrationAgency RegistrationAuthority
    RelatedPerson ResearchGroup RightsHolder Researcher Sponsor Supervisor Translator
    WorkPackageLeader"""
)
DATE_TYPES = Terms(
    """Accepted Available Collected Copyrighted Coverage Created Issued Other Submitted Updated
    Valid Withdrawn"""
)
DESCRIPTION_TYPES = Terms("Abstract Methods SeriesInformation TableOfContents TechnicalInfo")
IDENTIFIER_TYPES = Terms(
    """ARK arXiv bibcode CSTR DOI EAN13 EISSN Handle IGSN ISBN ISSN ISTC LISSN LSID PMID PURL RAiD
    RRID SWHID UPC URL URN w3id"""
)
RELATION_TYPES = Terms(
    """IsCitedBy Cites IsSupplementTo IsSupplementedBy IsContinuedBy Continues IsNewVersionOf
    IsPreviousVersionOf IsPartOf HasPart IsPublishedIn IsReferencedBy References IsDocumentedBy
    Documents IsCompiledBy Compiles IsVariantFormOf IsOriginalFormOf IsIdenticalTo HasMetadata
    IsMetadataFor Reviews IsReviewedBy IsDerivedFrom IsSourceOf Describes IsDescribedBy HasVersion
    IsVersionOf Requires IsRequiredBy Obsoletes IsObsoletedBy Collects IsCollectedBy HasTranslation
    IsTranslationOf"""
)
RESOURCE_TYPES = Terms(
    """Audiovisual Award Book BookChapter Collection ComputationalNotebook ConferencePaper
    ConferenceProceeding DataPaper Dataset Dissertation Event Image Instrument InteractiveResource
    Journal JournalArticle Model OutputManagementPlan PeerReview PhysicalObject Poster Preprint
    Presentation Project Report Service Software Sound Standard StudyRegistration Text Workflow
    Other"""
)


def uri(text: str) -> str:
    """Return the text if XML Schema takes it for a URI, and otherwise an empty string."""
    if not text:
        return ""
    element = etree.Element("uri")
    element.text = safe(text)
    return text if _URI_SCHEMA.validate(element) else ""


def lang(language: str) -> dict[str, str]:
    """Return the `xml:lang` attribute. It is empty unless the language has the form of a tag."""
    return {XML_LANG: language_tag(language)}
