"""What the codes of ONIX's lists stand for in a record. Of two codes for one thing, the first is written."""

from collections.abc import Mapping
from functools import lru_cache

import pycountry

from schemas.dictionary.vocabulary import is_language

PROPRIETARY = "01"
# The `IDTypeName` of a proprietary identifier that is an article's number.
ARTICLE_NUMBER = "ArticleNumber"
# A serial work has its ISSN under this type, and a serial version under 07.
SERIAL_WORK_ISSN = "16"
ISBN_10 = "02"
# Lists 5 and 16.
IDENTIFIER_SCHEMES = {
    "15": "ISBN",
    ISBN_10: "ISBN",
    "03": "EAN13",
    "04": "UPC",
    "06": "DOI",
    "07": "ISSN",
    SERIAL_WORK_ISSN: "ISSN",
    "11": "ISTC",
    "22": "URN",
}
# List 13.
SERIES_SCHEMES = {"02": "ISSN", "06": "DOI"}
# List 44.
NAME_SCHEMES = {"16": "ISNI", "21": "ORCID"}
INSTITUTION_SCHEMES = {"ror": "ROR", "isni": "ISNI", "wikidata": "Wikidata"}

# List 15.
ISSUE_TITLE = "07"
TITLE_KINDS = {
    "01": "",
    "00": "",
    ISSUE_TITLE: "",
    "02": "other",
    "03": "original",
    "05": "abbreviated",
    "04": "abbreviated",
    "06": "translated",
    "08": "former",
    "14": "alternative",
}
# List 33, as a text's kind and subtype.
TEXT_KINDS = {
    "01": ("abstract", ""),
    "02": ("abstract", "short"),
    "03": ("description", ""),
    "04": ("table-of-contents", ""),
}
# Lists 26 and 27.
KEYWORDS = "20"
PROPRIETARY_SUBJECTS = "24"
SUBJECT_SCHEMES = {
    "01": "Dewey",
    "03": "LCC",
    "04": "LCSH",
    "09": "UDC",
    "10": "BISAC",
    "12": "BIC",
    "23": "Publisher's own",
    "93": "Thema",
}
# List 24, each with the type of extent from list 23 that it measures.
EXTENT_UNITS = {
    "02": ("words", "02"),
    "03": ("pages", "00"),
    "04": ("hours", "09"),
    "05": ("minutes", "09"),
    "06": ("seconds", "09"),
    "17": ("bytes", "22"),
    "18": ("kB", "22"),
    "19": ("MB", "22"),
}
# List 11.
MEDIA_TYPES = {"01": "text/html", "02": "application/pdf"}

# List 17.
OTHER_ROLE = "Z99"
ROLES = {
    "A01": "author",
    "A02": "co-author",
    "A03": "screenwriter",
    "A05": "lyricist",
    "A06": "composer",
    "A07": "artist",
    "A08": "photographer",
    "A13": "photographer",
    "A09": "creator",
    "A11": "designer",
    "A12": "illustrator",
    "A14": "text-author",
    "A15": "preface-author",
    "A16": "prologue-author",
    "A19": "afterword-author",
    "A20": "annotator",
    "A21": "commentator",
    "A22": "epilogue-author",
    "A23": "foreword-author",
    "A24": "introduction-author",
    "A38": "original-author",
    "A39": "cartographer",
    "A43": "interviewer",
    "A44": "interviewee",
    "B01": "editor",
    "B02": "reviser",
    "B05": "adapter",
    "B06": "translator",
    "B08": "translator-and-commentator",
    "B09": "series-editor",
    "B10": "editor-and-translator",
    "B11": "editor-in-chief",
    "B12": "guest-editor",
    "B13": "volume-editor",
    "B14": "editorial-board-member",
    "B15": "editorial-coordinator",
    "B16": "managing-editor",
    "B19": "associate-editor",
    "B21": "general-editor",
    "B25": "arranger",
    "C01": "compiler",
    "D01": "producer",
    "D02": "director",
    "D03": "conductor",
    "E01": "actor",
    "E07": "narrator",
    "E99": "performer",
    "Z01": "assistant",
    OTHER_ROLE: "contributor",
    "A32": "contributor",
}
# The roles under which a citation names someone who has a narrower one.
IMPLIED_ROLES = {
    **dict.fromkeys(("co-author", "creator", "text-author"), ("author",)),
    **dict.fromkeys(
        ("editor-in-chief", "guest-editor", "volume-editor", "general-editor"), ("editor",)
    ),
    "translator-and-commentator": ("translator",),
    "editor-and-translator": ("editor", "translator"),
}

RELATORS = {
    "80": "HasPart",
    "81": "IsPartOf",
    "82": "IsUpdatedVersionOf",
    "83": "HasVersion",
    "84": "IsVariantFormOf",
    # A version in another language. The code does not say which of the two is the translation.
    "85": "IsVersionOf",
    "89": "HasManifestation",
    "90": "IsManifestationOf",
}
COLLECTION_PURPOSES = frozenset(
    "list-based country-based crawler-based text-mining unspecified syndication link-header".split()
)
# The elements of a citation whose text is one field of the reference, in their order.
REFERENCE_FIELDS = {
    "ISSN": "issn",
    "JournalTitle": "journal",
    "ISBN": "isbn",
    "TitleOfSeries": "series",
    "BookTitle": "book",
    "EditionNumber": "edition",
    "JournalVolumeNumber": "volume",
    "JournalIssueNumber": "issue",
    "ComponentNumber": "component",
    "FirstPageNumber": "page",
    "ArticleTitle": "title",
    "DOI": "doi",
}


def code_for(table: Mapping[str, object], meaning: object) -> str:
    """Return a table's first code for this meaning; empty if it has none."""
    return next((code for code, value in table.items() if value == meaning), "")


def medium_of(product_form: str) -> str:
    """Return `print` or `electronic` for a code of list 7; empty if it is neither."""
    if product_form == "JB" or product_form.startswith("B"):
        return "print"
    if product_form in ("JC", "JD") or product_form.startswith(("D", "E")):
        return "electronic"
    return ""


@lru_cache(maxsize=1024)
def language_tag(code: str) -> str:
    """Return the usual tag for a language code, such as `de` for `ger`; empty if it is unknown."""
    if not is_language(code):
        return ""
    code = code.partition("-")[0].lower()
    known = pycountry.languages.get(bibliographic=code) or pycountry.languages.get(alpha_3=code)
    if known is None:
        return "" if code == "x" else code
    return str(getattr(known, "alpha_2", known.alpha_3))


@lru_cache(maxsize=1024)
def language_code(tag: str) -> str:
    """Return the ISO 639-2/B code for a language tag, such as `ger` for `de-AT`."""
    tag = language_tag(tag)
    known = pycountry.languages.get(alpha_2=tag) or pycountry.languages.get(alpha_3=tag)
    return tag if known is None else str(getattr(known, "bibliographic", known.alpha_3))
