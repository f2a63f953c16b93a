"""The controlled lists of DataCite's schema 4.7, which include those of every earlier version."""

import re

_SEPARATORS = re.compile(r"[-_ ]")
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])")


class Terms:
    """A controlled list, in which a term is found whatever its case and hyphens."""

    def __init__(self, terms: str, *with_spaces: str) -> None:
        self.names = frozenset((*terms.split(), *with_spaces))
        self._by_key = {_key(term): term for term in self.names}
        # Each term as the record spells it: `contact-person` for `ContactPerson`.
        self.stored = {term: _WORD_START.sub("-", term).lower() for term in self.names}

    def find(self, word: str) -> str:
        """Return the term for a word such as `contact-person`, or an empty string."""
        return self._by_key.get(_key(word), "")


def _key(word: str) -> str:
    return _SEPARATORS.sub("", word).lower()


_CONTRIBUTORS = """ContactPerson DataCollector DataCurator DataManager Distributor Editor
    HostingInstitution Producer ProjectLeader ProjectManager ProjectMember RegistrationAgency
    RegistrationAuthority RelatedPerson ResearchGroup RightsHolder Researcher Sponsor Supervisor
    Translator WorkPackageLeader Other"""
CONTRIBUTOR_TYPES = Terms(_CONTRIBUTORS)
KERNEL_3_CONTRIBUTOR_TYPES = Terms(f"{_CONTRIBUTORS} Funder")
DATE_TYPES = Terms(
    """Accepted Available Collected Copyrighted Coverage Created Issued Other Submitted Updated
    Valid Withdrawn"""
)
DESCRIPTION_TYPES = Terms("Abstract Methods SeriesInformation TableOfContents TechnicalInfo Other")
FUNDER_IDENTIFIER_TYPES = Terms("ISNI GRID ROR Other", "Crossref Funder ID")
IDENTIFIER_TYPES = Terms(
    """ARK arXiv bibcode CSTR DOI EAN13 EISSN Handle IGSN ISBN ISSN ISTC LISSN LSID PMID PURL RAiD
    RRID SWHID UPC URL URN w3id"""
)
NAME_TYPES = Terms("Organizational Personal")
NUMBER_TYPES = Terms("Article Chapter Report Other")
RELATION_TYPES = Terms(
    """IsCitedBy Cites IsSupplementTo IsSupplementedBy IsContinuedBy Continues IsNewVersionOf
    IsPreviousVersionOf IsPartOf HasPart IsPublishedIn IsReferencedBy References IsDocumentedBy
    Documents IsCompiledBy Compiles IsVariantFormOf IsOriginalFormOf IsIdenticalTo HasMetadata
    IsMetadataFor Reviews IsReviewedBy IsDerivedFrom IsSourceOf Describes IsDescribedBy HasVersion
    IsVersionOf Requires IsRequiredBy Obsoletes IsObsoletedBy Collects IsCollectedBy HasTranslation
    IsTranslationOf Other"""
)
RESOURCE_TYPES = Terms(
    """Audiovisual Award Book BookChapter Collection ComputationalNotebook ConferencePaper
    ConferenceProceeding DataPaper Dataset Dissertation Event Image Instrument InteractiveResource
    Journal JournalArticle Model OutputManagementPlan PeerReview PhysicalObject Poster Preprint
    Presentation Project Report Service Software Sound Standard StudyRegistration Text Workflow
    Other"""
)
TITLE_TYPES = Terms("AlternativeTitle Subtitle TranslatedTitle Other")

# The record's kind of title for each title type.
TITLE_KINDS = {
    "": "",
    "AlternativeTitle": "alternative",
    "Subtitle": "subtitle",
    "TranslatedTitle": "translated",
    "Other": "other",
}
