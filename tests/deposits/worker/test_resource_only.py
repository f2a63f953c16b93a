"""Resource-only deposits, and what a full redeposit does to the same parts."""

import pytest

from deposits.worker import pipeline, queueing
from metadata.writer import Actor, Writer, edits
from ra.members.models import Prefix
from tests.support import stored
from tests.support.batches import article, batch, collection, crossref, journal, record, resources
from tests.support.clients import target

DOI, MIRROR = "10.5555/a", "https://mirror.example.org/a"
RELATION = (
    '<rel:related_item><rel:inter_work_relation relationship-type="references" identifier-type="doi">'
    "10.9999/x</rel:inter_work_relation></rel:related_item>"
)
# The entry, the part's element, its content, and where a full deposit has it.
PARTS = {
    "references": (
        "doi_citations",
        "citation_list",
        '<citation key="a"><doi>10.9999/x</doi></citation>',
        "after",
    ),
    "funding": (
        "fundref_data",
        "fr:program",
        '<fr:assertion name="funder_name">Sea</fr:assertion>',
        "before",
    ),
    "licences": (
        "lic_ref_data",
        "ai:program",
        "<ai:license_ref>https://a.example/l</ai:license_ref>",
        "before",
    ),
    "relations": ("doi_relations", "rel:program", RELATION, "before"),
    "crossmark": (
        "crossmark_data",
        "crossmark",
        "<crossmark_policy>10.5555/p</crossmark_policy>",
        "before",
    ),
    "trials": (
        "clinicaltrial_data",
        "ct:program",
        "<ct:clinical-trial-number>N1</ct:clinical-trial-number>",
        "before",
    ),
    "collections": (
        "doi_resources",
        'collection property="text-mining"',
        f"<item><resource>{MIRROR}</resource></item>",
        "inside",
    ),
}


def deposit_in_full(member, timestamp, **xml):
    return member.deposit(crossref(journal(article(DOI, **xml)), timestamp=timestamp))


@pytest.mark.parametrize("part", PARTS)
def test_a_part_is_added_kept_when_omitted_and_cleared_when_empty(press, part):
    entry, element, content, place = PARTS[part]
    deposit_in_full(press, 5)
    line = press.deposit(
        resources((entry, DOI, f"<{element}>{content}</{element.split()[0]}>"))
    ).only
    added = getattr(stored.description(DOI).parts, part)
    assert (line.code, line.message.endswith("processed successfully")) == ("updated", True)
    assert added
    assert (stored.handle(DOI).timestamp, stored.handle(DOI).version) == (5, 2)

    assert deposit_in_full(press, 5).codes == ["unchanged"]
    deposit_in_full(press, 6)
    assert getattr(stored.description(DOI).parts, part) == added

    deposit_in_full(press, 7, **{place: f"<{element}/>"})
    cleared = getattr(stored.description(DOI).parts, part)
    assert cleared == type(added)()
    assert stored.audit() == []


def test_only_the_owner_amends_and_only_what_exists(press, rival):
    press.register(record(DOI))
    entries = [("doi_citations", doi, "<citation_list/>") for doi in (DOI, "10.6666/none")]

    assert rival.deposit(resources(*entries)).codes == ["not-owner", "unknown-doi"]


def test_a_misplaced_part_is_refused_rather_than_dropped(press):
    log = press.deposit(resources(("fundref_data", DOI, "<ai:program/>")))

    assert (log.http_status, log.only.doi) == (422, DOI)
    assert "<program> for funding" in log.only.message


def test_reference_outcomes_are_in_the_log(press):
    press.register(record(DOI), record("10.5555/b"))
    listed = '<citation key="a"><doi>10.5555/B</doi></citation><citation key="b"><author>X</author></citation>'
    log = press.deposit(
        resources(
            ("doi_citations", DOI, f'<citation_list>{listed}<citation key="c"/></citation_list>')
        )
    )

    assert (log.only.status, log.only.message) == ("Success", "References processed successfully")
    citations = log.root.findall(".//citations_diagnostic/citation")
    assert [(c.get("key"), c.get("status")) for c in citations] == [
        ("a", "resolved_reference"),
        ("b", "stored_query"),
        ("c", "error"),
    ]
    assert citations[0].text == "10.5555/b"


def secondary(member, lock=None, **urls):
    return member.deposit(
        resources(("doi_resources", DOI, collection(lock=lock, **urls)))
    ).only.code


