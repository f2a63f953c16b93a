"""Sound inputs for the fuzzer to start from, mostly the other tests' fixtures."""

import json

from schemas.datacite import read_xml, write_attributes
from tests.deposits.api.crossref import test_servlet_query
from tests.deposits.worker.test_url_files import FILES
from tests.schemas.kernel.test_details import DETAILS
from tests.schemas.references import test_entries, test_wrapping
from tests.schemas.tables.test_works import SAVED as SAVED_TABLES
from tests.schemas.test_any_bytes import XML
from tests.schemas.workbooks import sheet_xml
from tests.schemas.xml.test_saved_xml import CLEAN, SAVED
from tests.support import datacite
from tests.support.tables import new, table


def _encoded(*texts):
    return [text.encode() for text in texts]


BATCHES = [DETAILS, *(content for content in XML if b"query_batch" not in content)]
OWN_BATCHES = [content for content in BATCHES if b"urn:doi-ra:batch" in content]
SAVED_BATCHES = [save(CLEAN["crossref"]) for save in SAVED.values()]
EDITS = [bytes([number]) + b"\4\x20\x21https://doi.org/10.1/a" for number in range(len(BATCHES))]
ONIX = [content for content in XML if b"<ONIXDOI" in content]
ONIX_HTML = _encoded('<p>CO<sub>2</sub> &amp; <a href="https://a.example/">p<0.05</a><br><ol><li>é')
DATACITE_XML = [datacite.EVERYTHING, datacite.KERNEL_3]
DATACITE_JSON = _encoded(
    json.dumps(datacite.attributes()),
    json.dumps(write_attributes("10.5555/a", read_xml(datacite.EVERYTHING).description)),
)
URL_LISTS = list(FILES.values())
TABLES = [
    *(content for content in SAVED_TABLES.values() if not content.startswith(b"PK")),
    table(new(1, "10.5555", Date="03/04/2020", ISBN="9.780306406157E+12", Book="[remove]")),
]
SHEETS = [sheet_xml([["DOI", "URL"], ["10.5555/a", "https://example.org/é"], [], ["1", "a\nb"]])]
LINES = [
    f"{charset}\n".encode() + f"{text}\r\n{text}".encode(charset or "cp1252")
    for charset, text in {
        "": "Müller, Søren. Crème brûlée",
        "windows-1250": "Dvořák J. Růže",
        "koi8-r": "Яблони в саду",
        "shift_jis": "日本の庭",
        "iso-2022-jp": "日本の庭",
        "utf-16": "Café",
    }.items()
]
PIPED_QUERIES = _encoded(
    test_servlet_query.LINES, 'H:email=a@example.org\n"a"|"b"||k|,""\nk|10.1/a'
)
XML_QUERIES = _encoded(test_servlet_query.BATCH)
BIBTEX = _encoded(test_entries.BIBTEX)
WRAPPED_LISTS = _encoded(*test_wrapping.SAMPLES)
RIS = _encoded(test_entries.RIS)
TEMPLATE = r"""<template delimiter="@"><foreach>
<if value="extension" test="matches" expression="(\d+)-(.*)" parameter="x">
<def parameter="y" value="${x[1]}"><value index="2" data="${data}?${y}"/></def></if>
<else><if value="type" test="equals" expression="URL" negate="true"><notfound/></if><value/></else>
</foreach></template>"""
TEMPLATES = _encoded(f"12-a\n{TEMPLATE}", f"b\n{TEMPLATE}")
HANDLE_VALUES = _encoded(
    "URL\nhttps://user@bücher.example:8080/é?a=%20#b",
    "URL\nftp://[::1]/a",
    "EMAIL\noffice@example.org",
    "HS_ALIAS\n10.5555/a",
    f"HS_NAMESPACE\n<namespace>{TEMPLATE}</namespace>",
    '10320/loc\n<locations xmlns:a="urn:a"><location href="https://a.example/" weight="0.5" '
    'http_sc="303" xml:lang="de" a:b="&#10;"/></locations>',
)
IDENTIFIERS = _encoded(
    "ISBN 978-0-306-40615-7",
    "0-306-40615-2",
    "urn:issn:0036-8075",
    "https://orcid.org/0000-0002-1825-0097",
    "T-034.524.680-1",
    "0000-0000-D07A-0090-Q-0000-0000-X",
    "A1-2425G-ABC1234002-M",
    "0095-4403(199502/03)21:3<12:WATIIB>2.0.TX;2-J",
    "https://www.example.org/a%20b",
)
NAMES = _encoded(
    "10.5555/a/../b", "doi: 10.5555/é", "urn:doi:10.5555:a", "https://doi.org/10.1/a%3Cb"
)
