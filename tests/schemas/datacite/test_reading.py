"""What the record makes of DataCite's properties, and the shapes that JSON may have."""

import copy
import json
import random
from collections import Counter

import pytest
from lxml import etree

from schemas import datacite
from schemas.datacite import terms
from schemas.dictionary import shipped
from schemas.faults import Refused
from schemas.model.bibliographic import bibliographic
from tests.fuzz.targets import TARGETS, check
from tests.schemas.test_any_bytes import TEXTS
from tests.support.datacite import EVERYTHING, KERNEL_3, attributes, resource


def work_of(**more):
    return datacite.read_attributes(attributes(**more)).description.work


def test_xml_and_json_give_the_same_record():
    assert datacite.read_xml(resource().encode()) == datacite.read_attributes(attributes())


@pytest.mark.parametrize(
    ("creator", "expected"),
    [
        ({"name": "Lee, Kim"}, ("Lee", "Kim", "", False)),
        ({"name": "Kim Lee", "givenName": "Kim", "familyName": "Lee"}, ("Lee", "Kim", "", False)),
        ({"givenName": "Kim", "familyName": "Lee"}, ("Lee", "Kim", "", False)),
        ({"name": "Kim Lee", "givenName": "Kim"}, ("", "", "Kim Lee", False)),
        ({"name": "University of X, Davis"}, ("", "", "University of X, Davis", True)),
        ({"name": "Lee, Kim", "nameType": "Organizational"}, ("", "", "Lee, Kim", True)),
    ],
)
def test_how_a_name_is_cited(creator, expected):
    (author,) = bibliographic(work_of(creators=[creator])).authors
    assert (author.family, author.given, author.name, author.organization) == expected


@pytest.mark.parametrize(
    ("issued", "cited"),
    [("2024-03-05T10:00Z", "2024-03-05"), ("2023-03", "2024"), ("2024-02-30", "2024")],
)
def test_the_date_to_cite_is_in_the_year_of_publication(issued, cited):
    work = work_of(dates=[{"date": issued, "dateType": "Issued"}])
    assert bibliographic(work).issued.value == cited


def test_each_resource_type_has_a_term_that_maps_back_to_it():
    for general in terms.RESOURCE_TYPES.names:
        kind = work_of(types={"resourceTypeGeneral": general}).type
        assert shipped().mapped("creationType", kind, "datacite") == general
    older = {"resourceTypeGeneral": "Text", "resourceType": "Journal Article"}
    assert work_of(types=older).type == "JournalArticle"


def test_a_container_from_series_information_and_an_identifier():
    part_of = {"relatedIdentifierType": "ISSN", "relationType": "IsPartOf"}
    work = work_of(
        relatedIdentifiers=[{"relatedIdentifier": "0036-8075", **part_of}],
        descriptions=[{"description": "Tides, 2(9), 3-4", "descriptionType": "SeriesInformation"}],
    )
    cited = bibliographic(work)
    assert (cited.container.main_title.text, cited.issns) == ("Tides", ("0036-8075",))
    assert (cited.volume, cited.issue, work.first_page, work.last_page) == ("2", "9", "3", "4")


@pytest.mark.parametrize(
    ("written", "rich"),
    [
        ("a<b and c>d", "a&lt;b and c&gt;d"),
        (
            "<P>One<BR/>List<T> &amp; é<p>Two",
            "<p>One</p><p>List&lt;T&gt; &amp; é</p><p>Two</p>",
        ),
        ("<ul><li><b>A<li>B</ul>", "<p><b>A</b></p><p>B</p>"),
        ('<a rel="x" href="https://a.example/">A</a>', '<a href="https://a.example/">A</a>'),
        ('<a href="javascript:x()" onclick="y">A</a><style>p {}</style>', "<a>A</a>"),
        ("<script>x</script></b>&#0;", "&lt;script&gt;x&lt;/script&gt;\ufffd"),
        ("<style>a</style>", ""),
    ],
)
def test_html_in_a_description_is_shown_as_markup_and_given_back_as_it_came(written, rich):
    sent = [{"description": written, "descriptionType": "Abstract"}]
    read = datacite.read_attributes(attributes(descriptions=sent))
    assert read.description.work.descriptions[0].text == rich
    assert datacite.write_attributes(read.doi, read.description)["descriptions"] == sent


