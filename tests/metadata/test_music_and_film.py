"""Films, recordings, compositions and their parties, from the example batch."""

from pathlib import Path

import pytest
from lxml import html

import schemas
from metadata.views import party_works
from tests.metadata.reading_back import bibtex_entry, cite, fetch, ris_tags, xml
from tests.support import reference
from tests.support.batches import batch, identifier, named, record
from tests.support.pages import words

EXAMPLE = (Path(schemas.__file__).parent / "examples" / "music-and-film.xml").read_bytes()
FILM = "10.5555/film/low-tide"
COMPOSITION = "10.5555/composition/harbour-song"
RECORDING = "10.5555/recording/harbour-song"
DIRECTOR = "10.5555/party/dana-example"
COMPOSER = "10.5555/party/chris-specimen"
STUDIO = "10.5555/party/example-studio"


@pytest.fixture
def example(press):
    log = press.deposit(EXAMPLE)
    assert {(line.status, line.code) for line in log.records} == {("Success", "added")}
    return [line.doi for line in log.records]


def facts_on(client, doi):
    """The page's facts: each label with its values."""
    facts = {}
    for entry in html.fromstring(client.get(f"/metadata/{doi}?format=html").text).xpath("//dl/*"):
        if entry.tag == "dt":
            values = facts.setdefault(entry.text, [])
        else:
            values.append(entry.text_content().strip())
    return facts


def csl_names(doi):
    fields = fetch(doi, "csl").json()
    return {
        variable: [name.get("family") or name["literal"] for name in value]
        for variable, value in fields.items()
        if isinstance(value, list)
    }


def datacite_people(doi):
    root = xml(doi, "datacite")
    contributors = root.iterfind("{*}contributors/{*}contributor")
    return (
        [name.text for name in root.iterfind("{*}creators/{*}creator/{*}creatorName")],
        [(person.get("contributorType"), person[0].text) for person in contributors],
    )


def with_agents(doi, kind, *agents):
    """A record whose agents are given as a name, a role, and perhaps a party's DOI."""
    written = "".join(
        f"<principalAgent>{named(name, 'PrincipalName')}"
        + "".join(identifier(party, "DOI") for party in parties)
        + f"<role>{role}</role></principalAgent>"
        for name, role, *parties in agents
    )
    plain = record(doi, kind=kind, journal=None, title=f"Piece {doi[8:]}")
    start, end = plain.index("<principalAgent>"), plain.index("<creationDate>")
    return plain[:start] + written + plain[end:]


@reference.needed
def test_the_examples_declarations_are_valid(example):
    assert len(example) == 6
    for doi in example:
        reference.kernel_schema().assertValid(xml(doi, "kernel"))
        reference.schema("datacite/metadata.xsd").assertValid(xml(doi, "datacite"))


@pytest.mark.parametrize(
    ("kind", "declared", "csl", "schema_org", "datacite"),
    [
        ("SoundRecording", "Restricted", "song", "MusicRecording", "Sound"),
        ("AudioFile", "Restricted", "song", "AudioObject", "Sound"),
        ("MusicalComposition", "Restricted", "song", "MusicComposition", "Other"),
        ("Score", "Restricted", "musical_score", "SheetMusic", "Text"),
        ("Film", "Film", "motion_picture", "Movie", "Audiovisual"),
    ],
)
def test_each_type_is_given_truthfully(press, kind, declared, csl, schema_org, datacite):
    press.register(record("10.5555/a", kind=kind, journal=None))
    assert (
        xml("10.5555/a", "kernel").findtext("{*}referentCreation/{*}type"),
        fetch("10.5555/a", "csl").json()["type"],
        fetch("10.5555/a", "jsonld").json()["@type"],
        xml("10.5555/a", "datacite").find("{*}resourceType").get("resourceTypeGeneral"),
    ) == (declared, csl, schema_org, datacite)


