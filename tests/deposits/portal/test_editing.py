"""The portal's form changes the record, and only what was edited in it."""

import pytest
from msgspec.structs import replace

from schemas.model.bibliographic import authors_of, issued_date
from schemas.names import to_path
from tests.support import first_release, stored
from tests.support.batches import EXAMPLE, article, crossref, fixture, journal, record
from tests.support.pages import fields, submit, words

ARTICLE = "10.5555/jtr.2020.170"
ORCID = "https://orcid.org/0000-0002-1825-0097"
PEOPLE = [("Okafor", "Ada", "Lagos"), ("Wang", "Wei", "Xian"), ("Wang", "Wei", "Wuhan")]


def edit(member, doi, **changes):
    """Send the form, and return the work before and after."""
    before = stored.description(doi).work
    page = submit(member.browser, f"/portal/edit/{to_path(doi)}", **changes)
    assert "Your change is saved" in words(page)
    return before, stored.description(doi).work


@pytest.fixture
def three_authors(press):
    people = "".join(
        f'<person_name sequence="{"additional" if n else "first"}" contributor_role="author">'
        f"<given_name>{given}</given_name><surname>{family}</surname><affiliations><institution>"
        f"<institution_name>{place}</institution_name></institution></affiliations>"
        + ("" if n else f'<ORCID authenticated="true">{ORCID}</ORCID>')
        + "</person_name>"
        for n, (family, given, place) in enumerate(PEOPLE)
    )
    start, rest = article("10.5555/a").split("<contributors>")
    body = f"{start}<contributors>{people}</contributors>{rest.split('</contributors>')[1]}"
    assert press.deposit(crossref(journal(body))).codes == ["added"]


@pytest.mark.parametrize(
    ("lines", "places"),
    [
        ([f"Okafor-Li, Adah {ORCID}", "Wang, Wei", "Wang, Wei"], ["Lagos", "Xian", "Wuhan"]),
        ([f"Other, Name {ORCID}", "Wang, Wei", "Wang, Wei"], ["Lagos", "Xian", "Wuhan"]),
        ([f"Okafor, Ada {ORCID}", "Wang, Wen", "Wang, Wei"], ["Lagos", "Xian", "Wuhan"]),
        (
            ["Smith, Jo", f"Okafor, Ada {ORCID}", "Wang, Wen", "Wang, Wei"],
            ["", "Lagos", "Xian", "Wuhan"],
        ),
        (["Wáng, Wěi", "Wang, Wei"], ["Xian", "Wuhan"]),
        (["Wang, Wei", "Wang, Wei", f"Okafor, A. {ORCID}"], ["Xian", "Wuhan", "Lagos"]),
        (["Smith, Jo", "Wang, Wei", "Wang, Wei"], ["", "Xian", "Wuhan"]),
        (["Okafor, Ade https://orcid.org/0000-0001-5109-3700"], [""]),
    ],
)
def test_each_author_keeps_their_own_affiliation(press, three_authors, lines, places):
    _, work = edit(press, "10.5555/a", authors="\n".join(lines))

    authors = authors_of(work)
    assert [f"{one.inverted_name} {one.orcid}".strip() for one in authors] == lines
    assert ["".join(body.name for body in one.affiliations) for one in authors] == places
    assert [one.first for one in authors] == [True] + [False] * (len(lines) - 1)
    assert all(one.identifiers[0].authenticated for one in authors if one.orcid == ORCID)


def test_a_corrected_name_changes_nothing_else(press):
    press.deposit(fixture("crossref-journal.xml"))
    shown = fields(press.browser.get(f"/portal/edit/{ARTICLE}"))["authors"]

    before, after = edit(press, ARTICLE, authors=shown.replace("Shore", "Coast"))

    person, body, editor = before.contributors
    renamed = replace(body, name="The Coast Group, Ltd")
    assert after == replace(before, contributors=(person, renamed, editor))


