"""`ra reread` recovers what an earlier reader dropped, and changes nothing else."""

from unittest import mock

import pytest
from django.db import connection

from deposits import rereading
from deposits.models import Piece
from metadata.models import Declaration, Mirror, PendingReading, Version
from metadata.rereading import recovery
from ra.db.compression import compress
from tests.support import datacite, first_release, stored
from tests.support.batches import article, collection, crossref, fixture, journal, record, resources
from tests.support.first_release import reread
from tests.support.pages import fields, submit, words

DOI = "10.5555/a"
JOURNAL_ARTICLE = "10.5555/jtr.2020.170"


def funded_by(name):
    name = name and f'<fr:assertion name="funder_name">{name}</fr:assertion>'
    return (
        f'<fr:program>{name}<fr:assertion name="funder_identifier">'
        "https://doi.org/10.13039/1</fr:assertion></fr:program>"
    )


def file(timestamp=100, *, title="Tides", funding="", medium="print", doi=DOI, **options):
    """The ISSN's medium stands for all that format 1 dropped from a work."""
    issn = f'<issn media_type="{medium}">0036-8075</issn>'
    body = journal(article(doi, title=title, before=funding, **options), header=issn)
    return crossref(body, timestamp=timestamp)


def facts(doi=DOI):
    """Return the title, the ISSN's medium and the funders."""
    description = stored.description(doi)
    work, funding = description.work, description.parts.funding or ()
    medium = work.containers[-1].identifiers[0].medium
    return work.titles[0].text, medium, [one.funder for one in funding]


def restore(member, number):
    form = fields(member.browser.get(f"/portal/versions/{number}/{DOI}"))
    member.browser.post(f"/portal/restore/{number}/{DOI}", form)


@pytest.fixture(autouse=True)
def _audited(press):
    yield
    # Two tests damage a batch on purpose.
    assert [line for line in stored.audit() if "its stored bytes" not in line] == []


def test_a_record_becomes_what_a_deposit_of_today_would_store(press):
    content = fixture("crossref-journal.xml")
    dois = [line.doi for line in first_release.deposit(press, content).records]
    before = stored.handle(JOURNAL_ARTICLE), stored.declaration(JOURNAL_ARTICLE)
    packed = [bytes(version.packed) for version in Version.objects.order_by("handle_id")]
    assert rereading.is_waiting()

    output, errors = reread()

    assert "Read batch 1 of 1" in output
    assert "Recovered 5 of 5 DOIs" in output
    assert (errors, rereading.is_waiting()) == ("", False)
    handle, declaration = stored.handle(JOURNAL_ARTICLE), stored.declaration(JOURNAL_ARTICLE)
    for name in ("version", "timestamp", "changed_at", "values"):
        assert getattr(handle, name) == getattr(before[0], name)
    assert (declaration.issue_number, declaration.issued_at) == (1, before[1].issued_at)
    assert [bytes(version.packed) for version in Version.objects.order_by("handle_id")] == packed
    assert [line.message for line in press.deposit(content).records] == [
        "Successfully processed. The DOI already has this content, so nothing changed."
    ] * 5
    recovered = [stored.description(doi) for doi in dois]
    press.deposit(content.replace(b"20210301120000", b"20210301120001"))
    assert recovered == [stored.description(doi) for doi in dois]


def test_a_second_run_has_nothing_to_do_and_a_forced_one_changes_nothing(press):
    first_release.deposit(press, file(funding=funded_by("Sea Fund")))
    submit(press.browser, f"/portal/edit/{DOI}", title="Edited")
    reread()
    changed_at = stored.declaration(DOI).changed_at

    assert reread() == ("Nothing to do: every record is up to date.\n", "")
    assert "Batches read: 1. Records changed: 0." in reread("--all")[0]
    assert stored.declaration(DOI).changed_at == changed_at


def test_the_work_is_the_last_deposits_and_each_part_the_last_that_was_stated(press):
    first_release.deposit(press, file(100, title="First", funding=funded_by("Old Fund")))
    first_release.deposit(
        press,
        resources(("fundref_data", DOI, funded_by("New Fund") * 2)).replace(b"13039/1", b"13039/2"),
    )
    first_release.deposit(press, file(101, title="Second", medium="electronic"))

    reread()

    assert facts() == ("Second", "electronic", ["New Fund"])


