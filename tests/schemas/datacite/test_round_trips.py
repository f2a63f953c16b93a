import json

import pytest

from schemas import datacite
from schemas.datacite import terms
from tests.support.datacite import EVERYTHING, KERNEL_3, resource, values_in


def written(content):
    read = datacite.read_xml(content)
    return datacite.write_xml(read.doi, read.description).encode()


def through_json(content):
    read = datacite.read_xml(content)
    text = json.dumps(datacite.write_attributes(read.doi, read.description))
    return datacite.read_attributes(json.loads(text))


def test_every_text_and_attribute_comes_back_and_nothing_is_added():
    assert values_in(written(EVERYTHING)) == values_in(EVERYTHING)
    assert b"six gauges.<br/>Here a&lt;b and c&gt;d is only text.\n\nA second" in written(
        EVERYTHING
    )


@pytest.mark.parametrize("content", [EVERYTHING, KERNEL_3], ids=["kernel-4", "kernel-3"])
def test_a_record_is_the_same_after_xml_and_after_json(content):
    read = datacite.read_xml(content)
    assert read.warnings == ()
    assert datacite.read_xml(written(content)) == read
    assert through_json(content) == read


def test_every_term_of_every_list_comes_back():
    def each(allowed, wrapper, entry):
        entries = "".join(entry.format(term) for term in sorted(allowed.names))
        return f"<{wrapper}>{entries}</{wrapper}>"

    related = (
        '<relatedIdentifier relatedIdentifierType="{}" relationType="Cites">x</relatedIdentifier>'
    )
    lists = [
        each(terms.DATE_TYPES, "dates", '<date dateType="{}">2020</date>'),
        each(terms.IDENTIFIER_TYPES, "relatedIdentifiers", related),
        each(
            terms.RELATION_TYPES,
            "relatedItems",
            '<relatedItem relatedItemType="Book" relationType="{}"/>',
        ),
        each(
            terms.RESOURCE_TYPES,
            "relatedItems",
            '<relatedItem relatedItemType="{}" relationType="Cites"/>',
        ),
        each(
            terms.CONTRIBUTOR_TYPES,
            "contributors",
            '<contributor contributorType="{}"><contributorName>A</contributorName></contributor>',
        ),
        each(
            terms.NUMBER_TYPES,
            "relatedItems",
            '<relatedItem relatedItemType="Book" relationType="Cites">'
            '<number numberType="{}">1</number></relatedItem>',
        ),
        each(
            terms.FUNDER_IDENTIFIER_TYPES,
            "fundingReferences",
            "<fundingReference><funderName>F</funderName>"
            '<funderIdentifier funderIdentifierType="{}">1</funderIdentifier></fundingReference>',
        ),
    ]
    for more in lists:
        content = resource(more).encode()
        assert values_in(written(content)) == values_in(content)
        assert through_json(content) == datacite.read_xml(content)


def test_kernel_3_comes_back_as_kernel_4():
    read = datacite.read_xml(KERNEL_3)
    found = datacite.write_attributes(read.doi, read.description)
    assert found["types"]["resourceTypeGeneral"] == "Other"
    assert found["fundingReferences"] == [
        {"funderName": "Harbour Trust"},
        {
            "funderName": "European Commission",
            "funderIdentifier": "info:eu-repo/grantAgreement/EC/FP7/12",
            "funderIdentifierType": "Other",
        },
    ]
    # A funding reference has no place for the scheme `info`, so this funder is also a sponsor.
    (sponsor,) = found["contributors"]
    assert sponsor["contributorType"] == "Sponsor"
    assert sponsor["nameIdentifiers"][0]["nameIdentifierScheme"] == "info"
    assert found["geoLocations"] == [
        {
            "geoLocationPlace": "Île de Ré",
            "geoLocationPoint": {"pointLatitude": 46.2, "pointLongitude": -1.4},
            "geoLocationBox": {
                "southBoundLatitude": 46.1,
                "westBoundLongitude": -1.6,
                "northBoundLatitude": 46.3,
                "eastBoundLongitude": -1.2,
            },
        }
    ]


def test_a_draft_comes_back_as_incomplete_as_it_was():
    draft = datacite.read_attributes({"titles": [{"title": "Soon"}]}, doi="10.5555/d", draft=True)
    content = datacite.write_xml(draft.doi, draft.description).encode()
    assert set(values_in(content)) == {
        ("identifier", "10.5555/d"),
        ("identifier@identifierType", "DOI"),
        ("titles/title", "Soon"),
    }
    assert datacite.read_xml(content, draft=True) == draft
    found = datacite.write_attributes(draft.doi, draft.description)
    assert (found["creators"], found["publisher"], found["types"]) == ([], None, {})
    assert datacite.read_attributes(found, draft=True) == draft
