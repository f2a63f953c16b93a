"""The warnings that one record draws alone: its name, its text, its title and its people."""

from xml.sax.saxutils import escape

import pytest

from metadata.writer.warnings.odd_names import odd_name_warning
from tests.deposits.portal.test_dois import ARTICLE
from tests.metadata.writer.cases import case, deposit_after_dry_run, warnings_of
from tests.support import pages
from tests.support.batches import article, batch, crossref, journal, record, resources
from tests.support.clients import target

ORCID = "0000-0002-1825-0097"


def test_a_look_alike_hyphen_warns_once_and_registers(press):
    line = deposit_after_dry_run(press, case("lookalike-hyphen")).only

    assert (line.status, line.code, line.warnings) == ("Warning", "added", ["odd-name"])
    assert 'U+2010 (hyphen) where readers will type "-"' in line.message
    assert "register the name that you meant" in line.message
    assert target("10.5555/c32\u201004") == "https://example.org/c32-04"
    update = case("lookalike-hyphen").replace(b">100<", b">101<")
    assert press.deposit(update).only.status == "Success"


def test_malformed_suffixes(press):
    pattern, citation, link = deposit_after_dry_run(press, case("malformed-suffix")).records

    assert pattern.warnings == citation.warnings == link.warnings == ["odd-name"]
    assert 'the unfilled pattern "%x"' in pattern.message
    assert "white space" in citation.message
    assert 'a link or another DOI ("https://doi.org/10.5555/c33")' in link.message
    assert target(link.doi)


@pytest.mark.parametrize(
    ("suffix", "words"),
    [
        ("a\u20131", "U+2013"),
        ("a\u20111", "U+2011"),
        ("j\u043eurnal.1", "U+043E"),
        ("\u044132", "U+0441"),
        ("журнал.p\u043end", "U+043E"),
        ("v\uff11", "U+FF11"),
        ("\ufb01sh", 'type "fi"'),
        ("o\u2019brien", "U+2019"),
        ("cafe\u0301", 'type "é"'),
        ("a\u00a0b", "white space"),
        ("pond.v%vi%i.%a", '"%v"'),
        ("pond.{id}", '"{id}"'),
        ("pond.${article.id}", '"${article.id}"'),
        ("pond.[issue].1", '"[issue]"'),
        ("pond.2020.XXXX", '"XXXX"'),
        ("a%2Fb", 'the code "%2F"'),
        ("10.5555/a", "another DOI"),
        ("doi:10.5555/a", "another DOI"),
        ("dx.doi.org/a", "a link"),
        ("http://example.org/a", "a link"),
    ],
)
def test_an_odd_suffix(suffix, words):
    assert words in odd_name_warning(f"10.5555/{suffix}")


@pytest.mark.parametrize(
    "suffix",
    [
        "(SICI)1097-0215(20000615)86:6<753::AID-IJC1>3.0.CO;2-#",
        "0014-3820(2001)055[1921:SFRISP]2.0.CO;2",
        "diálogos.v17i2",
        "вестник.2020.с.1",
        "tnf-α.1",
        "池塘.1",
        "vol.XXX.1",
        "www.example.org/amr.1",
        "j.2010.1234/5",
        "100%",
    ],
)
def test_an_unusual_suffix_that_is_meant(suffix):
    assert odd_name_warning(f"10.5555/{suffix}") == ""


def test_escaped_text_warns_and_is_stored_as_sent(press, client):
    line = deposit_after_dry_run(press, case("double-escaped")).only

    assert (line.status, line.warnings) == ("Warning", ["double-escaped"])
    assert 'The title holds "</i>" as text' in line.message
    assert 'The abstract holds "<p>" as text' in line.message
    assert 'The title of its journal, book or series holds "&amp;"' in line.message
    work = client.get("/api/records/10.5555/c34").json()["work"]
    assert work["titles"][0]["text"] == "Diet of &lt;i&gt;Rana arvalis&lt;/i&gt; in fens"


def test_an_escaped_url_warns_and_is_stored_as_sent(press):
    line = deposit_after_dry_run(press, case("url-double-escaped")).only

    assert line.warnings == ["double-escaped"]
    assert 'The URL holds "&amp;"' in line.message
    assert target("10.5555/c36") == "https://example.org/index.php?journal=p&amp;page=article"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"title": "Frogs&nbsp;eat"}, 'title holds "&nbsp;"'),
        ({"title": "It&#39;s a pond"}, 'title holds "&#39;"'),
        ({"title": "One<br/>two"}, 'title holds "<br/>"'),
        ({"title": "CO<SUB>2</SUB>"}, 'title holds "</SUB>"'),
        ({"authors": ["M&uuml;ller, Ada"]}, 'name of a contributor holds "&uuml;"'),
        ({"url": "https://a.example/?a=1&amp%3Bb=2"}, 'URL holds "&amp%3B"'),
    ],
)
def test_escaping_in_a_kernel(press, options, words):
    line = press.send(record("10.5555/a", **options)).only

    assert line.warnings == ["double-escaped"]
    assert words in line.message


def test_text_that_only_looks_escaped(press):
    texts = ["p<0.05 and n>3", "a<b and c>d", "R&D; a study", "List<T>", "Mud & Water", "<110>"]
    titles = [*map(escape, texts), "<i>Rana</i> &amp; co", "The <tt>&lt;/p&gt;</tt> tag"]
    articles = [
        article(f"10.5555/{n}", "https://a.example/?a=1&copy=2&amp=3", title=title)
        for n, title in enumerate(titles)
    ]

    assert press.deposit(crossref(journal(*articles))).counts == (8, 8, 0, 0)


