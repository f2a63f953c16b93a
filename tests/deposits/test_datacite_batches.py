"""DataCite resources in our own batch format: in, out, edited and exported."""

import pytest
from django.test import Client

from schemas import datacite
from tests.deposits.export import exporting
from tests.metadata import reading_back
from tests.metadata.reading_back import fetch
from tests.schemas.xml.test_saved_xml import SAVED, TITLE
from tests.support import batches, pages, stored
from tests.support.clients import target
from tests.support.datacite import EVERYTHING, KERNEL_3, batch_of, record, resource, values_in

DOI = "10.5555/everything"
EXTRAS = """<location href="https://mirror.example.org/a" label="Mirror"/>
<value type="EMAIL">data@example.org</value><relation relator="IsDerivedFrom">10.9999/b</relation>"""


@pytest.fixture
def everything(press):
    press.register(batches.record("10.5555/Readings"))
    log = press.deposit(batch_of(record(EVERYTHING)))
    assert (log.codes, log.only.warnings) == (["added"], [])


def test_resources_and_kernels_register_side_by_side(press):
    records = record(resource(), more=EXTRAS), batches.record("10.5555/k"), record(KERNEL_3)
    log = press.deposit(batch_of(*records))

    assert (log.codes, log.root.get("validation")) == (["added"] * 3, "built-in-checks")
    assert target("10.5555/older") == "https://example.org/tides"
    assert {value.type for value in stored.handle("10.5555/tides").values} >= {"EMAIL", "10320/loc"}
    assert reading_back.datacite("10.5555/tides", "//relatedIdentifier/@relationType") == [
        "IsDerivedFrom"
    ]
    assert stored.audit() == []


def test_timestamps_decide_and_a_resource_is_a_whole_statement(press):
    full = EVERYTHING.replace(DOI.encode(), b"10.5555/tides")
    press.deposit(batch_of(record(full), timestamp=5))

    assert press.deposit(batch_of(record(full), timestamp=5)).codes == ["unchanged"]
    assert press.deposit(batch_of(record(resource()), timestamp=4)).only.status == "Failure"
    assert press.deposit(batch_of(record(resource()), timestamp=6)).codes == ["updated"]
    assert values_in(fetch("10.5555/tides", "datacite").content) == values_in(resource())


def test_an_invalid_resource_refuses_the_file_and_every_fault_is_listed(press):
    first, second = resource(doi="10.5555/a", publisher=""), resource("<sise/>", doi="10.5555/b")
    log = press.deposit(batch_of(record(resource()), record(first), record(second)))

    assert log.http_status == 422
    assert [(line.doi, line.code, line.line) for line in log.records] == [
        ("10.5555/a", "invalid", 9),
        ("10.5555/b", "invalid", 24),
    ]
    assert log.records[1].path == "/batch/record[3]/resource/sise"
    assert target("10.5555/tides") is None


def test_a_bad_name_or_url_fails_only_its_record(press):
    details = "<details><subject>Tides</subject></details>"
    log = press.deposit(
        batch_of(
            record(resource(doi="tides")),
            record(resource(doi="10.5555/a"), url="nowhere"),
            record(resource(doi="10.5555/b"), more=details),
            record(resource()),
        )
    )
    assert log.codes == ["bad-doi", "bad-url", "bad-details", "added"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (EVERYTHING, "has no URL and no timestamp. Put it after a <url> in a <record>"),
        (batch_of(record(resource().replace("kernel-4", "kernel-2.2"))), "convert it to version 4"),
        (batch_of(record("<resource/>")), f'give it xmlns="{datacite.KERNEL_4}"'),
        (batch_of(record(f'<titles xmlns="{datacite.KERNEL_4}"/>')), "is not DataCite metadata"),
        (batch_of(record("")), "<resource> or <kernelMetadata>"),
    ],
    ids=["bare", "kernel-2", "no namespace", "another element", "neither"],
)
def test_what_to_send_instead(press, content, words):
    assert words in press.deposit(content).only.message


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it(save):
    lines = (
        '<descriptions><description descriptionType="Abstract">A\nb</description></descriptions>'
    )
    text = resource(lines, titles=f"<titles><title>{TITLE}</title></titles>")
    text = f'<?xml version="1.0" encoding="UTF-8"?>\n{text}'
    assert datacite.read_xml(save(text)) == datacite.read_xml(text.encode())


