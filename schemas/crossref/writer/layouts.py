"""The order of each element's children in Crossref's schema, and those that it requires."""

from schemas.crossref.writer.builder import (
    Context,
    InexpressibleError,
    Registered,
    add,
    language_code,
)
from schemas.crossref.writer.elements import STEPS, Target
from schemas.xml.elements import Element

_ENDING = "relations archives sharing version doi_data references"
_PART = f"accepted pages publisher_item crossmark_with_trials {_ENDING}"
_BOOK_ENDING = "publisher_item crossmark relations archives doi_data references"
_IN_A_SERIES = "contributors titles? abstracts volume edition_number published"
_REPORT = "published approved isbns? publisher institutions publisher_item contract_number"

# Each word is a key of `elements.STEPS`.
_LAYOUTS = {
    "journal_metadata": "journal_titles issns coden archives doi_data",
    "journal_issue": "contributors titles? published",
    "journal_issue, after its volume": "issue special_numbering archives doi_data references",
    "journal_volume": "volume publisher_item archives doi_data",
    "journal_article": f"titles contributors abstracts published {_PART}",
    "proceedings_metadata": """proceedings_title subject publishers published isbns publisher_item
        archives doi_data""",
    "proceedings_series_metadata": """proceedings_title volume subject publishers published isbns
        publisher_item archives doi_data""",
    "conference_paper": f"contributors titles abstracts published {_PART}",
    "book_metadata": f"""contributors titles abstracts edition_number published accepted isbns
        publishers {_BOOK_ENDING}""",
    "book_series_metadata": f"{_IN_A_SERIES} isbns publisher {_BOOK_ENDING}",
    "book_set_metadata": f"{_IN_A_SERIES} isbns publisher {_BOOK_ENDING}",
    "content_item": f"contributors titles? abstracts component_number published {_PART}",
    "series_metadata": """contributors titles abstracts issns coden series_number publisher_item
        crossmark archives doi_data""",
    "set_metadata": "titles isbns contributors part_number publisher_item archives doi_data",
    "dissertation": f"""contributors titles abstracts approved institutions degrees isbns?
        publisher_item crossmark {_ENDING}""",
    "report-paper_metadata": f"contributors titles edition_number abstracts {_REPORT} crossmark {_ENDING}",
    "report-paper_series_metadata": f"""contributors titles? abstracts volume edition_number {_REPORT}
        archives version doi_data references relations""",
    "standard_metadata": """contributors titles abstracts designators edition_number approved_once
        isbns? publisher standards_body publisher_item crossmark relations archives version doi_data
        references""",
    "database_metadata": """contributors titles description database_dates publisher institutions
        publisher_item archives version doi_data relations""",
    "dataset": """contributors titles? database_dates publisher_item description format crossmark
        relations archives version doi_data references""",
    "posted_content": f"""group_title contributors titles posted accepted removals institutions
        item_numbers abstracts programs {_ENDING}""",
    "peer_review": """contributors titles reviewed institutions interests running_number licences
        relations sharing doi_data""",
    "pending_publication": "contributors",
    "publication": "journal_titles",
    "pending_publication, after its journal": """titles? accepted institutions item_numbers intent
        abstracts crossmark relations doi""",
    "component": "titles? contributors published_once description format licences doi_data",
}
_NEEDS = {
    "publication_date": "a date of publication",
    "publisher": "a publisher",
    "full_title": "the title of a journal",
    "issn": "an ISSN for a series",
    "proceedings_title": "the title of the proceedings",
    "contributors": "an author",
    "approval_date": "a date",
    "posted_date": "a date",
    "review_date": "the day of a review",
    "institution": "an institution",
    "standards_body": "a standards body",
    "program": "a relation to the work that was reviewed",
}
_PUBLISHED = ("publication_date", "publisher")
_REQUIRED = {
    "journal_metadata": ("full_title",),
    "journal_issue": ("publication_date",),
    "journal_article": ("publication_date",),
    "proceedings_metadata": ("proceedings_title", *_PUBLISHED),
    "proceedings_series_metadata": _PUBLISHED,
    "book_metadata": _PUBLISHED,
    "book_series_metadata": _PUBLISHED,
    "book_set_metadata": _PUBLISHED,
    "series_metadata": ("issn",),
    "dissertation": ("contributors", "approval_date", "institution"),
    "report-paper_metadata": ("publication_date",),
    "report-paper_series_metadata": ("publication_date",),
    "standard_metadata": ("standards_body",),
    "posted_content": ("posted_date",),
    "peer_review": ("review_date", "program"),
}
_WITHOUT_LANGUAGE = frozenset(
    """journal_issue journal_volume proceedings_series_metadata series_metadata set_metadata dataset
    publication""".split()
)


def open_work(parent: Element, tag: str, record: Registered, **attributes: str) -> Element:
    """Add a work's element, with its attributes and no children yet."""
    language = "" if tag in _WITHOUT_LANGUAGE else language_code(record.work.language)
    return add(parent, tag, language=language, **attributes)


def fill(element: Element, layout: str, record: Registered, context: Context) -> None:
    """Add the children of a work's element. Raises InexpressibleError if a required one is missing."""
    target = Target(element, record, context)
    for step in _LAYOUTS[layout].split():
        STEPS[step](target)
    for child in _REQUIRED.get(layout, ()) if context.must_be_valid else ():
        if element.find("{*}" + child) is None:
            raise InexpressibleError(f"Crossref's schema requires {_NEEDS[child]}.")


def add_work(
    parent: Element, tag: str, record: Registered, context: Context, **attributes: str
) -> Element:
    """Add a work's whole element."""
    element = open_work(parent, tag, record, **attributes)
    fill(element, tag, record, context)
    return element