def labels():
    return [r.label for c in stored.description(DOI).parts.collections for r in c.resources]


def test_secondary_urls_need_permission_and_an_unlocked_doi(press, rival):
    press.register(record(DOI))
    assert secondary(rival, MIRROR_A=MIRROR) == "not-owner"
    Prefix.objects.get(prefix="10.5555").guests.add(rival.member)
    assert secondary(rival, MIRROR_A=MIRROR) == "locked"
    assert secondary(rival, "unlock", MIRROR_A=MIRROR) == "not-owner"

    assert secondary(press, "unlock") == "updated"
    assert (target(DOI), len(stored.handle(DOI).values)) == ("https://press.example.org/a", 1)
    assert [secondary(press, OWN=MIRROR), secondary(rival, MIRROR_A=MIRROR)] == ["updated"] * 2
    assert secondary(rival, MIRROR_A=MIRROR + "2") == "updated"
    assert secondary(rival, OWN=MIRROR) == "label-taken"
    assert rival.deposit(
        resources(("doi_resources", DOI, collection("text-mining", X=MIRROR)))
    ).codes == ["not-owner"]

    press.register(record(DOI), timestamp=101)
    assert labels() == ["OWN", "MIRROR_A"]
    assert f'href="{MIRROR}2" label="MIRROR_A"' in stored.handle(DOI).values[-1].data
    assert (secondary(rival), labels()) == ("updated", ["OWN"])

    assert (secondary(press, "lock"), labels(), len(stored.handle(DOI).values)) == (
        "updated",
        [],
        1,
    )
    assert [secondary(member, LATE=MIRROR) for member in (rival, press)] == ["locked"] * 2
    assert stored.audit() == []


def test_amendments_keep_their_place_among_a_members_batches(press, monkeypatch):
    contents = [
        batch(record(DOI, "https://press.example.org/1")),
        f"{DOI}\thttps://press.example.org/2\n".encode(),
        batch(record(DOI, "https://press.example.org/3"), timestamp=101),
    ]
    with monkeypatch.context() as lossy:
        lossy.setattr(queueing, "try_enqueue", lambda *_, **__: True)
        ids = [press.deposit(content, "?wait=0").id for content in contents]
    for batch_id in reversed(ids):
        pipeline.process(batch_id)

    assert [press.log(batch_id).codes for batch_id in ids] == [["added"], ["updated"], ["updated"]]
    assert target(DOI) == "https://press.example.org/3"


@pytest.mark.parametrize("order", [(5, 6), (6, 5)])
def test_an_owners_newer_record_is_not_locked_out_by_its_older_one(press, rival, order):
    Prefix.objects.get(prefix="10.5555").guests.add(rival.member)
    sent = {5: collection(lock="lock"), 6: collection(OWN=MIRROR)}

    codes = {stamp: deposit_in_full(press, stamp, inside=sent[stamp]).codes for stamp in order}

    assert (codes[6], labels()) == (["updated" if order[0] == 5 else "added"], ["OWN"])
    assert deposit_in_full(press, 6, inside=sent[6]).codes == ["unchanged"]
    assert secondary(rival, LATE=MIRROR) == "locked"
    assert stored.audit() == []


@pytest.fixture
def mirrored_by_rival(press, rival):
    Prefix.objects.get(prefix="10.5555").guests.add(rival.member)
    deposit_in_full(press, 5, inside=collection(lock="unlock"))
    assert secondary(rival, COPY=MIRROR) == "updated"


def test_a_guests_label_does_not_fail_the_owners_record(press, rival, mirrored_by_rival):
    assert secondary(press, COPY=MIRROR + "2") == "label-taken"

    assert deposit_in_full(press, 6, inside=collection(COPY=MIRROR + "2")).codes == ["updated"]

    [copy] = stored.description(DOI).parts.collections[0].resources
    assert (copy.url, copy.depositor) == (MIRROR + "2", None)
    assert secondary(rival, COPY=MIRROR) == "label-taken"


def test_a_guest_that_becomes_the_owner_keeps_its_label(press, rival, mirrored_by_rival):
    Writer(Actor(None, None, "admin")).apply_one(
        edits.transfer(DOI, rival.member.pk, press.member.pk)
    )

    assert (secondary(rival, COPY=MIRROR + "2"), labels()) == ("updated", ["COPY"])