def test_a_volume_changes_where_it_stands_and_the_title_keeps_its_markup(press):
    press.deposit(fixture("crossref-journal.xml"))

    before, after = edit(press, ARTICLE, volume="13", subtitle="Another", issn="0036-8075")

    issue, volume, whole = after.containers
    assert (after.volume, issue.volume, volume.volume) == ("", "13", "13")
    assert [(one.value, one.medium) for one in whole.identifiers] == [("0036-8075", "print")]
    assert after.titles == (replace(before.titles[0], subtitle="Another"),)
    assert "<sub>2</sub>" in after.titles[0].text
    assert stored.description(ARTICLE).stored_kernel is None


@pytest.mark.parametrize("date", ["2021-04", "2020-01-02", "2019", ""])
def test_the_date_that_is_typed_is_the_one_that_is_cited(press, date):
    press.deposit(fixture("crossref-journal.xml"))

    cited = issued_date(edit(press, ARTICLE, date=date)[1])

    assert (cited.value if cited else "") == date


def test_a_kernel_keeps_its_form_with_just_the_edited_facts_changed(press):
    press.register(record("10.5555/a", authors=("Li, Wei", "Okafor, Ada"), volume=4, issue=4))
    press.register(record("10.5555/b", authors=("Okafor, Adah", "Li, Wei"), volume=5, issue=4))

    edit(press, "10.5555/a", authors="Okafor, Adah\nLi, Wei", volume="5")

    edited, expected = stored.description("10.5555/a"), stored.description("10.5555/b")
    assert replace(edited.kernel, names=()) == replace(expected.kernel, names=())
    assert edited.stored_work is None


@pytest.mark.parametrize(
    "deposit", [lambda member, file: member.deposit(file), first_release.deposit]
)
@pytest.mark.parametrize("name", ["crossref-journal.xml", "every-element.xml"])
def test_an_abstract_is_added_to_any_record_and_its_kernel_stays(press, deposit, name):
    for line in deposit(press, fixture(name)).records:
        path, before = f"/portal/edit/{to_path(line.doi)}", stored.description(line.doi)
        if before.work.type != "Party" and before.work.titles:
            edit(press, line.doi, abstract="Where x < y.")

            assert fields(press.browser.get(path))["abstract"].strip() == "Where x < y."
            assert stored.description(line.doi).kernel == before.kernel
    assert stored.audit() == []


def test_a_record_in_format_1_loses_nothing(press):
    first_release.deposit(press, fixture("crossref-journal.xml"))
    before = stored.description(ARTICLE)

    old, new = edit(press, ARTICLE, issue="3a")

    assert new == replace(old, issue="3a")
    assert stored.description(ARTICLE).parts == before.parts
    assert repr(stored.description(ARTICLE).kernel) == repr(before.kernel).replace("'3'", "'3a'")


def test_a_party_is_renamed(press):
    press.deposit(EXAMPLE)
    doi = "10.5555/party/example-press"
    before = stored.description(doi).kernel

    edit(press, doi, title="Another Press")

    renamed = replace(before.names[0], value="Another Press")
    assert stored.description(doi).kernel == replace(before, names=(renamed, *before.names[1:]))


def test_the_diff_shows_an_edit_in_plain_words(press):
    press.deposit(fixture("crossref-journal.xml"))
    edit(press, ARTICLE, volume="13", abstract="More.")

    page = press.browser.get(f"/portal/versions/2/{ARTICLE}")

    assert words(page, "//tbody/tr/*") == (
        "Abstract Algae take up more at 5 < t. More. Volume 12 13"
    )
    first = words(press.browser.get(f"/portal/versions/1/{ARTICLE}"), "//tbody")
    for fact in (
        "CO₂ uptake",
        "Example University",
        "Sea Fund",
        "SF-7",
        "J. Tidal Res.",
        "170.pdf",
    ):
        assert fact in first
    assert "<sub>" not in first