def test_an_amendment_answers_only_for_what_it_brings(press):
    press.register(record("10.5555/a", title="A&amp;B"))
    citation = '<citation key="a"><unstructured_citation>{}</unstructured_citation></citation>'

    def cite(text):
        listed = f"<citation_list>{citation.format(text)}</citation_list>"
        return press.deposit(resources(("doi_citations", "10.5555/a", listed))).only

    assert 'reference list holds "&amp;"' in cite("Quill &amp;amp; Dyke").message
    moved = press.deposit(b"DOI,URL\n10.5555/a,https://a.example/?a=1&amp;b=2\n").only
    assert moved.message.count("holds") == moved.message.count("The URL holds") == 1
    assert cite("Quill &amp; Dyke").status == "Success"


@pytest.mark.parametrize("title", [b"<title/>", b"<title> </title>", b"<title><i> </i></title>"])
def test_an_empty_title(press, title):
    line = deposit_after_dry_run(press, case("empty-title").replace(b"<title/>", title)).only

    assert (line.code, line.warnings) == ("added", ["no-title"])
    assert "Add its title" in line.message


def test_an_issue_needs_no_title(press):
    issue = (
        "<journal_issue><publication_date><year>2020</year></publication_date><issue>1</issue>"
        "<doi_data><doi>10.5555/i</doi><resource>https://a.example/</resource></doi_data>"
        "</journal_issue>"
    )
    assert press.deposit(crossref(journal(issue))).only.status == "Success"


def test_one_orcid_on_two_contributors(press):
    line = deposit_after_dry_run(press, case("shared-orcid")).only

    assert (line.code, line.warnings) == ("added", ["shared-identifier"])
    assert f'{ORCID}" is on two contributors, "Ada Quill" and "Omar Dyke"' in line.message


@pytest.mark.parametrize(
    ("role", "given", "family", "orcid", "warns"),
    [
        ("editor", "Ada", "Quill", f"https://orcid.org/{ORCID}", False),
        ("translator", "A. B.", "Quill", f"https://orcid.org/{ORCID}", False),
        ("author", "Ada", "Quill", f"https://orcid.org/{ORCID}", True),
        ("editor", "Anne", "Quill", f"https://orcid.org/{ORCID}", True),
        ("author", "Omar", "Dyke", f"http://orcid.org/{ORCID}", True),
        ("author", "Omar", "Dyke", "https://orcid.org/0000-0001-5109-3700", False),
    ],
)
def test_one_person_may_have_two_roles(press, role, given, family, orcid, warns):
    second = '"{}"><given_name>{}</given_name><surname>{}</surname><ORCID>{}<'
    before = second.format("author", "Omar", "Dyke", f"https://orcid.org/{ORCID}")
    content = case("shared-orcid").decode()
    assert before in content
    content = content.replace(before, second.format(role, given, family, orcid))

    assert bool(press.deposit(content.encode()).only.warnings) == warns


@pytest.mark.parametrize("doi", ["10.5555/pond.a", "10.5555/POND.A"])
def test_an_update_that_is_another_work(press, client, doi):
    press.register(record("10.5555/pond.a", title="On Foam"))
    other = record(doi, title="Herons", authors=["Dyke, Ada"])

    line = deposit_after_dry_run(press, batch(other, timestamp=101)).only

    assert (line.code, line.warnings) == ("updated", ["other-work"])
    assert '"On Foam"' in line.message
    assert ("is the same DOI as 10.5555/pond.a" in line.message) == doi.isupper()
    assert client.get(f"/api/records/{doi}").json()["work"]["titles"][0]["text"] == "Herons"


def test_another_work_in_another_format(press):
    press.register(record("10.5555/a", title="On Foam", authors=["Dyke, Omar"]))
    update = crossref(journal(article("10.5555/a", title="Herons")), timestamp=101)

    assert press.deposit(update).only.warnings == ["other-work"]


@pytest.mark.parametrize(
    ("title", "authors"),
    [
        ("Herons", ["Müller, Ada"]),
        ("Herons", ["Dyke, Omar", "Mueller, A."]),
        ("Herons", ["Ada, Müller"]),
        ("Herons", []),
        ("On Foam", ["Dyke, Omar"]),
        ("ON FOAM.", ["Dyke, Omar"]),
        ("On foam: a survey", ["Dyke, Omar"]),
    ],
)
def test_a_correction_is_no_other_work(press, title, authors):
    press.register(record("10.5555/a", title="On Foam", authors=["Müller, Ada"]))
    update = record("10.5555/A", title=title, authors=authors)

    assert warnings_of(press, update, timestamp=101) == [[]]


def test_the_form_gets_the_warnings_too(press):
    def send(path, **changes):
        data = pages.fields(press.browser.get(path)) | changes
        return pages.words(press.browser.post(path, data, follow=True))

    given = {**ARTICLE, "doi": "10.5555/form\u20131", "title": "Tides of <i>Mars</i>"}
    registered = send("/portal/register", **given)
    edited = send("/portal/edit/10.5555/form\u20131", title="Herons", authors="Dyke, Omar")

    assert "The DOI is registered" in registered
    assert "U+2013 (en dash)" in registered
    assert 'The title holds "</i>"' in registered
    assert "The title and all the authors differ" in edited