def test_a_deposit_since_the_upgrade_keeps_its_work_and_gains_the_parts_that_it_inherited(press):
    first_release.deposit(press, file(100, funding=funded_by("Sea Fund")))
    press.deposit(file(101, title="Newer", medium="electronic"))

    reread()

    assert facts() == ("Newer", "electronic", ["Sea Fund"])


@pytest.mark.parametrize("funder", ["", "Other Fund"])
def test_a_part_that_was_stated_since_the_upgrade_is_not_overwritten(press, funder):
    first_release.deposit(press, file(100, funding=funded_by("Sea Fund")))
    press.deposit(file(101, funding=funded_by(funder)))

    reread()

    assert facts() == ("Tides", "print", [funder])


def test_a_datacite_record_since_the_upgrade_stays_as_it_was_deposited(press):
    first_release.deposit(press, file(100, funding=funded_by("Sea Fund")))
    press.deposit(datacite.batch_of(datacite.record(datacite.resource(doi=DOI)), timestamp=101))
    deposited = stored.description(DOI)

    reread()

    assert (stored.description(DOI), deposited.work.source) == (deposited, "datacite")


def test_a_kernel_record_gains_the_parts_of_a_resource_only_file(press):
    press.register(record(DOI))
    kernel = stored.description(DOI).stored_kernel
    first_release.deposit(press, resources(("fundref_data", DOI, funded_by("Sea Fund"))))

    reread()

    description = stored.description(DOI)
    assert (description.stored_kernel, description.parts.funding[0].funder) == (kernel, "Sea Fund")


def test_a_file_that_names_a_doi_twice_gives_each_version_its_own_record(press):
    first = article(DOI, title="First")
    refused = article(DOI, title="Refused")
    later = article(DOI, title="Later").replace("</doi>", "</doi><timestamp>101</timestamp>")
    log = first_release.deposit(press, crossref(journal(first, refused, later)))
    assert log.codes == ["added", "stale-timestamp", "updated"]

    reread()

    works = [one.snapshot.description.stored_work for one in Version.objects.order_by("number")]
    assert [work.titles[0].text for work in works] == ["First", "Later"]


def test_edits_are_kept(press):
    first_release.deposit(press, fixture("crossref-journal.xml"))
    path = f"/portal/edit/{JOURNAL_ARTICLE}"
    shown = fields(press.browser.get(path))
    authors = shown["authors"].replace("Inês", "Inês M.")
    references = shown["references"].strip().splitlines()[1] + "\nA new one"
    submit(press.browser, path, authors=authors, issue="3a", references=references)
    press.deposit(f"DOI,URL\n{JOURNAL_ARTICLE},https://new.example.org/\n".encode())
    edited = fields(press.browser.get(path))

    reread()

    description = stored.description(JOURNAL_ARTICLE)
    work = description.work
    assert fields(press.browser.get(path)) | {"csrfmiddlewaretoken": ""} == edited | {
        "csrfmiddlewaretoken": ""
    }
    assert (work.containers[0].issue, work.contributors[0].given) == ("3a", "Inês M.")
    assert work.contributors[0].affiliations[0].name == "Example University"
    assert [one.text for one in description.parts.references][1:] == ["A new one"]
    assert (description.stored_kernel, facts(JOURNAL_ARTICLE)[1:]) == (
        None,
        ("print", ["Sea Fund"]),
    )


def test_a_restored_version_is_recovered_from_its_own_file(press):
    first_release.deposit(press, file(100, title="First", funding=funded_by("Old Fund")))
    first_release.deposit(press, file(101, medium="electronic", funding=funded_by("New Fund")))
    restore(press, 1)

    reread()
    assert facts() == ("First", "print", ["Old Fund"])

    restore(press, 2)
    assert facts() == ("Tides", "electronic", ["New Fund"])


def test_secondary_urls_stay_as_they_are(press):
    first_release.deposit(press, file(inside=collection(lock="unlock", a="https://a.example/")))
    first_release.deposit(
        press, resources(("doi_resources", DOI, collection(b="https://b.example/")))
    )
    collections = stored.description(DOI).parts.collections

    reread()

    assert stored.description(DOI).parts.collections == collections
    assert [one.label for one in collections[0].resources] == ["a", "b"]


