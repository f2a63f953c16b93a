"""Third parties' schemas and files, from the folder in RA_REFERENCE_DATA."""

import csv
import gzip
import json
import os
from functools import cache
from pathlib import Path

import pytest
from lxml import etree

from schemas.crossref import official

FOLDER = Path(os.environ.get("RA_REFERENCE_DATA") or "/nonexistent").resolve()
PRESENT = (FOLDER / "deposits" / "manifest.tsv").exists()
needed = pytest.mark.skipif(
    not PRESENT, reason="RA_REFERENCE_DATA does not name the reference data"
)


def manifest():
    if not PRESENT:
        return []
    with (FOLDER / "deposits" / "manifest.tsv").open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def full_deposits(valid=None):
    rows = [row for row in manifest() if not row["content_type"].startswith("resource-only")]
    return [row for row in rows if valid in (None, row["xsd_valid"] == "yes")]


def resource_deposits(valid):
    rows = [row for row in manifest() if row["content_type"].startswith("resource-only")]
    return [row for row in rows if valid == (row["xsd_valid"] == "yes")]


def deposit(row):
    return (FOLDER / "deposits" / row["file"]).read_bytes()


def dois_in(content):
    """Every DOI that a Crossref file registers, with its URL, found without our reader."""
    found = etree.fromstring(content).xpath(
        "//*[local-name()='doi_data' or local-name()='pending_publication']"
    )
    return [(e.findtext("{*}doi").strip(), e.findtext("{*}resource", "").strip()) for e in found]


def awkward_dois():
    return (FOLDER / "awkward-dois.txt").read_text().splitlines()


def json_lines(name):
    with gzip.open(FOLDER / "matching" / name, "rt") as file:
        return [json.loads(line) for line in file]


class _ValueLists(etree.Resolver):
    def resolve(self, url, public_id, context):
        if url.endswith("10.1000/282"):
            return self.resolve_filename(str(FOLDER / "xsd/kernel/DOIAVS.xsd"), context)
        return None


@cache
def schema(path):
    parser = etree.XMLParser()
    parser.resolvers.add(_ValueLists())
    return etree.XMLSchema(etree.parse(FOLDER / "xsd" / path, parser))


def kernel_schema():
    return schema("kernel/DOIMetadataKernel.xsd")


def assert_valid_oai(root):
    """The envelope against OAI-PMH's XSD, and each declaration in it against the kernel's."""
    for declaration in root.iterfind(".//{*}metadata/{*}kernelMetadata"):
        kernel_schema().assertValid(declaration)
    _oai_schema().assertValid(root)


@cache
def _oai_schema():
    """It wants a schema for each record's content, and the reference data has none for oai_dc."""
    root = etree.parse(FOLDER / "xsd/crossref/OAI-PMH.xsd")
    for wildcard in root.iter("{*}any"):
        wildcard.set("processContents", "lax")
    return etree.XMLSchema(root)


@cache
def crossref_schema(file_name):
    """One of Crossref's XSDs, compiled as the product compiles it."""
    folder = FOLDER / "xsd" / "crossref"
    files = {xsd.relative_to(folder).as_posix(): xsd.read_bytes() for xsd in folder.rglob("*.xsd")}
    return official.compile_schema(file_name, files)


def as_json(value):
    """The value as it would be after a trip through JSON, in which a tuple is a list."""
    return json.loads(json.dumps(value))
