"""Crossref's doi_batch, with our own checks."""

import pytest
from django.test import Client

from ra.handles.models import Handle
from schemas.model.parts import Funding, Licence, Relation
from tests.support import content_types, stored
from tests.support.batches import article, crossref, fixture, journal, line_with
from tests.support.clients import target

ARTICLE = "10.5555/jtr.2020.170"


def test_every_doi_of_a_journal_becomes_a_record(press):
    log = press.deposit(fixture("crossref-journal.xml"))

    assert (log.counts, log.root.get("validation")) == ((5, 5, 0, 0), "built-in-checks")
    assert [stored.work(line.doi).type for line in log.records] == [
        *("Journal", "JournalVolume", "JournalIssue", "JournalArticle", "SupplementalResource")
    ]
    assert log.records[3].path == "/doi_batch/body/journal[1]/journal_article[1]"
    assert stored.work("10.5555/jtr.12.3").title == "Journal of Tidal Research, volume 12, issue 3"
    assert target(ARTICLE) == "https://press.example.org/jtr/170?view=full&lang=en"
    assert stored.audit() == []


def test_an_article_keeps_its_metadata(press):
    press.deposit(fixture("crossref-journal.xml"))
    work, description = stored.work(ARTICLE), stored.description(ARTICLE)
    details, parts = description.details, description.parts

    assert work.full_title == "CO₂ uptake by Ulva & kin at τ: A field study"
    assert (
        details.title == "CO<sub>2</sub> uptake by <i>Ulva</i> &amp; kin at <math><mi>τ</mi></math>"
    )
    assert [(agent.name.value, agent.role) for agent in description.kernel.agents] == [
        ("van der Müller, Inês", "Author"),
        ("The Shore Group, Ltd", "CorporateCreator"),
        ("Chen, Wei", "Editor"),
        ("A Press", "Publisher"),
    ]
    assert details.contributors[0].affiliations[0].identifiers == ("https://ror.org/05gq02987",)
    assert details.dates == (("online", "2020-12-09"), ("issue", "2021"))
    assert work.container_titles == ("Journal of Tidal Research", "J. Tidal Res.")
    assert (work.volume, work.issue, work.first_page, work.last_page) == ("12", "3", "101", "118")
    assert work.article_number == "e00170"
    assert details.abstracts == ("<p>Algae take up <italic>more</italic> at 5 &lt; t.</p>",)
    assert [(r.key, r.page, r.text) for r in parts.references] == [
        ("r1", "635", ""),
        ("r2", "", "Okafor A (2019) Notes on foam."),
    ]
    assert parts.relations == (
        Relation("IsDerivedFrom", "10.9999/readings", "doi", "The readings", "isDerivedFrom"),
    )
    assert parts.funding == (
        Funding("Sea Fund", ("https://doi.org/10.13039/100000001",), ("SF-7",)),
    )
    assert parts.licences == (
        Licence("https://creativecommons.org/licenses/by/4.0/", "vor", "2020-12-09"),
    )


@pytest.mark.parametrize(
    ("body", "types", "facts"), content_types.BODIES.values(), ids=content_types.BODIES
)
def test_each_content_type(press, body, types, facts):
    log = press.deposit(crossref(body))

    assert log.counts == (len(types), len(types), 0, 0)
    assert [stored.work(line.doi).type for line in log.records] == types
    work = stored.work("10.5555/last")
    assert (work.title, work.year, work.authors[0].name.value) == ("Bubbles", 2019, "Okafor, Ada")
    assert {name: getattr(work, name) for name in facts} == facts


def test_a_grant(press):
    content = crossref(content_types.GRANT, version="0.1.0").replace(b"/schema/", b"/grant_id/")

    assert press.deposit(content).codes == ["added"]
    work = stored.work("10.5555/last")
    assert (work.type, work.title, work.date) == ("Grant", "Bubbles", "2019-02-28")
    assert stored.description("10.5555/last").parts.funding[0].awards == ("SF-7",)


