"""DataCite XML carries the record, and is valid whatever the record holds."""

from datetime import date

from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from metadata.formats import datacite as writer
from metadata.formats.item import Item
from schemas.dictionary import shipped
from schemas.model import work as model
from schemas.model.description import Description
from schemas.model.parts import Funding, Licence, Parts, Relation
from schemas.model.people import Contributor, Identifier, Organization
from schemas.text.rich import from_plain
from tests.metadata.reading_back import datacite
from tests.support import reference
from tests.support.batches import fixture

ARTICLE = "10.5555/jtr.2020.170"


def test_an_article(press):
    press.deposit(fixture("crossref-journal.xml"))

    def found(path):
        return datacite(ARTICLE, path)

    assert found("//creator/nameIdentifier/text()") == ["https://orcid.org/0000-0002-1825-0097"]
    assert found("//affiliation/@affiliationIdentifier") == ["https://ror.org/05gq02987"]
    assert found("//rights/@rightsURI") == ["https://creativecommons.org/licenses/by/4.0/"]
    assert found("//*[@relationType='IsDerivedFrom']/text()") == ["10.9999/readings"]
    assert found("//relatedItem[@relatedItemType='Journal']/*[not(*)]/text()") == [
        *("1234-5679", "12", "3", "e00170", "101", "118")
    ]


def with_every_field(text, number="1.5"):
    """A record that has this text wherever a depositor may write something."""
    rich, identifiers = from_plain(text), (Identifier(text, text, scheme_uri=text),)
    body = Organization(text, identifiers, language=text)
    people = tuple(
        Contributor(text, text, roles=(role,), identifiers=identifiers, affiliations=(body,))
        for role in ("author", "data-curator", text)
    )
    point = model.Point(number, number)
    shared = {
        "titles": (model.Title(rich, rich, language=text), model.Title(rich, kind=text)),
        "contributors": people,
        "dates": (model.Date("published", text), model.Date(text, text, note=text)),
        "publishers": (body,),
        "identifiers": identifiers,
    }
    polygon = model.Polygon((point,) * 4, point)
    work = model.Work(
        "Dataset",
        descriptions=(model.Text(rich, "technical-info", language=text), model.Text(rich, text)),
        language=text,
        subjects=(model.Subject(text, text, text, text, text, text),),
        sizes=(text,),
        formats=(model.Format(text),),
        version=text,
        places=(model.Place(text, "", point, model.Box(point, point), (polygon,)),),
        containers=(model.Work("Book", **shared), model.Work("BookSeries", **shared)),
        event=model.Event(text, sponsors=(text,), start=text),
        **shared,
    )
    parts = Parts(
        relations=(
            Relation("IsRelatedTo", text, "uri", stated_as="Cites", scheme_uri=text),
            Relation("IsRelatedTo", text, text, stated_as=text, target_type=text),
            Relation("IsPartOf", "", "", item=model.Work("Report", **shared)),
        ),
        funding=(Funding(text, (text,), (text,), (), text, text, text, text),),
        licences=(Licence(text, name=text, identifier=text, scheme_uri=text, language=text),),
    )
    description = Description.of_work("10.5555/a", work, parts)
    item = Item("10.5555/a", description, shipped(), "10.5555/ra", 1, date(2026, 1, 1))
    return etree.fromstring(writer.write(item).encode())


def test_what_only_datacite_has_a_place_for():
    root = with_every_field("en")

    assert root.find(".//{*}subject").get("classificationCode") == "en"
    assert root.find("{*}contributors/{*}contributor").get("contributorType") == "DataCurator"
    assert root.find(".//{*}description").get("descriptionType") == "TechnicalInfo"
    assert root.find(".//{*}relatedIdentifier").get("relationType") == "Cites"
    assert len(root.findall(".//{*}polygonPoint")) == 4
    for name in ("size", "format", "version", "geoLocationPlace", "awardTitle"):
        assert root.findtext(f".//{{*}}{name}") == "en"


@reference.needed
@settings(max_examples=60)
@given(
    st.sampled_from(["", " ", "100%", "http://[a]b:c/#d#e", "en_GB", "٢٠٢٠"]) | st.text(max_size=8),
    st.sampled_from(["91", "-180.5", "1,5", "NaN", "", "١", "45"]),
)
def test_it_is_valid_for_any_text(text, number):
    reference.schema("datacite/metadata.xsd").assertValid(with_every_field(text, number))
