"""Our JSON for real records, against DataCite's own for the same XML.

Ours says what the XML says. DataCite's also corrects, completes and drops values; `comparable`
undoes each such change that the manual lists, and nothing else may differ.
"""

import html
import json
import re

import pytest

from schemas import datacite
from tests.support import reference
from tests.support.datacite import real_files

pytestmark = reference.needed

PAIRS = [path for path in real_files(valid=True) if path.with_suffix(".json").exists()]
# DataCite adds these where the XML has none.
ADDED = {"nameType", "givenName", "familyName", "rightsIdentifier", "rightsIdentifierScheme"}
# It derives these by rules of its own, or rewrites them in its preferred form.
REWRITTEN = {"container", "schemaOrg", "citeproc", "bibtex", "ris", "language", "schemeUri"}
# Its stored JSON for some older records lacks values that their XML has.
DROPPED = {"version", "valueUri", "nameIdentifier"}
LISTS_WITH_DROPS = {"identifiers", "alternateIdentifiers", "geoLocations", "subjects", "dates"}


def comparable(key, value):
    """Return a value without its case, markup, white space and the start of an address."""
    text = html.unescape(str(value)).lower()
    if key == "name":
        return sorted(re.findall(r"\w+", text))
    if key in ("nameIdentifier", "funderIdentifier", "rightsUri"):
        return text.rstrip("/").rpartition("/")[2].removeprefix("institutes")
    if key == "description":
        text = re.sub(r"</?[a-z][^<>]*>", "", text)
    return "".join(text.split())


def differences(key, ours, theirs):
    if key in REWRITTEN or (key in ADDED and not ours) or (key in DROPPED and not theirs):
        return []
    if isinstance(ours, dict) and isinstance(theirs, dict):
        keys = ours.keys() | theirs.keys()
        if ours.get("givenName") and ours.get("familyName"):
            keys -= {"name"}
        if theirs.get("rightsIdentifierScheme") == "SPDX":
            keys -= {"rights", "rightsUri"}
        return [one for key in keys for one in differences(key, ours.get(key), theirs.get(key))]
    if isinstance(ours, list) and key in LISTS_WITH_DROPS:
        stated = [entry for entry in theirs if not is_added(entry, ours)]
        return [
            (key, None, entry)
            for entry in stated
            if all(differences(key, own, entry) for own in ours)
        ]
    if isinstance(ours, list) and len(ours) == len(theirs or ()):
        pairs = zip(ours, theirs or (), strict=True)
        return [one for pair in pairs for one in differences(key, *pair)]
    same = comparable(key, ours or "") == comparable(key, theirs or "")
    return [] if same else [(key, ours, theirs)]


def is_added(entry, ours):
    """Whether it is an `Issued` date made from the year, or a field of science made from a subject."""
    if entry.get("dateType") == "Issued":
        return all(date["dateType"] != "Issued" for date in ours)
    return entry.get("subject", "").startswith("FOS: ")


@pytest.mark.parametrize("path", PAIRS, ids=lambda path: path.stem)
def test_we_agree_with_datacites_json(path):
    theirs = json.loads(path.with_suffix(".json").read_bytes())["data"]["attributes"]
    people = theirs["creators"] + theirs["contributors"]
    affiliations = [one for person in people for one in person.get("affiliation", ())]
    read = datacite.read_xml(path.read_bytes())
    ours = datacite.write_attributes(
        read.doi,
        read.description,
        publisher_object=isinstance(theirs["publisher"], dict),
        affiliation_objects=any(isinstance(one, dict) for one in affiliations),
    )
    assert differences("", ours, {key: theirs.get(key) for key in ours}) == []
    assert datacite.read_attributes(theirs).description.work.type == read.description.work.type
