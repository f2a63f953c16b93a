"""DataCite records for tests, and a comparison that shows what a round trip loses."""

from collections import Counter
from pathlib import Path

from lxml import etree

from tests.support import reference

FILES = Path(__file__).parent.parent / "schemas" / "datacite" / "files"
EVERYTHING = (FILES / "everything.xml").read_bytes()
KERNEL_3 = (FILES / "kernel-3.xml").read_bytes()

_REQUIRED = {
    "creators": "<creators><creator><creatorName>Lee, Kim</creatorName></creator></creators>",
    "titles": "<titles><title>Tides</title></titles>",
    "publisher": "<publisher>Coastal Data Archive</publisher>",
    "publicationYear": "<publicationYear>2024</publicationYear>",
    "resourceType": '<resourceType resourceTypeGeneral="Dataset"/>',
}


def resource(more="", doi="10.5555/tides", **replaced):
    """Return a small <resource>, one property to a line. A keyword replaces a required property."""
    identifier = f'<identifier identifierType="DOI">{doi}</identifier>'
    lines = {"identifier": identifier, **_REQUIRED, **replaced}.values()
    start = '<resource xmlns="http://datacite.org/schema/kernel-4">'
    return "\n".join([start, *lines, more, "</resource>"])


def attributes(**more):
    """Return the same record as `resource`, as JSON attributes."""
    return {
        "doi": "10.5555/tides",
        "creators": [{"name": "Lee, Kim"}],
        "titles": [{"title": "Tides"}],
        "publisher": "Coastal Data Archive",
        "publicationYear": 2024,
        "types": {"resourceTypeGeneral": "Dataset"},
        **more,
    }


def record(element, url="https://example.org/tides", more=""):
    """Return a <record> of our batch format round a <resource>, given as text or as a file."""
    if isinstance(element, bytes):
        element = etree.tostring(etree.fromstring(element), encoding=str)
    return f"<record><url>{url}</url>{element}{more}</record>"


def batch_of(*records, timestamp=1):
    head = (
        f"<head><batchId>datacite-{timestamp}</batchId><timestamp>{timestamp}</timestamp>"
        "<depositor><name>Archive</name><email>data@example.org</email></depositor></head>"
    )
    return f'<batch xmlns="urn:doi-ra:batch:1.0">{head}{"".join(records)}</batch>'.encode()


def values_in(content):
    """Count each text and attribute value by its path. White space is not compared."""
    root = etree.fromstring(content, etree.XMLParser(remove_comments=True))
    found = Counter()
    for element in root.iter():
        steps = [etree.QName(one).localname for one in (element, *element.iterancestors())]
        path = "/".join(reversed(steps[:-1]))
        texts = [("", element.text), *(("", child.tail) for child in element)]
        for name, text in (*texts, *element.items()):
            if "XMLSchema-instance" not in name and (words := " ".join((text or "").split())):
                found[f"{path}@{name}" if name else path, words] += 1
    return found


def real_files(valid):
    """Return the paths of the reference data's XML files that DataCite's XSDs accept, or of the rest."""
    paths = sorted((reference.FOLDER / "records" / "datacite").glob("*/*.xml"))
    return [path for path in paths if _is_valid(etree.parse(path).getroot()) == valid]


def _is_valid(root):
    folder = "datacite-3" if "kernel-3" in root.tag else "datacite"
    return reference.schema(f"{folder}/metadata.xsd").validate(root)