def test_a_director_is_no_author(example, client):
    page = client.get(f"/metadata/{FILM}?format=html")
    facts = facts_on(client, FILM)
    assert words(page, "//p[@class='lead']") == ""
    assert (facts["Director"], facts["Actor"]) == (["Dana Example"], ["Alex Sample"])
    assert f'<a href="/{DIRECTOR}">Dana Example</a>' in page.text
    assert csl_names(FILM) == {
        "director": ["Example"],
        "performer": ["Sample"],
        "composer": ["Specimen"],
        "producer": ["Example Studio"],
    }
    movie = fetch(FILM, "jsonld").json()
    assert "author" not in movie
    assert movie["director"][0]["@id"] == f"https://doi.org/{DIRECTOR}"
    assert [movie[part][0]["name"] for part in ("actor", "musicBy", "productionCompany")] == [
        "Alex Sample",
        "Chris Specimen",
        "Example Studio",
    ]
    assert datacite_people(FILM) == (
        ["Example, Dana"],
        [("Other", "Sample, Alex"), ("Other", "Specimen, Chris"), ("Producer", "Example Studio")],
    )


def test_a_recording_is_its_performers(example):
    assert csl_names(RECORDING) == {"performer": ["The Example Quartet"], "producer": ["Specimen"]}
    recording = fetch(RECORDING, "jsonld").json()
    assert (recording["byArtist"][0]["name"], recording["publisher"]["name"]) == (
        "The Example Quartet",
        "Example Records",
    )
    assert recording["isrcCode"] == "ZZ-EXA-19-00001"
    assert recording["recordingOf"] == [{"@id": f"https://doi.org/{COMPOSITION}"}]
    assert datacite_people(RECORDING) == (
        ["The Example Quartet"],
        [("Producer", "Specimen, Chris")],
    )
    assert bibtex_entry(RECORDING)["author"] == ["{The Example Quartet}"]
    assert (ris_tags(RECORDING)["TY"], ris_tags(RECORDING)["AU"]) == (
        ["SOUND"],
        ["The Example Quartet"],
    )


def test_a_composition_is_its_composers(example):
    composition = fetch(COMPOSITION, "jsonld").json()
    assert [composition[part][0]["name"] for part in ("composer", "lyricist")] == [
        "Chris Specimen",
        "Dana Example",
    ]
    assert "Harbour Song [Musical composition]" in cite(COMPOSITION)
    assert composition["iswcCode"] == "T-900.000.001-1"
    assert datacite_people(COMPOSITION)[0] == ["Specimen, Chris"]


@pytest.mark.parametrize(
    ("doi", "style", "start"),
    [
        (FILM, "apa", "Example, D. (Director). (2019"),
        (FILM, "nature", "Example, D."),
        (RECORDING, "apa", "The Example Quartet. (2019"),
        (COMPOSITION, "ieee", "[1] C. Specimen"),
    ],
)
def test_a_citation_names_whoever_stands_for_the_author(example, doi, style, start):
    citation = cite(doi, style).removeprefix("1. ")
    assert citation.startswith(start)
    assert doi == FILM or "Video" not in citation


def test_a_name_without_a_comma_is_a_person_in_a_role_that_only_people_have(press):
    press.register(with_agents("10.5555/a", "Film", ("Dana Example", "Director")))
    assert fetch("10.5555/a", "jsonld").json()["director"][0]["@type"] == "Person"


def test_an_added_role_takes_its_parents_places(press, admin_client, client):
    term = {"value_list": "agentRole", "name": "Singer", "definition": "Sings."}
    admin_client.post("/admin/metadata/addedterm/add/", term | {"parent": "Performer"})
    press.register(with_agents("10.5555/a", "SoundRecording", ("Sample, Alex", "Singer")))
    assert facts_on(client, "10.5555/a")["Singer"] == ["Alex Sample"]
    assert csl_names("10.5555/a") == {"performer": ["Sample"]}
    assert datacite_people("10.5555/a") == (["Sample, Alex"], [])


def test_a_party_has_its_dates_and_territories(example, client):
    facts = facts_on(client, COMPOSER)
    assert [facts[label] for label in ("Known as", "Born", "Died", "Territory")] == [
        ["Composer, producer"],
        ["about 1940-01-01"],
        ["2021-11-30"],
        ["United Kingdom", "New Zealand"],
    ]
    person, studio = (fetch(doi, "jsonld").json() for doi in (COMPOSER, STUDIO))
    assert (person["@type"], person.get("birthDate"), person["deathDate"]) == (
        "Person",
        None,
        "2021-11-30",
    )
    assert (studio["foundingDate"], studio["location"][0]["name"]) == ("1998-06-01", "Ireland")
    assert fetch(STUDIO, "csl").json()["note"] == "Formed 1998-06-01. Territory: Ireland."
    resource = xml(COMPOSER, "datacite")
    assert [(date.get("dateInformation"), date.text) for date in resource.find("{*}dates")] == [
        ("Born about", "1940-01-01"),
        ("Died", "2021-11-30"),
    ]
    assert resource.findtext(".//{*}geoLocationPlace") == "United Kingdom"


