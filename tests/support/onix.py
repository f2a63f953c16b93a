"""Builds ONIX for DOI messages."""

import re
from xml.sax.saxutils import escape

from tests.support.batches import fixture

FULL_ARTICLE = fixture("onix-article.xml")
URL = "https://press.example.org/a"


def title(text, attributes=""):
    return f"<Title{attributes}><TitleType>01</TitleType><TitleText>{text}</TitleText></Title>"


def abstract(html):
    return f'<OtherText><Text textformat="02">{escape(html)}</Text></OtherText>'


# Abstracts in HTML, each with the rich text that it gives.
PASSAGES = {
    "A <b>B</b>": "A <b>B</b>",
    "A <br/> B<hr>": "<p>A</p><p>B</p>",
    '<div align="left"><h2>A</h2><p>B <b>C<br>D</b></div>': "<p>A</p><p>B <b>C D</b></p>",
    "A<ol><li>B<li></ol>": '<p>A</p><list list-type="order"><list-item><p>B</p></list-item></list>',
    "<ul>A<li>B</ul><blockquote>C</blockquote>": "<p>A</p><p>B</p><disp-quote><p>C</p></disp-quote>",
    "<table><tr><td>A</td><td>B</td></tr><tr><td>C</td></tr></table>": "<p>A B</p><p>C</p>",
    '<p><a href="https://a.example/?b&amp;c" id="d">E</a>': '<p><a href="https://a.example/?b&amp;c">E</a></p>',
}


def identifier(kind, code, value):
    return (
        f"<{kind}Identifier><{kind}IDType>{code}</{kind}IDType>"
        f"<IDValue>{value}</IDValue></{kind}Identifier>"
    )


def contributor(names, *roles):
    stated = "".join(f"<ContributorRole>{role}</ContributorRole>" for role in roles or ["A01"])
    return f"<Contributor>{stated}{names}</Contributor>"


AUTHOR = contributor("<PersonNameInverted>Okafor, Ada</PersonNameInverted>")
EDITOR = contributor("<PersonNameInverted>Wang, Wei</PersonNameInverted>", "B01")
PUBLISHER = (
    "<Publisher><PublishingRole>01</PublishingRole><PublisherName>Pond Press</PublisherName>"
    "</Publisher><CountryOfPublication>IT</CountryOfPublication>"
)
SERIAL = (
    f"<SerialPublication><SerialWork>{title('Pond Studies')}{PUBLISHER}</SerialWork>"
    f"<SerialVersion>{identifier('Product', '07', '12345679')}<ProductForm>JD</ProductForm>"
    "<EpubFormat>02</EpubFormat></SerialVersion></SerialPublication>"
)
DATE = "<PublicationDate>20260531</PublicationDate>"


def issue(date_format="05", date="2026", inside=""):
    return (
        "<JournalIssue><JournalVolumeNumber>12</JournalVolumeNumber>"
        f"<JournalIssueNumber>3</JournalIssueNumber><JournalIssueDate><DateFormat>{date_format}"
        f"</DateFormat><Date>{date}</Date></JournalIssueDate>{inside}</JournalIssue>"
    )


def record(name, doi, content, url=URL):
    return (
        f"<{name}><NotificationType>06</NotificationType><DOI>{doi}</DOI>\n"
        f"<DOIWebsiteLink>{url}</DOIWebsiteLink><RegistrantName>Pond Society</RegistrantName>\n"
        f"{content}</{name}>\n"
    )


def article(doi="10.5555/a", item=None, url=URL, in_issue=None):
    """`item` is the content of the <ContentItem>."""
    item = title(f"On {doi}") + AUTHOR + DATE if item is None else item
    content = f"{SERIAL}{in_issue or issue()}\n<ContentItem>{item}</ContentItem>"
    return record("DOISerialArticleWork", doi, content, url)


def message(*records, version="2.0"):
    kind = re.match(r"<(\w+)", records[0])[1]
    root = f"ONIX{kind}RegistrationMessage"
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<{root} xmlns="http://www.editeur.org/onix/DOIMetadata/{version}">
<Header><FromCompany>Pond Press</FromCompany><FromEmail>desk@press.example.org</FromEmail>
<ToCompany>mEDRA</ToCompany><SentDate>20260531</SentDate></Header>
{"".join(records)}</{root}>
""".encode()


_ISBN = identifier("Product", "15", "9780306406157")
_ARTICLE = f"{SERIAL}{issue()}<ContentItem>{title('Newts')}{AUTHOR}{DATE}</ContentItem>"
_ISSUE = SERIAL + issue(inside=DATE + title("Newts"))
_SERIAL = (
    f"{SERIAL}<PublishingStatus>04</PublishingStatus>"
    "<DateFirstPublished><DateFormat>00</DateFormat><Date>20260531</Date></DateFirstPublished>"
)
_BOOK = (
    f"<Series>{identifier('Series', '02', '20493630')}<TitleOfSeries>Pond Guides</TitleOfSeries>"
    f"<NumberWithinSeries>4</NumberWithinSeries></Series>{title('Newts')}{AUTHOR}"
    f"<EditionNumber>2</EditionNumber><NumberOfPages>212</NumberOfPages>{PUBLISHER}"
    f"<CityOfPublication>Bologna</CityOfPublication>{DATE}"
)
_CHAPTER = (
    f"<MonographicPublication><MonographicWork>{title('Pond Life')}{EDITOR}</MonographicWork>"
    f"<MonographicProduct>{_ISBN}<ProductForm>BB</ProductForm>{PUBLISHER}</MonographicProduct>"
    f"</MonographicPublication><ContentItem>{title('Newts')}{AUTHOR}{DATE}<CopyrightStatement>"
    "<CopyrightYear>2026</CopyrightYear><CopyrightOwner><CorporateName>Pond Press</CorporateName>"
    "</CopyrightOwner></CopyrightStatement></ContentItem>"
)
_CONTENTS = {
    "DOISerialArticleWork": _ARTICLE,
    "DOISerialArticleVersion": _ARTICLE,
    "DOISerialIssueWork": _ISSUE,
    "DOISerialIssueVersion": _ISSUE,
    "DOISerialTitleWork": _SERIAL,
    "DOISerialTitleVersion": _SERIAL,
    "DOIMonographicWork": _BOOK,
    "DOIMonographicProduct": f"{_ISBN}<ProductForm>BB</ProductForm>{_BOOK}",
    "DOIMonographChapterWork": _CHAPTER,
    "DOIMonographChapterVersion": _CHAPTER,
}
# A message for each kind of record, whose DOI is 10.5555/ and the kind's name.
KINDS = {name: message(record(name, f"10.5555/{name}", xml)) for name, xml in _CONTENTS.items()}
WITH_PASSAGES = message(article(item=title("Newts") + DATE + "".join(map(abstract, PASSAGES))))
