"""Builds deposit files."""

from pathlib import Path
from xml.sax.saxutils import escape

import schemas

EXAMPLE = (Path(schemas.__file__).parent / "examples" / "batch.xml").read_bytes()
FIXTURES = Path(__file__).parent.parent / "fixtures"
KERNEL = "http://www.doi.org/2010/DOISchema"


def fixture(name):
    return (FIXTURES / name).read_bytes()


def position(kind, value):
    attribute = ""
    if kind == "ArticleNumber":
        kind, attribute = "ProprietaryIdentifier", ' userDefinedType="ArticleNumber"'
    return (
        f"<referentCreationSequenceIdentifier><value>{escape(str(value))}</value>"
        f"<type{attribute}>{kind}</type></referentCreationSequenceIdentifier>\n"
    )


def named(value, kind):
    return f"<name><value>{escape(value)}</value><type>{kind}</type></name>"


def identifier(value, kind):
    return f"<identifier><nonUriValue>{escape(value)}</nonUriValue><type>{kind}</type></identifier>"


def record(
    doi,
    url="https://press.example.org/a",
    *,
    timestamp=None,
    title=None,
    authors=("Okafor, Ada",),
    kind="JournalArticle",
    journal="Journal of Examples",
    abbreviations=(),
    issns=(),
    isbns=(),
    identifiers=(),
    volume=None,
    issue=None,
    pages=None,
    number=None,
    date="2020-05-01",
    extra="",
):
    """One <record>. Its title differs by DOI unless one is given, so it is no duplicate."""
    stamp = "" if timestamp is None else f' timestamp="{timestamp}"'
    agents = (
        "".join(
            f"<principalAgent>{named(name, 'PrincipalName')}<role>Author</role></principalAgent>\n"
            for name in authors
        )
        or f"<principalAgent>{named('A Press', 'Name')}<role>Publisher</role></principalAgent>"
    )
    places = {
        "VolumeNumber": volume,
        "IssueNumber": issue,
        "PageNumber": pages,
        "ArticleNumber": number,
    }
    container = journal and (
        f"<linkedCreation>{named(journal, 'PrincipalTitle')}\n"
        + "".join(named(short, "AbbreviatedTitle") for short in abbreviations)
        + "".join(identifier(issn, "ISSN") for issn in issns)
        + "".join(identifier(isbn, "ISBN13") for isbn in isbns)
        + "<referentCreationRole>Part</referentCreationRole>\n"
        + "".join(position(kind, value) for kind, value in places.items() if value)
        + "</linkedCreation>\n"
    )
    dated = date and f"<creationDate><date>{date}</date></creationDate>\n"
    return f"""<record{stamp}>
<url>{escape(url)}</url>
<kernelMetadata xmlns="{KERNEL}">
<referentDoiName>{escape(doi)}</referentDoiName>
<primaryReferentType>Creation</primaryReferentType>
<referentCreation>
{named(f"On {doi.strip().lower().encode().hex()[-60:]}" if title is None else title, "PrincipalTitle")}
{"".join(identifier(value, kind) for kind, value in identifiers)}<structuralType>Abstraction</structuralType>
<mode>Visual</mode>
<character>Language</character>
<type>{kind}</type>
{agents}{container or ""}{dated or ""}</referentCreation>
</kernelMetadata>
{extra}</record>
"""


def batch(*records, timestamp=100, batch_id="b-1", email="desk@press.example.org"):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<batch xmlns="urn:doi-ra:batch:1.0">
<head><batchId>{escape(batch_id)}</batchId><timestamp>{timestamp}</timestamp>
<depositor><name>A Press</name><email>{escape(email)}</email></depositor></head>
{"".join(records)}</batch>
""".encode()


def article(doi, url="https://press.example.org/a", *, title=None, before="", inside="", after=""):
    """A Crossref <journal_article>, with XML before, inside and after its <doi_data>."""
    return f"""<journal_article>
<titles><title>{title or f"On {escape(doi)}"}</title></titles>
<contributors><person_name sequence="first" contributor_role="author">
<given_name>Ada</given_name><surname>Okafor</surname></person_name></contributors>
<publication_date><year>2020</year></publication_date>
{before}<doi_data><doi>{escape(doi)}</doi><resource>{escape(url)}</resource>{inside}</doi_data>
{after}</journal_article>
"""


def journal(*articles, header=""):
    return (
        "<journal><journal_metadata><full_title>Journal of Examples</full_title>"
        f"{header}</journal_metadata>\n{''.join(articles)}</journal>\n"
    )


CROSSREF_MODULES = (
    'xmlns:fr="http://www.crossref.org/fundref.xsd" '
    'xmlns:ai="http://www.crossref.org/AccessIndicators.xsd" '
    'xmlns:rel="http://www.crossref.org/relations.xsd" '
    'xmlns:ct="http://www.crossref.org/clinicaltrials.xsd"'
)


def crossref(*body, timestamp=100, version="5.3.1", batch_id="batch-1"):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<doi_batch xmlns="http://www.crossref.org/schema/{version}" version="{version}" {CROSSREF_MODULES}>
<head><doi_batch_id>{batch_id}</doi_batch_id><timestamp>{timestamp}</timestamp>
<depositor><depositor_name>A Press</depositor_name>
<email_address>desk@press.example.org</email_address></depositor>
<registrant>A Press</registrant></head>
<body>
{"".join(body)}</body>
</doi_batch>
""".encode()


def line_with(content, text, occurrence=1):
    """The line on which `text` stands."""
    lines = [n for n, line in enumerate(content.decode().split("\n"), 1) if text in line]
    return lines[occurrence - 1]


def resources(*entries, version="4.4.2"):
    """A resource-only file. Each entry is an element's name, a DOI, and the XML after it."""
    body = "".join(f"<{name}><doi>{doi}</doi>{xml}</{name}>\n" for name, doi, xml in entries)
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<doi_batch xmlns="http://www.crossref.org/doi_resources_schema/{version}" {CROSSREF_MODULES}>
<head><doi_batch_id>resources-1</doi_batch_id><depositor><depositor_name>A Press</depositor_name>
<email_address>desk@press.example.org</email_address></depositor></head>
<body>
{body}</body>
</doi_batch>
""".encode()


def collection(purpose="list-based", lock=None, **urls):
    """Each keyword is a label and its URL."""
    items = "".join(
        f'<item label="{k}"><resource>{url}</resource></item>' for k, url in urls.items()
    )
    locking = f' multi-resolution="{lock}"' if lock else ""
    return f'<collection property="{purpose}"{locking}>{items}</collection>'
