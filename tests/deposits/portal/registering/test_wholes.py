"""An issue or a book with its parts, "Add another", copies, and notices."""

from django.test import Client

from tests.support import stored
from tests.support.batches import fixture, record
from tests.support.forms import WorkForm
from tests.support.pages import fields, submit, words

ARTICLE = "10.5555/jtr.2020.170"


def named(suffix, **more):
    return {"doi": f"10.5555/{suffix}", "url": f"https://press.example.org/{suffix}", **more}


def csl(suffix, *keys):
    found = Client().get(f"/metadata/10.5555/{suffix}?format=csl").json()
    return [found.get(key) for key in keys]


def status(doi):
    return Client().get(f"/api/records/{doi}").json()["status"]


def issue_with_two_articles(press):
    issue = named("i", container="Tides", volume="4", issue="2", date="2026-05")
    WorkForm.new(press, kind="issue").register(issue)
    form = WorkForm.new(press, **{"in": "10.5555/i"}).press("preview", named("a", title="Ebb"))
    form.press("confirm-and-add").register(named("b", title="Flood", date="2026-04-30"))


def test_the_portal_leads_from_a_book_to_its_chapters_and_back(press, rival):
    url = "https://press.example.org/shores"
    rival.register(record("10.6666/theirs", title="Not ours"))
    theirs = {"relations-new1-relation": "HasPart", "relations-new1-target": "10.6666/theirs"}
    WorkForm.new(press, kind="book").register(theirs, doi="10.5555/b", url=url, title="Shores")
    for suffix, title in (("b.2", "Sand"), ("b.1", "Rock")):
        form = WorkForm.new(press, **{"in": "10.5555/b"})
        form.register(doi=f"10.5555/{suffix}", url=url, title=title)

    contents = words(press.browser.get("/portal/dois/10.5555/b"), "//*[@id='parts']")

    assert contents.index("10.5555/b.2 Sand") < contents.index("10.5555/b.1 Rock")
    assert "Not ours" not in contents
    assert words(form.page, "//a[@id='whole']") == "10.5555/b"
    assert "10.5555/b.1 Rock" in words(press.browser.get("/portal/"), "//main//table")


def test_articles_take_their_issue_and_are_linked_both_ways(press):
    issue_with_two_articles(press)

    keys = ("container-title", "volume", "issue", "publisher", "issued")
    assert csl("a", *keys) == ["Tides", "4", "2", "Press", {"date-parts": [[2026, 5]]}]
    assert csl("b", *keys) == ["Tides", "4", "2", "Press", {"date-parts": [[2026, 4, 30]]}]
    assert stored.description("10.5555/b").work.containers[0].doi == "10.5555/i"
    assert [
        (one.relator, one.target) for one in stored.description("10.5555/i").parts.relations
    ] == [
        ("HasPart", "10.5555/a"),
        ("HasPart", "10.5555/b"),
    ]
    assert stored.audit() == []


def test_a_part_that_is_refused_is_not_listed_in_its_whole(press):
    issue_with_two_articles(press)
    form = WorkForm.new(press, after="10.5555/a").press("preview", named("c", title="Neap"))
    press.register(record("10.5555/c"))

    assert "registered already" in form.press("confirm").errors["doi"]
    assert len(stored.description("10.5555/i").parts.relations) == 2


def test_a_change_to_an_issue_reaches_its_articles_and_keeps_their_own_changes(press):
    issue_with_two_articles(press)
    WorkForm.of(press, "10.5555/b").save(issue="2a")

    form = WorkForm.of(press, "10.5555/i").save(container="Tide Letters", volume="5")

    assert "here and in 2 parts" in form.words
    assert csl("a", "container-title", "volume", "issue") == ["Tide Letters", "5", "2"]
    assert csl("b", "container-title", "volume", "issue") == ["Tide Letters", "5", "2a"]


def test_another_article_keeps_the_journal_and_a_copy_keeps_the_rest(press):
    press.deposit(fixture("crossref-journal.xml"))
    original = stored.description(ARTICLE)

    WorkForm.new(press, after=ARTICLE).register(named("next", title="Next"))
    WorkForm.new(press, copy=ARTICLE).register(named("copy", title="Copied"))

    another, copy = stored.description("10.5555/next"), stored.description("10.5555/copy")
    assert (another.work.containers, another.work.contributors) == (original.work.containers, ())
    assert (another.parts.licences, another.parts.funding) == (original.parts.licences, None)
    assert copy.work.contributors == original.work.contributors
    assert (copy.parts.funding, copy.parts.collections) == (original.parts.funding, None)
    assert stored.description(ARTICLE) == original


def test_nothing_is_added_to_an_article(press):
    press.register(record("10.5555/a"))

    assert WorkForm.new(press, **{"in": "10.5555/a"}).page.status_code == 409


def test_a_retraction_gets_a_doi_in_the_same_journal(press):
    press.register(record("10.5555/a", title="Ebb"))
    asked = submit(press.browser, "/portal/notice/10.5555/a", type="retraction", date="2026-06-01")
    assert status("10.5555/a") == "active"

    WorkForm(press, asked).register(named("notice"))

    assert (status("10.5555/a"), status("10.5555/notice")) == ("retracted", "active")
    assert csl("notice", "title", "container-title") == ["Retraction: Ebb", "Journal of Examples"]
    WorkForm.of(press, "10.5555/notice").press("remove updates 0").save()
    assert status("10.5555/a") == "active"


def test_a_notice_may_have_a_doi_already_or_none(press, rival):
    press.register(*(record(f"10.5555/{name}") for name in "abn"))
    rival.register(record("10.6666/n"))
    path = "/portal/notice/10.5555/a"
    sent = fields(press.browser.get(path)) | {"type": "retraction", "place": "existing"}

    for notice, advice in (("", "Give the notice's DOI"), ("10.6666/n", "not one of your DOIs")):
        assert advice in words(press.browser.post(path, sent | {"notice": notice}))
    press.browser.post(path, sent | {"notice": "https://doi.org/10.5555/n"})
    submit(press.browser, "/portal/notice/10.5555/b", type="expression_of_concern", place="none")

    assert (status("10.5555/a"), status("10.5555/b")) == ("retracted", "active")
    assert stored.description("10.5555/n").parts.crossmark.updates[0].doi == "10.5555/a"
    assert "Expression of concern" in words(Client().get("/metadata/10.5555/b"))