CORNERS = [{"pointLongitude": x, "pointLatitude": y} for x, y in ((1, 2), (3, 2), (3, 4), (1, 2))]


@pytest.mark.parametrize(
    ("usual", "other"),
    [
        ({"publisher": {"name": "P"}}, {"publisher": "P"}),
        ({"publicationYear": 2020}, {"publicationYear": "2020"}),
        ({"version": "2"}, {"version": 2}),
        ({}, {"subjects": None, "dates": [{}], "language": "", "url": "x", "unknown": [1]}),
        ({}, {"identifiers": [{"identifier": "doi:10.5555/TIDES", "identifierType": "DOI"}]}),
        ({"rightsList": [{"rightsUri": "a:b"}]}, {"rightsList": [{"rightsURI": "a:b"}]}),
        (
            {"creators": [{"name": "A", "affiliation": [{"name": "Port"}]}]},
            {"creators": [{"name": "A", "affiliation": ["Port"], "nameType": None}]},
        ),
        (
            {"identifiers": [{"identifier": "1", "identifierType": "N"}]},
            {
                "alternateIdentifiers": [
                    {"alternateIdentifier": "1", "alternateIdentifierType": "N"}
                ]
            },
        ),
        (
            {"geoLocations": [{"geoLocationPolygon": [{"polygonPoint": one} for one in CORNERS]}]},
            {"geoLocations": [{"geoLocationPolygons": [{"polygonPoints": CORNERS}]}]},
        ),
    ],
)
def test_each_shape_that_clients_send_means_the_same(usual, other):
    read = datacite.read_attributes
    assert read(attributes(**other)) == read(attributes(**usual))


def test_an_update_under_either_name_replaces_the_identifiers():
    stored = datacite.write_attributes("10.5555/a", datacite.read_xml(EVERYTHING).description)
    merged = datacite.merge_attributes(stored, {"alternateIdentifiers": []})
    work = datacite.read_attributes(merged).description.work
    assert (work.identifiers, work.version) == ((), "2.10")


def outcome(target, content):
    """Run a fuzz target, which also writes the record in both forms and reads it again."""
    check(TARGETS[target], content)
    try:
        TARGETS[target].read(content)
    except Refused:
        return "refused"
    return "read"


def holders_in(value):
    """Yield each list or object in some JSON with each of its keys."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from holders_in(value[key])


def test_any_value_anywhere_in_json():
    generator, ends = random.Random(7), Counter()
    whole = datacite.write_attributes("10.5555/a", datacite.read_xml(EVERYTHING).description)
    odd = [*TEXTS, None, True, 0, -1.5, 10**400, float("nan"), [], {}, [[]], [None], [{}], {"a": 1}]
    odd += ["\0", "\ud800", "a\r\r\nb\r", "a\r\n", "</p>&#" + "9" * 30 + ";", "<b>" * 999 + "</b>"]
    for _ in range(600):
        changed = copy.deepcopy(whole)
        for holder, key in generator.sample(list(holders_in(changed)), 2):
            holder[key] = copy.deepcopy(generator.choice(odd))
        ends[outcome("datacite-json", json.dumps(changed).encode())] += 1
    assert min(ends["read"], ends["refused"]) > 50


def test_any_text_anywhere_in_xml():
    generator, ends = random.Random(8), Counter()
    for _ in range(600):
        root = etree.fromstring(generator.choice([EVERYTHING, EVERYTHING, KERNEL_3]))
        for element in generator.sample(list(root.iterdescendants()), 2):
            if generator.random() < 0.3:
                element.getparent().remove(element)
            elif element.keys() and generator.random() < 0.5:
                element.set(generator.choice(element.keys()), generator.choice(TEXTS))
            else:
                element.text = generator.choice(TEXTS)
        ends[outcome("datacite-xml", etree.tostring(root))] += 1
    assert min(ends["read"], ends["refused"]) > 50
