"""A deposit's work, as `/api/records/{doi}` gives it."""

from tests.support.batches import article, crossref, journal, record


def work_of(client, doi):
    return client.get(f"/api/records/{doi}").json()["work"]


def book(title, number, before=""):
    return f"""<book book_type="monograph"><book_series_metadata><series_metadata>
<titles><title>Pond Books</title></titles><issn>0036-8075</issn>
<doi_data><doi>10.5555/series</doi><resource>https://a.example/s</resource></doi_data>
</series_metadata>{before}<titles><title>{title}</title></titles><volume>{number}</volume>
<publication_date><year>2020</year></publication_date><noisbn reason="monograph"/>
<publisher><publisher_name>Wall Books</publisher_name></publisher></book_series_metadata>
<content_item component_type="chapter"><titles><title>Of {title}</title></titles>
<doi_data><doi>10.5555/{number}</doi><resource>https://a.example/c</resource></doi_data>
</content_item></book>"""


def person(family, role="author", given="Ada", more=""):
    return (
        f'<person_name sequence="additional" contributor_role="{role}">'
        f"<given_name>{given}</given_name><surname>{family}</surname>{more}</person_name>"
    )


def test_a_kernel_is_read_into_a_work_and_still_comes_back_whole(press, client):
    press.register(
        record("10.5555/a", title="A < B", authors=["Okafor, Ada", "Pond Group"], pages="B-17")
    )
    found = client.get("/api/records/10.5555/a").json()
    assert found["metadata"]["kernel"]["names"] == [{"value": "A < B", "type": "PrincipalTitle"}]
    assert found["work"]["titles"] == [{"text": "A &lt; B"}]
    assert found["work"]["contributors"] == [
        {"family": "Okafor", "given": "Ada", "roles": ["author"]},
        {"name": "Pond Group", "organization": True, "roles": ["author"]},
    ]
    assert (found["work"]["first_page"], found["container"]) == ("B-17", "Journal of Examples")


def test_two_people_of_one_name_keep_their_own_identifiers(press, client):
    orcids = ["https://orcid.org/0000-0002-1825-0097", "https://orcid.org/0000-0001-5109-3700"]
    people = "".join(person("Li", more=f"<ORCID>{orcid}</ORCID>") for orcid in orcids)
    press.deposit(
        crossref(journal(article("10.5555/a").replace("<contributors>", "<contributors>" + people)))
    )
    contributors = work_of(client, "10.5555/a")["contributors"]
    assert [one["identifiers"][0]["value"] for one in contributors[:2]] == orcids


def test_a_chapter_has_its_book_and_series_each_with_its_own_facts(press, client):
    press.deposit(
        crossref(book("Sedges", 1, f"<contributors>{person('Marsh', 'editor')}</contributors>"))
    )
    in_book, series = work_of(client, "10.5555/1")["containers"]
    assert (in_book["titles"], in_book["volume"]) == ([{"text": "Sedges"}], "1")
    assert in_book["contributors"] == [{"family": "Marsh", "given": "Ada", "roles": ["editor"]}]
    assert (series["doi"], series["identifiers"]) == (
        "10.5555/series",
        [{"scheme": "ISSN", "value": "0036-8075"}],
    )


def test_a_series_is_the_same_whichever_book_it_comes_with(press):
    log = press.deposit(crossref(book("Sedges", 1), book("Reeds", 2)))
    assert log.codes == ["added", "added", "unchanged", "added"]


def test_the_copy_of_a_huge_book_in_its_chapter_is_bounded(press, client):
    editors = "".join(person(f"Editor{n}", "editor") for n in range(2_000))
    press.deposit(crossref(book("Sedges", 1, f"<contributors>{editors}</contributors>")))
    contributors = work_of(client, "10.5555/1")["containers"][0]["contributors"]
    assert (len(contributors), contributors[0]["family"]) == (50, "Editor0")
