"""The value lists that an agency may extend, as they ship."""

from collections.abc import Mapping
from functools import lru_cache

import pycountry

Vocabulary = Mapping[str, frozenset[str]]

_OFFICIAL = {
    "agentRole": "Actor Author Composer CorporateCreator Creator Director FundingBody Publisher",
    "associatedPartyRole": """Author BookPublisher Composer CorporateCreator Creator
        DigitalServiceProvider JournalPublisher VideoServiceProvider""",
    "creationDateType": "PublicationDate ReleaseDate",
    "creationIdentifierType": """Ad-ID AMG Baseline cIDF CRID DOI EAN13 EditionNumber
        EidrContentID GRid IMDbID ISAN ISBN10 ISBN13 ISRC ISSN ISTC ISWC IVA MUZE PII
        ProprietaryIdentifier SMPTE-UMID TRIB TVG UPC URI URN UUID""",
    "creationNameType": """AbbreviatedTitle DistinctiveTitle FormerTitle Name PrincipalTitle
        Title TranslatedTitle""",
    "creationToCreationLinkRole": """AlternateContent Chapter Clip CueSheet Derivation Edit
        Edition Episode Fixation IsSameAs Part Performance PromotionalResource Season
        SharesContent SupplementalResource TakesContent Translation Undefined Version""",
    "creationType": """Article Blog BlogEntry Book BookChapter BookSeries Chapter
        ClinicalTrialProtocol Clip ConferenceProceedings ConferenceProceedingsSeries CoursePack
        CrystalStructure CueSheet Dataset DictionaryEntry Ebook EncyclopaediaEntry Figure Film
        InteractiveResource Journal JournalArticle JournalIssue JournalVolume LearningObject
        MedicalCaseReport MovingImage Periodical PrintedBook Report ReportChapter ReportSeries
        Restricted Season Serial SerialIssue Series ShortFilm Standard StandardSeries StillImage
        SupplementalResource Thesis TvProgramme WebResource Website""",
    "languageOfReferentContentType": "Original Translation",
    "partyIdentifierType": "DOI EIDRPartyID IPNumber ISNI ORCID ProprietaryIdentifier",
    "partyNameType": "AbbreviatedName FormerName Name PrincipalName",
    "placeType": "PlaceOfCreation PlaceOfPublication",
    "sequenceIdentifierType": """ChapterNumber IssueNumber PageNumber ProprietaryIdentifier
        TrackNumber VolumeNumber""",
}

# Terms that this agency adds, each with the official term that it narrows.
AGENCY_TERMS = {
    "agentRole": {"Editor": "Creator", "Translator": "Creator", "Contributor": "Creator"},
    "creationType": {
        "ConferencePaper": "Article",
        "Grant": "WebResource",
        "PeerReview": "Article",
        "Preprint": "Article",
        "Software": "InteractiveResource",
    },
    "partyIdentifierType": {"ROR": "ProprietaryIdentifier"},
}

_RELATORS = """IsDerivedFrom IsAdaptedFrom IsTranslatedFrom IsAutomaticallyTranslatedFrom
    IsCompiledFrom IsExtractedFrom IsUpdatedVersionOf IsCreatedFromBasis IsReplicaOf
    IsManifestationOf IsPerformanceOf IsFixationOf IsRecordingOf IsReplacementFor IsPartOf
    IsChapterOf IsMemberOf HasSubject RefersTo HasMainSubject HasContributor HasAuthor
    HasPrefaceAuthor HasEditor HasIllustrator"""

BUILT_IN: Vocabulary = {
    **{
        name: frozenset(terms.split()).union(AGENCY_TERMS.get(name, ()))
        for name, terms in _OFFICIAL.items()
    },
    "relator": frozenset(_RELATORS.split()),
    "valueType": frozenset({"URL", "EMAIL", "HS_ALIAS", "HS_NAMESPACE"}),
}


@lru_cache(maxsize=1024)
def is_language(tag: str) -> bool:
    """Whether a language tag starts with an ISO 639 code, or is marked as private."""
    code = tag.partition("-")[0].lower()
    if len(code) == 2:
        return pycountry.languages.get(alpha_2=code) is not None
    return (
        code == "x"
        or (len(code) == 3 and "qaa" <= code <= "qtz")
        or pycountry.languages.get(alpha_3=code) is not None
        or pycountry.languages.get(bibliographic=code) is not None
        or pycountry.language_families.get(alpha_3=code) is not None
    )
