"""Our kernel XSD against the official 2.3 one."""

import copy
import random
from collections import Counter

import pytest
from lxml import etree

from schemas import readers
from schemas.dictionary import shipped
from schemas.faults import Refused
from schemas.kernel.validation import XSD_FOLDER
from schemas.options import Options
from tests.support import reference
from tests.support.batches import KERNEL, batch, fixture

pytestmark = reference.needed

OURS = etree.XMLSchema(file=str(XSD_FOLDER / "kernel.xsd"))
OPEN = {name for name, one in shipped().lists.items() if one.open}
XS = {"xs": "http://www.w3.org/2001/XMLSchema"}
SET_BY_AGENCY = ("registrationAgencyDoiName", "issueDate", "issueNumber")
TEXTS = [
    "",
    " ",
    "x y",
    "-1",
    "0",
    "2020",
    "2020-13",
    "2020-02-30",
    "2020-02-03",
    "true",
    "en",
    "10.1/a",
    "10./a",
    "10.a@/b",
]
ATTRIBUTES = [
    "primaryLanguage",
    "proximity",
    "placeType",
    "returnType",
    "userDefinedType",
    "doesContentNegotiation",
    "other",
]
PLACE = f"""<referentPlace xmlns="{KERNEL}"><name><value>Recife</value><type>Name</type></name>
<identifier><nonUriValue>1</nonUriValue><type>Own</type></identifier></referentPlace>"""


def official_lists():
    files = [
        etree.parse(reference.FOLDER / "xsd/kernel" / name)
        for name in ("DOIAVS.xsd", "iso3166a2.xsd")
    ]
    types = [
        found for file in files for found in file.xpath("//xs:simpleType[@name]", namespaces=XS)
    ]
    return {
        found.get("name"): found.xpath(".//xs:enumeration/@value", namespaces=XS) for found in types
    }


def seeds():
    creation, party = etree.fromstring(fixture("every-element.xml")).iter("{*}kernelMetadata")
    place, deprecated = copy.deepcopy(party), copy.deepcopy(creation)
    place[-1] = etree.fromstring(PLACE)
    deprecated.findall(".//{*}nonUriValue")[1].tag = f"{{{KERNEL}}}value"
    return [creation, party, place, deprecated]


def mutate(root, generator, lists, tags):
    element = generator.choice(list(root.iterdescendants()))
    same_list = [values for values in lists if element.text in values] or lists
    value = generator.choice(
        generator.choice([TEXTS, generator.choice(same_list), generator.choice(lists)])
    )
    match generator.randrange(8):
        case 0:
            element.getparent().remove(element)
        case 1:
            element.addnext(copy.deepcopy(element))
        case 2 if element.getprevious() is not None:
            element.getprevious().addprevious(element)
        case 3:
            element.tag = generator.choice(tags)
        case 4:
            element.set(generator.choice([*ATTRIBUTES, *element.keys() * 8]), value)
        case _:
            element.text = value


def differs_as_documented(root):
    """The official schema refuses it only for an open list's value or a missing agency field."""
    open_values = {frozenset(values) for name, values in official_lists().items() if name in OPEN}
    filled = copy.deepcopy(root)
    for position, (name, text) in enumerate(
        zip(SET_BY_AGENCY, ("10.1/a", "2020-01-01", "1"), strict=True), 2
    ):
        if filled.find("{*}" + name) is None:
            filled.insert(position, etree.fromstring(f'<{name} xmlns="{KERNEL}">{text}</{name}>'))
    official = reference.kernel_schema()
    official.validate(filled)
    listed = (
        error.message.partition(" the set {'")[2].removesuffix("'}.")
        for error in official.error_log
    )
    return all(frozenset(values.split("', '")) in open_values for values in listed)


@pytest.mark.slow
def test_generated_declarations_get_the_same_verdict():
    generator, originals = random.Random(23), seeds()
    lists = [values for values in official_lists().values() if values]
    tags = sorted({element.tag for root in originals for element in root.iter()})
    verdicts = Counter()
    for _ in range(6000):
        root = copy.deepcopy(generator.choice(originals))
        for _ in range(generator.randint(1, 2)):
            mutate(root, generator, lists, tags)
        verdict = OURS.validate(root), reference.kernel_schema().validate(root)
        verdicts[verdict] += 1
        assert verdict != (False, True), etree.tostring(root)
        assert verdict != (True, False) or differs_as_documented(root), etree.tostring(root)
        assert is_read(root) == verdict[0], etree.tostring(root)

    assert min(verdicts[True, True], verdicts[False, False]) > 1000


def is_read(root):
    content = batch(f"<record><url>https://a.example</url>{etree.tostring(root).decode()}</record>")
    try:
        return len(list(readers.read([content], Options()).entries)) == 1
    except Refused:
        return False


def test_our_lists_hold_the_official_values():
    official = official_lists()
    official["territoryCode"] = official["TerritoryCode"] + official["nonIsoTerritoryCode"]
    for name in official.keys() - {"TerritoryCode", "nonIsoTerritoryCode"}:
        terms = shipped().lists[name].terms.values()
        assert {term.name for term in terms if not term.agency} == set(official[name]), name

    closed = etree.parse(XSD_FOLDER / "kernel-lists.xsd").xpath("//xs:restriction", namespaces=XS)
    expected = [set(values) for name, values in official.items() if name not in OPEN]
    assert all({value.get("value") for value in restriction} in expected for restriction in closed)


def test_the_dictionary_has_every_element_and_every_crossref_relation():
    kernel = etree.parse(reference.FOLDER / "xsd/kernel/DOIMetadataKernel.xsd")
    names = kernel.xpath("//xs:element/@name | //xs:attribute/@name", namespaces=XS)
    assert set(shipped().lists["element"].terms) == set(names)

    relations = etree.parse(reference.FOLDER / "xsd/crossref/relations.xsd")
    stated = relations.xpath("//xs:attribute[@name='relationship-type']//@value", namespaces=XS)
    assert len(stated) > 40
    assert [
        name for name in stated if not shipped().from_mapping("relator", "crossref", name)
    ] == []
