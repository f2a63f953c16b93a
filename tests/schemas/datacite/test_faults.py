import pytest

from schemas import datacite
from schemas.faults import Refused
from tests.support.datacite import KERNEL_3, attributes, resource


def faults_of(read, *arguments, **options):
    with pytest.raises(Refused) as refusal:
        read(*arguments, **options)
    return refusal.value.faults


def point(latitude):
    return (
        "<geoLocations><geoLocation><geoLocationPoint><pointLongitude>1</pointLongitude>"
        f"{latitude}</geoLocationPoint></geoLocation></geoLocations>"
    )


BAD_XML = [
    (resource(publisher=""), 1, "<resource> lacks <publisher>; add it."),
    (resource(publisher="<publisher> </publisher>"), 5, "<publisher> is empty; fill it in."),
    (resource(creators="<creators/>"), 3, "<creators> is empty; add a <creator>."),
    (resource(creators="<creators><creator/></creators>"), 3, "<creator> lacks <creatorName>"),
    (resource(publicationYear="<publicationYear>24</publicationYear>"), 6, "four digits"),
    (resource(resourceType="<resourceType/>"), 7, "lacks the attribute resourceTypeGeneral"),
    (resource(resourceType='<resourceType resourceTypeGeneral="Data set"/>'), 7, "mean Dataset?"),
    (resource(titles="<titles><title>A <i>b</i></title></titles>"), 4, "may not hold other"),
    (resource(titles='<titles><title lang="en">A</title></titles>'), 4, "the attribute lang"),
    (resource("<subjetcs/>"), 8, "did you mean <subjects>?"),
    (resource('<version xmlns="">1</version>'), 8, "wrong namespace"),
    (resource("<version>1</version><version>2</version>"), 8, "only one <version>"),
    (resource("<sizes>3 MB</sizes>"), 8, 'stray text "3 MB"'),
    (resource("<language>en_GB</language>"), 8, "a language code"),
    (resource('<rightsList><rights rightsURI="http://a/%"/></rightsList>'), 8, "%25"),
    (resource(point("<pointLatitude>91</pointLatitude>")), 8, "from -90 to 90"),
    (resource(point("")), 8, "lacks <pointLatitude>"),
    (resource(doi=""), 2, "names no DOI"),
    (resource(doi="tides"), 2, "is not a DOI name"),
    (resource().replace('"DOI"', '"URL"'), 2, 'give it identifierType="DOI"'),
    (resource().replace("kernel-4", "kernel-4.5"), 1, f'give it xmlns="{datacite.KERNEL_4}"'),
    (resource().replace("kernel-4", "kernel-2.2"), 1, "convert it to version 4"),
    (KERNEL_3.decode().replace("46.2 -1.4", "46.2"), 18, "each latitude and then its longitude"),
    (KERNEL_3.decode().replace("46.2 -1.4", "146.2 -1.4"), 18, "from -90 to 90"),
]


@pytest.mark.parametrize(("text", "line", "words"), BAD_XML, ids=[row[2] for row in BAD_XML])
def test_a_fault_in_xml_says_where_it_is_and_what_to_change(text, line, words):
    (fault,) = faults_of(datacite.read_xml, text.encode())
    assert fault.line == line
    assert words in fault.message


BAD_JSON = [
    ({"creators": []}, "creators is missing; add it."),
    ({"creators": ["Lee"]}, "creators[0] must be an object."),
    ({"titles": [{"title": ["A"]}]}, "titles[0].title must be text."),
    ({"titles": [{"title": "A\0"}]}, "titles[0].title holds the character U+0000; remove it."),
    ({"version": "\ud800"}, "version holds the character U+D800; remove it."),
    ({"version": True}, "version must be text."),
    ({"publisher": {"lang": "en"}}, "publisher.name is missing; add it."),
    ({"publicationYear": None}, "publicationYear is missing; add it."),
    (
        {"publicationYear": 24},
        'publicationYear is "24"; write a year of four digits, such as 2026.',
    ),
    ({"dates": [{"date": "2020"}]}, "dates[0].dateType is missing; add it."),
    ({"contributors": [{"name": "A"}]}, "contributors[0].contributorType is missing; add it."),
    ({"doi": 5}, "doi must be the DOI name, such as 10.5555/abc."),
    (
        {"geoLocations": [{"geoLocationPoint": {"pointLatitude": 1}}]},
        "geoLocations[0].geoLocationPoint.pointLongitude is missing; add it.",
    ),
]


@pytest.mark.parametrize(("change", "message"), BAD_JSON, ids=[row[1] for row in BAD_JSON])
def test_a_fault_in_json_names_its_path(change, message):
    (fault,) = faults_of(datacite.read_attributes, attributes(**change))
    assert (fault.message, fault.path) == (message, message.split()[0])
    assert [datacite.property_of(fault)] == list(change)


def test_every_fault_is_listed_with_its_property():
    text = resource("<language>?</language>", titles="<titles><titel>A</titel></titles>")
    faults = faults_of(datacite.read_xml, text.encode())
    assert [datacite.property_of(fault) for fault in faults] == ["titles", "language"]


def test_a_draft_may_be_empty_but_not_wrong():
    empty = f'<resource xmlns="{datacite.KERNEL_4}"><titles/><publisher/></resource>'.encode()
    assert datacite.read_xml(empty, draft=True).description.work.titles == ()
    assert datacite.read_attributes({"types": {}, "publisher": ""}, draft=True).doi == ""
    assert len(faults_of(datacite.read_attributes, {})) == 6
    assert len(faults_of(datacite.read_attributes, {"publicationYear": "soon"}, draft=True)) == 1


@pytest.mark.parametrize("identifier", ["", "<identifier/>", "<identifier>(:tba)</identifier>"])
def test_a_given_doi_takes_the_place_of_the_identifier(identifier):
    content = resource(identifier=identifier).encode()
    assert datacite.read_xml(content, doi="10.5555/given").doi == "10.5555/given"
    assert datacite.identifier_in(content) == ("(:tba)" if "tba" in identifier else "")


@pytest.mark.parametrize(
    ("replaced", "code"),
    [
        ({"titles": "<titles><title/></titles>"}, "no-title"),
        ('<affiliation schemeUri="https://ror.org">Port</affiliation>', "not-kept"),
        (
            '<nameIdentifier nameIdentifierScheme="ORCID">0000-0002-1825-0098</nameIdentifier>',
            "bad-check-digit",
        ),
    ],
)
def test_what_is_valid_but_doubtful_gets_a_warning(replaced, code):
    if isinstance(replaced, str):
        creator = f"<creator><creatorName>Lee, Kim</creatorName>{replaced}</creator>"
        replaced = {"creators": f"<creators>{creator}</creators>"}
    (warning,) = datacite.read_xml(resource(**replaced).encode()).warnings
    assert warning.code == code