def test_a_pending_publication_points_here_until_it_is_published(press):
    pending = content_types.BODIES["pending publication"][0]
    press.deposit(crossref(pending, timestamp=1))
    assert target("10.5555/last") == "http://ra.test/metadata/10.5555/last"
    assert (
        "not yet published"
        in Client().get("/metadata/10.5555/last", headers={"Accept": "text/html"}).text
    )

    press.deposit(crossref(journal(article("10.5555/last")), timestamp=2))
    assert target("10.5555/last") == "https://press.example.org/a"

    press.deposit(crossref(pending, timestamp=3))
    assert target("10.5555/last") == "https://press.example.org/a"


def test_a_stale_or_foreign_journal_does_not_stop_its_articles(press):
    press.deposit(crossref(journal(header=content_types.data("j")), timestamp=900))
    stale = journal(article("10.5555/a"), header=content_types.data("j"))
    foreign = journal(article("10.5555/b"), header=content_types.data("j").replace("5555", "7777"))

    assert press.deposit(crossref(stale, foreign)).codes == [
        "stale-timestamp",
        "added",
        "foreign-prefix",
        "added",
    ]


def test_a_journal_repeated_for_each_article_is_no_fault(press):
    header = content_types.data("j")
    log = press.deposit(crossref(*(journal(article(f"10.5555/{n}"), header=header) for n in "ab")))

    assert (log.codes, log.counts) == (["added", "added", "unchanged", "added"], (4, 4, 0, 0))


def test_a_dois_own_timestamp_overrides_the_heads(press):
    content = crossref(journal(article("10.5555/a"))).replace(
        b"</doi>", b"</doi><timestamp>7</timestamp>"
    )
    press.deposit(content)

    assert stored.handle("10.5555/a").timestamp == 7


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("<year>2020", "<year>20x0", '<year> is "20x0"; use a number from 1400 to 2200'),
        ("<timestamp>100", "<timestamp>1e3", "write a whole number of up to 30 digits"),
        ("<timestamp>100</timestamp>", "<!--none-->", "<head> is incomplete; add <timestamp>"),
        ("<resource>https://press.example.org/a</resource>", "<!--none-->", "add <resource>"),
        ("</journal>", "<journal_articel/></journal>", "did you mean journal_article?"),
        ("<titles>", "<titles>" + content_types.data("x"), "<doi_data> cannot stand in <titles>"),
        ("<surname>Okafor", "<surname>", "<surname> is empty"),
    ],
)
def test_our_own_checks_refuse_what_we_could_not_read(press, old, new, words):
    content = crossref(journal(article("10.5555/a"))).replace(old.encode(), new.encode())
    log = press.deposit(content)

    assert log.http_status == 422
    assert words in log.only.message
    assert log.only.line == line_with(content, new if "<surname>" not in new else "<surname><")
    assert Handle.objects.count() == 0


def test_the_asserts_of_5_5_0_are_applied(press):
    content = crossref(journal(article("10.5555/a")), version="5.5.0").replace(
        b' contributor_role="author"', b""
    )

    def with_role(role):
        return press.deposit(content.replace(b"</surname>", b"</surname>" + role)).only

    assert "has no role" in with_role(b"").message
    assert 'with vocab="credit"' in with_role(b'<role vocab="credit" type="editor"/>').message
    assert with_role(b'<role vocab="credit" type="software"/>').code == "added"


def test_a_journal_larger_than_the_readers_window_keeps_its_context(press):
    articles = [article(f"10.5555/{n}", title=f"{n} " + "long " * 200) for n in range(2500)]
    content = crossref(
        journal(*articles), journal(article("10.5555/z")).replace("of Examples", "of Ends")
    )
    log = press.deposit(content)

    assert len(content) > 3_000_000
    assert log.counts == (2501, 2501, 0, 0)
    assert log.records[2499].path == "/doi_batch/body/journal[1]/journal_article[2500]"
    assert stored.work("10.5555/2499").container == "Journal of Examples"
    assert stored.work("10.5555/z").container == "Journal of Ends"
