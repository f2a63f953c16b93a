"""Works that cite those of the matching corpus."""

from deposits import tasks
from tests.support import content_types
from tests.support.batches import article, crossref, journal

WATER, FOAM = "10.5555/water", "10.5555/foam"
CITING_ELEMENTS = """content_item conference_paper dissertation report-paper_metadata
    standard_metadata dataset posted_content""".split()
COAUTHOR = (
    '<organization sequence="additional" contributor_role="author">Soil &amp; Seed</organization>'
)


def citations(*dois):
    listed = (f'<citation key="r{n}"><doi>{doi}</doi></citation>' for n, doi in enumerate(dois))
    return f"<citation_list>{''.join(listed)}</citation_list>"


def citing_article(doi, *cited):
    work = article(doi, after=citations(*cited))
    return crossref(journal(work.replace("</contributors>", f"{COAUTHOR}</contributors>")))


def citing_in(kind):
    """The sample of a type of content, in which each work that may have references cites water."""
    body = content_types.BODIES[kind][0].replace("10.5555/", f"10.5555/{kind.replace(' ', '-')}.")
    for name in CITING_ELEMENTS:
        body = body.replace(f"</doi_data></{name}>", f"</doi_data>{citations(WATER)}</{name}>")
    return crossref(body)


def cite(press, *files):
    for content in files:
        assert set(press.deposit(content).codes) == {"added"}
    tasks.link_references()


def batch_of(*queries):
    return (
        '<query_batch xmlns="http://www.crossref.org/qschema/2.0" version="2.0"><head>'
        "<email_address>me@example.org</email_address><doi_batch_id>q-2</doi_batch_id></head>"
        f"<body>{''.join(queries)}</body></query_batch>"
    )


def fl_query(doi, attributes=""):
    return f"<fl_query {attributes}><doi>{doi}</doi></fl_query>"