@pytest.mark.parametrize(
    ("role", "declared", "schema_org"),
    [
        ("University", "CorporateCreator", "CollegeOrUniversity"),
        ("Library", "DigitalServiceProvider", "Library"),
        ("FilmStudio", "CorporateCreator", "Organization"),
    ],
)
def test_an_organisations_role(press, role, declared, schema_org):
    press.deposit(EXAMPLE.replace(b">FilmStudio<", f">{role}<".encode()))
    assert xml(STUDIO, "kernel").findtext(".//{*}associatedRole") == declared
    assert fetch(STUDIO, "jsonld").json()["@type"] == schema_org


def works_on(response):
    headings = html.fromstring(response.text).xpath("//section[@id='works']/h3")
    return {
        heading.text: [
            link.removeprefix("/metadata/") for link in heading.getnext().xpath("li/a/@href")
        ]
        for heading in headings
    }


def test_a_partys_page_lists_the_works_that_name_it(example, client):
    page = client.get(f"/metadata/{COMPOSER}?format=html")
    assert works_on(page) == {"As composer": [COMPOSITION, FILM], "As producer": [RECORDING]}
    assert "Relations" not in page.text


def test_a_long_list_of_works_has_pages(example, press, client, monkeypatch):
    monkeypatch.setattr(party_works, "PAGE_SIZE", 2)
    agent = ("Example, Dana", "Director", f"https://doi.org/{DIRECTOR.upper()}")
    press.deposit(batch(with_agents("10.5555/a", "Film", agent)))
    first = client.get(f"/metadata/{DIRECTOR}", headers={"Accept": "text/html"})
    [further] = html.fromstring(first.text).xpath("//a[@rel='next']/@href")
    second = client.get(f"/metadata/{DIRECTOR}{further}", headers={"Accept": "text/html"})
    assert works_on(first) == {"As director": [FILM], "As lyricist": [COMPOSITION]}
    assert (works_on(second), 'rel="next"' in second.text) == (
        {"As director": ["10.5555/a"]},
        False,
    )


def test_a_work_may_name_a_party_by_a_relation(example, press, client):
    relation = f'<relation relator="HasPrefaceAuthor">{STUDIO}</relation>'
    press.register(record("10.5555/a", extra=relation))
    works = works_on(client.get(f"/metadata/{STUDIO}?format=html"))
    assert works["As preface author"] == ["10.5555/a"]


@pytest.mark.parametrize(
    ("kind", "role"),
    [
        ("Score", "Composer"),
        ("MusicalComposition", "Composer"),
        ("Film", "Director"),
        ("AudioFile", "Performer"),
    ],
)
def test_an_editor_does_not_displace_a_composer_a_director_or_a_performer(press, kind, role):
    press.register(with_agents("10.5555/a", kind, ("Cutter, Eve", "Editor"), ("Maker, Ida", role)))
    assert datacite_people("10.5555/a") == (["Maker, Ida"], [("Editor", "Cutter, Eve")])
    assert fetch("10.5555/a", "citation").text.startswith("Maker, I.")


def test_the_page_gives_an_agent_that_has_only_an_identifier(example, press, client):
    piece = with_agents("10.5555/a", "Film", ("X", "Director", DIRECTOR), ("X", "Author", "0000"))
    piece = piece.replace(named("X", "PrincipalName"), "")
    press.register(piece.replace(identifier("0000", "DOI"), identifier("0000000121032683", "ISNI")))
    facts = facts_on(client, "10.5555/a")
    assert (facts["Director"], facts["Author"]) == ([DIRECTOR], ["ISNI 0000000121032683"])
    assert f'{DIRECTOR}">{DIRECTOR}</a>' in client.get("/metadata/10.5555/a?format=html").text


def test_a_search_takes_a_type_with_the_label_doi(example, client):
    found = client.get("/api/records?type=doi:SoundRecording").json()["results"]
    assert [result["doi"] for result in found] == [RECORDING]