def test_it_comes_back_whole_as_xml_and_as_json(everything):
    assert values_in(fetch(DOI, "datacite").content) == values_in(EVERYTHING)
    found = fetch(DOI, "datacite-json").json()
    assert datacite.read_attributes(found) == datacite.read_xml(EVERYTHING)
    assert (found["url"], found["publicationYear"]) == ("https://example.org/tides", 2024)
    assert found["container"]["title"] == "Journal of Tides"


def test_json_is_negotiated_only_for_a_record_that_came_in_datacites_form(press, everything):
    press.register(batches.record("10.5555/k", title="Foam", authors=["Lee, Kim"]))
    accept = "application/vnd.datacite.datacite+json, application/x-bibtex;q=0.5"

    def negotiated(doi):
        return Client().get(f"/metadata/{doi}", headers={"Accept": accept})["Content-Type"]

    assert negotiated(DOI).startswith("application/vnd.datacite.datacite+json")
    assert negotiated("10.5555/k").startswith("application/x-bibtex")
    found = fetch("10.5555/k", "datacite-json").json()
    assert (found["titles"][0]["title"], found["creators"][0]["familyName"]) == ("Foam", "Lee")
    assert datacite.read_attributes(found).doi == "10.5555/k"


def test_the_other_outputs(everything):
    title = "Tides & currents at depths < 5 m: Ten years of readings"
    assert {read(DOI) for read in reading_back.READERS} == {(title, 4, "2024")}
    csl = fetch(DOI, "csl").json()
    assert [csl[key] for key in ("type", "container-title", "volume", "issue", "page")] == [
        "article-journal",
        "Journal of Tides",
        "7",
        "2",
        "101-112",
    ]
    assert csl["author"][1:3] == [
        {"family": "Müller", "given": "Zoë"},
        {"literal": "Tide Institute, North Station"},
    ]
    assert csl["abstract"].startswith("Readings from six gauges. Here a")
    assert "https://orcid.org/0000-0002-1825-0097" in fetch(DOI, "kernel").text
    assert "> &amp; floats." in fetch(DOI, "html").text
    assert "10.5555/Readings" in Client().get(f"/api/relations/{DOI}").text


def edited(press, **changes):
    path = f"/portal/edit/{DOI}"
    form = pages.fields(press.browser.get(path))
    form["authors"] = form["authors"].replace("Müller, Zoë", "Müller, Zoe")
    assert press.browser.post(path, form | changes).status_code == 302
    return fetch(DOI, "datacite").content


def test_an_edit_in_the_portal_changes_only_what_was_edited(press, everything):
    after = values_in(edited(press, type="JournalArticle", volume="8", container="Tide Letters"))
    assert set(after - values_in(EVERYTHING)) >= {
        ("creators/creator/creatorName", "Müller, Zoe"),
        ("resourceType@resourceTypeGeneral", "JournalArticle"),
        ("relatedItems/relatedItem/volume", "8"),
        ("relatedItems/relatedItem/titles/title", "Tide Letters"),
    }
    lost = {value for _, value in values_in(EVERYTHING) - after}
    assert lost == {"Müller, Zoë", "DataPaper", "Descriptor", "7", "Journal of Tides"}


def test_a_reference_that_is_added_later_is_a_related_identifier(press, everything):
    cited = '<citation_list><citation key="a"><doi>10.9999/c</doi></citation></citation_list>'
    press.deposit(batches.resources(("doi_citations", DOI, cited)))
    added = values_in(fetch(DOI, "datacite").content) - values_in(EVERYTHING)
    assert {value for _, value in added} == {"10.9999/c", "DOI", "References"}


def test_the_export_gives_resources_back_whole(press):
    content = batch_of(record(EVERYTHING, more=EXTRAS), record(KERNEL_3), timestamp=7)
    before, zips, after = exporting.round_trip(press, lambda: press.deposit(content))

    assert len(before) == 2
    assert after == before
    exported = b"".join(exporting.files_in(zips[0]).values())
    assert exported.count(b'<resource xmlns="http://datacite.org/schema/kernel-4"') == 2