def test_a_run_that_is_stopped_changes_nothing_early_and_goes_on(press):
    first_release.deposit(press, file(100, title="First"))
    first_release.deposit(press, file(101, title="Second", medium="electronic"))

    next(rereading.read_outdated())
    assert facts() == ("Second", "", [])

    assert "Read batch 1 of 1" in reread()[0]
    assert facts() == ("Second", "electronic", [])


def test_a_deposit_that_arrives_while_a_page_is_worked_out_wins(press):
    first_release.deposit(press, file(100, funding=funded_by("Sea Fund")))
    pause = recovery.harvest_horizon.pause_writers

    def deposit_first():
        press.deposit(file(101, title="Newer", medium="electronic"))
        pause()

    with mock.patch.object(recovery.harvest_horizon, "pause_writers", deposit_first):
        reread()

    assert facts() == ("Newer", "electronic", ["Sea Fund"])
    assert press.deposit(file(101, title="Newer", medium="electronic")).codes == ["unchanged"]


@pytest.mark.parametrize(
    ("damage", "reason"),
    [(b"x", "damaged"), (compress(file(101).replace(b"</body>", b"")), "no longer reads")],
    ids=["damaged", "refused"],
)
def test_a_batch_that_does_not_read_is_reported_and_an_older_one_does_not_replace_it(
    press, damage, reason
):
    first_release.deposit(press, file(100, title="First"))
    broken = first_release.deposit(press, file(101, title="Second"))
    first_release.deposit(press, file(doi="10.5555/b", title="Other"))
    Piece.objects.filter(batch_id=broken.id).update(packed=damage)

    output, errors = reread()

    assert errors.startswith(f"Submission {broken.id}: ")
    assert reason in errors
    assert "Problems: 1." in output
    assert (facts(), facts("10.5555/b")) == (("Second", "", []), ("Other", "print", []))


def test_a_doi_that_cannot_be_replayed_holds_up_no_other(press):
    first_release.deposit(press, file())
    first_release.deposit(press, file(doi="10.5555/b", title="Other"))
    list(rereading.read_outdated())
    PendingReading.objects.filter(handle=stored.handle(DOI)).update(packed=b"x")

    assert reread()[1].startswith(f"{DOI} is skipped")
    assert (facts(), facts("10.5555/b")) == (("Tides", "", []), ("Other", "print", []))


def test_old_summaries_are_renewed_and_only_changed_records_are_harvested_again(press, client):
    press.register(record("10.5555/kernel", title="Seaweed"))
    first_release.deposit(press, file(funding=funded_by("Sea Fund")))
    first_release.deposit(press, file(doi="10.5555/alike", title="Waves"))
    mirrored = stored.declaration("10.5555/kernel")
    mirrored.id, mirrored.handle, mirrored.keys = 10**9, None, []
    mirrored.name = mirrored.mirrored_key = "10.4444/M"
    mirrored.mirror, mirrored.agency = (
        Mirror.objects.create(url="https://a.example/oai"),
        "10.4444/ra",
    )
    mirrored.save()
    connection.cursor().execute(
        "UPDATE metadata_declaration SET card = (card::jsonb - 'revision')::text, terms = ''"
    )
    dates = dict(Declaration.objects.values_list("name", "changed_at"))

    assert "Records changed: 2. Other records indexed: 2." in reread()[0]

    found = client.get("/api/records?q=seaweed").json()["results"]
    assert {one["doi"] for one in found} == {"10.5555/kernel", "10.4444/M"}
    assert [one.name for one in Declaration.objects.all() if one.changed_at != dates[one.name]] == [
        DOI
    ]
    assert Declaration.objects.get(name="10.4444/M").agency == "10.4444/ra"


@pytest.mark.parametrize("is_reread", [False, True])
def test_the_same_record_with_a_new_timestamp_shows_no_other_difference(press, is_reread):
    content = fixture("crossref-journal.xml").replace(b">Sea Fund", b">")
    dois = [line.doi for line in first_release.deposit(press, content).records]
    press.deposit(content.replace(b"20210301120000", b"20210301120001"))
    if is_reread:
        reread()

    for doi in dois:
        assert words(press.browser.get(f"/portal/versions/2/{doi}"), "//tbody//th") == "Timestamp"
