"""One small Crossref body for each content type, with what its last DOI should become."""


def data(suffix):
    return (
        f"<doi_data><doi>10.5555/{suffix}</doi>"
        f"<resource>https://press.example.org/{suffix}</resource></doi_data>"
    )


def titled(text):
    return f"<titles><title>{text}</title></titles>"


def person(role="author"):
    return (
        f'<contributors><person_name sequence="first" contributor_role="{role}">'
        "<given_name>Ada</given_name><surname>Okafor</surname></person_name></contributors>"
    )


YEAR = "<year>2019</year>"
DAY = f"<month>02</month><day>28</day>{YEAR}"
PUBLISHED = f"<publication_date>{YEAR}</publication_date>"
ISBN = "<isbn>978-0-306-40615-7</isbn>"
PUBLISHER = "<publisher><publisher_name>Shore Books</publisher_name></publisher>"
INSTITUTION = "<institution><institution_name>Example University</institution_name></institution>"

# name: (body, the kernel types of its DOIs in order, facts about the last)
BODIES = {
    "book": (
        f"""<book book_type="edited_book"><book_series_metadata>
        <series_metadata>{titled("Shore Series")}<issn>1234-5679</issn>{data("series")}</series_metadata>
        {person("editor")}{titled("Foam")}<volume>8</volume><edition_number>2</edition_number>
        {PUBLISHED}{ISBN}{PUBLISHER}{data("book")}</book_series_metadata>
        <content_item component_type="chapter">{person()}{titled("Bubbles")}
        <component_number>4</component_number><pages><first_page>55</first_page></pages>
        {data("last")}</content_item></book>""",
        ["BookSeries", "Book", "BookChapter"],
        {
            "container": "Foam",
            "series": "Shore Series",
            "volume": "8",
            "edition": "2",
            "chapter": "4",
            "first_page": "55",
            "isbns": ("978-0-306-40615-7",),
            "publisher": "Shore Books",
        },
    ),
    "conference": (
        f"""<conference><event_metadata><conference_name>Foam Days</conference_name></event_metadata>
        <proceedings_metadata><proceedings_title>Proceedings of Foam Days</proceedings_title>
        {PUBLISHER}{PUBLISHED}{ISBN}{data("proceedings")}</proceedings_metadata>
        <conference_paper>{person()}{titled("Bubbles")}{data("last")}</conference_paper></conference>""",
        ["ConferenceProceedings", "ConferencePaper"],
        {"container": "Proceedings of Foam Days"},
    ),
    "dissertation": (
        f"""<dissertation>{person()}{titled("Bubbles")}<approval_date>{DAY}</approval_date>
        {INSTITUTION}<degree>PhD</degree>{data("last")}</dissertation>""",
        ["Thesis"],
        {"publisher": "Example University", "date": "2019-02-28"},
    ),
    "report": (
        f"""<report-paper><report-paper_metadata>{person()}{titled("Bubbles")}{PUBLISHED}
        {INSTITUTION}{data("last")}</report-paper_metadata></report-paper>""",
        ["Report"],
        {"container": ""},
    ),
    "standard": (
        f"""<standard><standard_metadata>{person()}{titled("Bubbles")}<designators><std_as_published>
        <std_designator>EX 100</std_designator></std_as_published></designators>
        <approval_date>{YEAR}</approval_date><standards_body>
        <standards_body_name>Example Standards</standards_body_name>
        <standards_body_acronym>EX</standards_body_acronym></standards_body>
        {data("last")}</standard_metadata></standard>""",
        ["Standard"],
        {"publisher": "Example Standards"},
    ),
    "database": (
        f"""<database><database_metadata>{titled("Shore Data")}{data("database")}</database_metadata>
        <dataset>{person()}{titled("Bubbles")}<database_date>{PUBLISHED}</database_date>
        {data("last")}</dataset></database>""",
        ["Dataset", "Dataset"],
        {"container": "Shore Data"},
    ),
    "posted content": (
        f"""<posted_content type="preprint">{person()}{titled("Bubbles")}
        <posted_date>{DAY}</posted_date>{data("last")}</posted_content>""",
        ["Preprint"],
        {"publisher": "A Press"},
    ),
    "peer review": (
        f"""<peer_review type="referee-report">{person("reviewer")}{titled("Bubbles")}
        <review_date>{DAY}</review_date><rel:program><rel:related_item>
        <rel:inter_work_relation relationship-type="isReviewOf" identifier-type="doi"
        >10.9999/paper</rel:inter_work_relation></rel:related_item></rel:program>
        {data("last")}</peer_review>""",
        ["PeerReview"],
        {},
    ),
    "component": (
        f"""<sa_component parent_doi="10.9999/paper"><component_list>
        <component parent_relation="isPartOf">{titled("Bubbles")}{person()}{PUBLISHED}
        {data("last")}</component></component_list></sa_component>""",
        ["SupplementalResource"],
        {},
    ),
    "pending publication": (
        f"""<pending_publication>{person()}<publication><full_title>Journal of Examples</full_title>
        <issn>1234-5679</issn></publication>{titled("Bubbles")}<acceptance_date>{DAY}</acceptance_date>
        <doi>10.5555/last</doi></pending_publication>""",
        ["Article"],
        {"container": "Journal of Examples", "issns": ("1234-5679",)},
    ),
}

GRANT = f"""<grant><project><project-title>Bubbles</project-title><investigators>
<person role="lead_investigator"><givenName>Ada</givenName><familyName>Okafor</familyName></person>
</investigators><funding funding-type="grant"><funder-name>Sea Fund</funder-name>
<funder-id>https://doi.org/10.13039/100000001</funder-id></funding></project>
<award-number>SF-7</award-number><award-start-date>2019-02-28</award-start-date>
{data("last")}</grant>"""
