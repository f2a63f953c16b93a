"""Any text in any place of a deposit gets a verdict, and what registers can be served."""

import re
from xml.sax.saxutils import escape

import pytest
from django.db import transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from metadata.formats.registry import FORMATS
from schemas.names import to_path
from tests.hostile.outcomes import unfinished_batches
from tests.hostile.values import LINK_WITH_NUL, LONG_CJK, as_bytes, hostile
from tests.support import datacite
from tests.support.batches import batch, collection, fixture, record, resources
from tests.support.logs import Log

EXTRAS = """<location href="https://mirror.example.org/a" id="m" label="M" country="gb" weight="1" xml:lang="en"/>
<value type="EMAIL">office@example.org</value><relation relator="IsDerivedFrom">10.9999/b</relation>"""
CITATIONS = """<citation_list><citation key="r1"><doi>10.9999/b</doi><issn>1234-5679</issn><cYear>1970</cYear>
<unstructured_citation>Frank H (1970)</unstructured_citation></citation></citation_list>"""
FILES = {
    "kernel": fixture("every-element.xml").decode(),
    "kernel-extras": batch(record("10.5555/b", volume=1, pages="1-2", extra=EXTRAS)).decode(),
    "exported-form": fixture("exported-form.xml").decode(),
    "crossref": fixture("crossref-journal.xml").decode(),
    "onix": fixture("onix-article.xml").decode(),
    "resource-only": resources(
        ("doi_resources", "10.5555/a", collection(mirror="https://mirror.example.org/a")),
        ("doi_citations", "10.5555/a", CITATIONS),
    ).decode(),
    "datacite": datacite.batch_of(datacite.record(datacite.EVERYTHING)).decode(),
    "datacite-3": datacite.batch_of(datacite.record(datacite.KERNEL_3)).decode(),
    "url-list": "DOI,URL\n10.5555/a,https://press.example.org/moved\n",
}
_XML_TEXT = re.compile(r'(?<=>)[^<>]*[^<>\s][^<>]*(?=<)|(?<==")[^"]*(?=")')
_CELL = re.compile(r"[^,\n]+")


def places(kind):
    """Return the span of each element's text and each attribute's value, or of each cell."""
    pattern = _CELL if kind == "url-list" else _XML_TEXT
    return [found.span() for found in pattern.finditer(FILES[kind])]


def with_value(kind, place, value, appended):
    start, end = place
    if kind != "url-list":
        value = escape(value, {'"': "&quot;"})
    return as_bytes(FILES[kind][: end if appended else start] + value + FILES[kind][end:])


def readings(doi):
    name = to_path(doi)
    yield from (f"/metadata/{name}?format={one.name}" for one in FORMATS)
    yield from (
        f"/api/{route}/{name}" for route in ("records", "references", "relations", "handles")
    )
    yield from (f"/{name}", f"/{name}?noredirect", f"/{name}?action=showurls")
    yield from (f"/portal/{page}/{name}" for page in ("dois", "edit", "versions/1"))
    yield from (f"/oai?verb=ListRecords&metadataPrefix={one}" for one in ("oai_dc", "doi_kernel"))


@pytest.fixture
def deposit(press, settings):
    """Return a function that deposits a file, reads what it registered, and undoes it all."""
    settings.RA_MAX_ANONYMOUS_REQUESTS = 10**6
    press.register(record("10.5555/a"))
    # Signed in here, as a session made inside a trial would be undone with it.
    assert press.browser.get("/portal/").status_code == 200
    already_read = set()

    def state_of(doi):
        described = press.browser.get(f"/api/records/{to_path(doi)}").json().get("metadata")
        return doi, repr(described), press.browser.get(f"/{to_path(doi)}?action=showurls").content

    def deposit_and_read(content):
        with transaction.atomic():
            log = Log.of(press.post("/deposits", content))
            assert unfinished_batches() == []
            dois = [one.doi for one in log.records if one.status != "Failure"]
            for doi in dois:
                if (state := state_of(doi)) not in already_read:
                    for path in readings(doi):
                        assert press.browser.get(path).status_code < 500, path
                    already_read.add(state)
            transaction.set_rollback(True)
        return dois

    return deposit_and_read


@pytest.mark.parametrize("kind", FILES)
def test_some_places(deposit, kind):
    assert deposit(FILES[kind].encode()), "The file must register before it is spoilt."

    @settings(max_examples=10, phases=[Phase.generate])
    @given(place=st.sampled_from(places(kind)), value=hostile, appended=st.booleans())
    def check(place, value, appended):
        deposit(with_value(kind, place, value, appended))

    check()


@pytest.mark.parametrize(
    ("kind", "plain"),
    [
        ("url-list", "10.5555/a"),
        ("kernel-extras", "10.9999/b"),
        ("crossref", "10.9999/readings"),
        ("datacite", "10.5555/Readings"),
    ],
)
def test_a_link_to_a_name_with_a_nul(deposit, kind, plain):
    deposit(FILES[kind].replace(plain, LINK_WITH_NUL).encode())


@pytest.mark.exhaustive
@pytest.mark.parametrize("kind", FILES)
def test_every_place(deposit, kind):
    trials = [(LINK_WITH_NUL, False), ("9" * 5_000, False), (LONG_CJK + 'ﬃ²<b>&"{\\%s[', True)]
    failures = []
    for place in places(kind):
        for value, appended in trials:
            try:
                deposit(with_value(kind, place, value, appended))
            except Exception as error:
                failures.append((FILES[kind][slice(*place)], value[:30], repr(error)[:200]))

    assert failures == []
