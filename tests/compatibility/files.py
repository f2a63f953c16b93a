"""The files that a release is given, by name, in the order in which they are deposited."""

import io
import re
import zipfile
from pathlib import Path

from tests.support import content_types, reference
from tests.support.batches import article, batch, collection, crossref, journal, record, resources

CASES = Path(__file__).parent / "cases"

_FILM_EXTRAS = r"""
<location href="https://uk.example.org/clip" country="gb" label="Britain" weight="0"/>
<location href_template="https://mirror.example.org/{hdl:path}" id="mirror" weight="0" http_sc="307"/>
<value type="URL">https://second.example.org/clip</value>
<value type="EMAIL">films@press.example.org</value>
<value type="DESC">Marés &amp; luas</value>
<value type="SHELF">B 12</value>
<value type="HS_NAMESPACE"><![CDATA[<namespace><template delimiter="@">
<value type="URL">https://press.example.org/clip?part=${extension}</value>
</template></namespace>]]></value>
<profile>10.profile/3</profile>
<relation relator="IsDerivedFrom">10.5555/film</relation>
"""

# For each part of a record: its entry in a resource-only file, and its XML.
_PARTS = {
    "references": (
        "doi_citations",
        '<citation_list><citation key="a"><doi>10.5555/Water.1970</doi></citation>'
        '<citation key="b"><journal_title>Late Letters</journal_title><author>Tardy</author>'
        "<volume>3</volume><first_page>44</first_page><cYear>2020</cYear></citation>"
        "</citation_list>",
    ),
    "funding": (
        "fundref_data",
        '<fr:program><fr:assertion name="funder_name">Sea Fund</fr:assertion>'
        '<fr:assertion name="award_number">SF-8</fr:assertion></fr:program>',
    ),
    "licences": (
        "lic_ref_data",
        '<ai:program><ai:free_to_read/><ai:license_ref applies_to="am" start_date="2021-01-02">'
        "https://press.example.org/licence</ai:license_ref></ai:program>",
    ),
    "relations": (
        "doi_relations",
        "<rel:program><rel:related_item><rel:inter_work_relation relationship-type='references' "
        "identifier-type='doi'>10.5555/film</rel:inter_work_relation></rel:related_item>"
        "</rel:program>",
    ),
    "crossmark": (
        "crossmark_data",
        "<crossmark><crossmark_policy>10.5555/policy</crossmark_policy><updates>"
        '<update type="correction" date="2022-03-04">10.5555/jtr.2020.170</update></updates>'
        '<custom_metadata><assertion name="received" label="Received">2021-05-06</assertion>'
        "</custom_metadata></crossmark>",
    ),
    "trials": (
        "clinicaltrial_data",
        '<ct:program><ct:clinical-trial-number registry="10.9999/registry">N1'
        "</ct:clinical-trial-number></ct:program>",
    ),
    "text-mining": (
        "doi_resources",
        collection("text-mining", whole_text="https://press.example.org/amended.pdf"),
    ),
    "secondary-urls": (
        "doi_resources",
        collection(lock="unlock", archive="https://archive.example.org/amended"),
    ),
}

# Stands in for one of Crossref's XSDs, of a version that no other file has.
SCHEMA_VERSION = "4.3.3"
SCHEMA = f"""<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" elementFormDefault="qualified"
    targetNamespace="http://www.crossref.org/schema/{SCHEMA_VERSION}">
  <xs:element name="doi_batch"><xs:complexType>
    <xs:sequence><xs:any processContents="lax" maxOccurs="unbounded"/></xs:sequence>
    <xs:anyAttribute processContents="skip"/>
  </xs:complexType></xs:element>
</xs:schema>"""


def plain(suffix, **options):
    """Return a kernel record of 10.5555 with a URL of its own."""
    return record(f"10.5555/{suffix}", f"https://press.example.org/{suffix}", **options)


def ours(source):
    """Return the files written for the project. The release's tree gives its own examples."""
    return _kernel(source) | _crossref(source) | _amendments() | _faulty()


def real():
    """Return third parties' Crossref files, if the reference data is present."""
    rows = reference.full_deposits() + reference.resource_deposits(valid=True)
    return {row["file"].replace("/", "-"): reference.deposit(row) for row in rows}


def prefixes_in(contents):
    found = re.findall(rb"<doi>\s*(10\.\d+)/", b"".join(contents))
    return {prefix.decode() for prefix in found}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    return content.getvalue()


def _kernel(source):
    edited = "edited withdrawn reinstated aliased written listed tabbed".split()
    twins = [plain(f"twin.{n}", title=f"Twins {n // 2}", volume=1, pages="5") for n in range(6)]
    return {
        "example.xml": (source / "schemas/examples/batch.xml").read_bytes(),
        "every-element.xml": (source / "tests/fixtures/every-element.xml").read_bytes(),
        "kernel-extras.xml": batch(
            plain("clip", extra=_FILM_EXTRAS),
            plain("podcast", kind="Podcast"),
            plain("own-alias", extra='<value type="HS_ALIAS">10.5555/clip</value>'),
            plain("Größe/水<1>#?%", title="Größe", timestamp=10**29),
        ),
        "kernel-to-edit.xml": batch(*map(plain, edited), *twins),
        "kernel-to-move.xml": batch(record("10.5555/moved", "https://old.example.org/moved")),
        "first-version.xml": batch(plain("restored", title="First thoughts")),
        "second-version.xml": batch(plain("restored", title="Second thoughts"), timestamp=101),
    }


def _crossref(source):
    files = {"journal.xml": (source / "tests/fixtures/crossref-journal.xml").read_bytes()}
    bodies = {name: body for name, (body, _, _) in content_types.BODIES.items()}
    for name, body in (bodies | {"grant": content_types.GRANT}).items():
        slug = name.replace(" ", "-")
        files[f"type-{slug}.xml"] = crossref(body.replace("10.5555/", f"10.5555/{slug}."))
    files["type-grant.xml"] = files["type-grant.xml"].replace(b"schema/5.3.1", b"grant_id/0.2.0")
    files["validated.xml"] = crossref(journal(article("10.5555/valid")), version=SCHEMA_VERSION)
    files["to-amend.xml"] = crossref(journal(article("10.5555/amended")))
    latin = crossref(journal(article("10.5555/latin", title="Café"))).decode()
    files["latin-1.xml"] = latin.replace("UTF-8", "ISO-8859-1").encode("latin-1")
    return files | {f"case-{path.name}": path.read_bytes() for path in sorted(CASES.iterdir())}


def _amendments():
    files = {
        f"resources-{name}.xml": resources((entry, "10.5555/amended", xml))
        for name, (entry, xml) in _PARTS.items()
    }
    files["urls.csv"] = b"DOI,URL\r\n10.5555/listed,https://new.example.org/listed\r\n"
    files["urls.txt"] = b"H:email=me@example.org\n10.5555/tabbed\thttps://new.example.org/tabbed\n"
    return files


def _faulty():
    return {
        "failed-records.xml": batch(
            plain("sound"), record("10.5555/bad-url", "a.html"), record("10.6666/not-ours")
        ),
        "refused.xml": batch(plain("refused")).replace(b"<mode>", b"<mood>"),
        "mail-refused.xml": batch(plain("unheard"), email="gone@press.example.org"),
    }
