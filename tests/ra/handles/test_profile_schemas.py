"""A profile's own schema: uploading it, depositing under it, and its service."""

from pathlib import Path

import pytest
from lxml import etree

import schemas
from ra.handles.models import Profile, ProfileSchema
from tests.deposits.export.exporting import download, files_in
from tests.ra.handles.api import set_on_prefix
from tests.ra.handles.test_derived_values import values_of
from tests.support.batches import article, batch, crossref, journal, line_with, record
from tests.support.pages import file, words

XSD = (Path(schemas.__file__).parent / "examples" / "film-profile.xsd").read_bytes()
NAMESPACE = "https://agency.example.org/film"
FILM = f'<film xmlns="{NAMESPACE}"><minutes>94</minutes><colour>colour</colour></film>'
OPEN_XSD = f"""<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="{NAMESPACE}">
<import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="xml.xsd"/>
<element name="film"><complexType mixed="true">
<sequence><any processContents="skip" minOccurs="0" maxOccurs="unbounded"/></sequence>
<attribute ref="xml:lang"/><attribute name="kind" type="QName"/>
</complexType></element></schema>""".encode()


def upload(admin_client, content, page="add", **fields):
    form = {"name": "Films", "description": "Feature films.", "schema_file": file(content, "f.xsd")}
    return admin_client.post(f"/admin/handles/profile/{page}/", form | fields)


@pytest.fixture
def films(admin_client):
    assert upload(admin_client, XSD, requires_own_element="on").status_code == 302
    return Profile.objects.get(name="Films")


def film(profile, element=FILM, doi="10.5555/a", **options):
    extra = f"<profile>{profile.doi}</profile>\n{element}"
    return record(doi, kind="Film", journal=None, extra=extra, **options)


def served(client, profile, doi="10.5555/a"):
    response = client.get(f"/api/profiles/{profile.pk}/{doi}")
    return response.text.partition("\n")[2].strip() if response.status_code == 200 else None


def test_an_element_is_kept_and_served_by_the_profiles_service(films, press, client):
    press.register(film(films))
    service = client.get("/api/services/10.5555/a").json()["services"][0]
    answer = client.get(service["instances"][0]["url"])

    assert (service["name"], answer["Content-Type"]) == ("Films metadata", "application/xml")
    assert etree.tostring(etree.fromstring(answer.content)).decode() == FILM
    assert "sandbox" in answer["Content-Security-Policy"]
    assert client.get(service["interface"]["url"]).content == XSD
    assert ("DOI.SCHEMA", service["interface"]["url"]) in values_of(client, films.doi)
    assert f"must have one element in the namespace {NAMESPACE}" in words(
        client.get(f"/profiles/{films.pk}")
    )
    assert client.get("/api/records/10.5555/a").json()["work"]["profile_elements"] == [
        {"namespace": NAMESPACE, "xml": FILM}
    ]


@pytest.mark.parametrize(
    ("element", "code", "said"),
    [
        (FILM.replace("94", "long"), "bad-profile-element", '<minutes> is "long"'),
        (FILM.replace(">colour<", ">sepia<"), "bad-profile-element", "black and white"),
        (FILM.replace("<colour>colour</colour>", ""), "bad-profile-element", "<colour>"),
        (
            FILM.replace("<film", "<flim").replace("film>", "flim>"),
            "bad-profile-element",
            "no <flim>",
        ),
        (FILM.replace('/film"', '/movie"'), "bad-profile-element", "no profile has a schema"),
        (FILM + FILM, "bad-profile-element", "join them"),
        ("", "profile-rule", "requires an element in the namespace"),
    ],
)
def test_a_faulty_element_fails_its_record_alone(films, press, element, code, said):
    content = batch(film(films, element), film(films, doi="10.5555/b"))
    failed, registered = press.deposit(content).records
    assert (failed.code, registered.code) == (code, "added")
    assert said in failed.message
    assert not element or failed.line == line_with(content, element)


def test_an_element_needs_its_profile_by_record_or_by_prefix(films, press, client):
    line = press.send(record("10.5555/a", extra=FILM)).only
    assert (line.code, f"add <profile>{films.doi}</profile>" in line.message) == (
        "profile-rule",
        True,
    )
    set_on_prefix().profiles.add(films)
    press.register(record("10.5555/a", extra=FILM))
    assert served(client, films) == FILM


def test_other_formats_keep_the_element_and_a_kernel_record_states_it(films, press, client):
    press.register(film(films))
    assert press.deposit(crossref(journal(article("10.5555/a")), timestamp=200)).codes == [
        "updated"
    ]
    assert served(client, films) == FILM
    press.register(film(films, FILM.replace("94", "95"), timestamp=300))
    assert "95" in served(client, films)
    press.register(record("10.5555/a", timestamp=400))
    assert served(client, films) is None


def test_other_declarations_in_the_file_do_not_change_the_element(films, press):
    press.register(film(films))
    again = batch(film(films)).replace(b"<batch ", b'<batch xmlns:x="urn:x" ')
    assert press.deposit(again).codes == ["unchanged"]


def test_an_element_comes_back_whole_in_an_export(films, press, client, admin_client):
    upload(admin_client, OPEN_XSD, f"{films.pk}/change")
    element = f'<f:film xmlns:f="{NAMESPACE}" xml:lang="en" kind="x:Short"><f:a>1 &lt; é</f:a><f:b/></f:film>'
    press.deposit(batch(film(films, element)).replace(b"<batch ", b'<batch xmlns:x="urn:x" '))
    assert served(client, films) == element.replace(" xml:lang", ' xmlns:x="urn:x" xml:lang')

    [archive] = download(press.client)
    assert len(files_in(archive)) == 2
    [exported] = [content for name, content in files_in(archive).items() if name.endswith(".xml")]
    assert press.deposit(exported).codes == ["unchanged"]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"minutes,colour", "not well-formed"),
        (FILM.encode(), "upload an XML Schema"),
        (XSD.replace(b"targetNamespace", b"id"), "Give the schema a targetNamespace"),
        (XSD.replace(NAMESPACE.encode(), b"urn:doi-ra:batch:1.0"), "is taken"),
        (XSD.replace(b"xs:positiveInteger", b"xs:whole"), "not a valid XSD 1.0 schema"),
        (XSD.replace(b"?>", b'?><!DOCTYPE s [<!ENTITY e "x">]>'), "declares entities"),
        (
            XSD.replace(
                b'<xs:element name="film">',
                b'<xs:include schemaLocation="more.xsd"/><xs:element name="film">',
            ),
            "nothing is fetched",
        ),
    ],
)
def test_an_unusable_schema_is_refused(admin_client, content, said):
    assert said in upload(admin_client, content).text
    assert not Profile.objects.filter(name="Films").exists()


def test_a_schema_that_names_a_file_on_the_server_does_not_read_it(admin_client, tmp_path):
    (tmp_path / "xml.xsd").write_text("Not a schema, so reading it would fail.")
    content = OPEN_XSD.replace(b"xml.xsd", str(tmp_path / "xml.xsd").encode())
    assert upload(admin_client, content).status_code == 302


def test_a_namespace_belongs_to_one_profile_for_ever(films, admin_client):
    assert "has this namespace" in upload(admin_client, XSD, name="Shorts").text
    other = XSD.replace(b"/film", b"/movie")
    assert "Keep that one" in upload(admin_client, other, f"{films.pk}/change").text
    assert bytes(ProfileSchema.objects.get().xsd) == XSD


def test_a_later_schema_applies_at_once_and_keeps_the_service(films, press, client, admin_client):
    sepia = film(films, FILM.replace(">colour<", ">sepia<"))
    assert press.send(sepia).codes == ["bad-profile-element"]
    upload(admin_client, XSD.replace(b"black and white", b"sepia"), f"{films.pk}/change")
    assert press.send(sepia).codes == ["added"]
    assert [service.name for service in films.services.all()] == ["Films metadata"]


def test_a_schema_saved_in_utf_16_is_the_same_schema(admin_client, press):
    upload(
        admin_client, XSD.decode().replace("UTF-8", "UTF-16").replace("\n", "\r\n").encode("utf-16")
    )
    assert press.send(film(Profile.objects.get(name="Films"))).codes == ["added"]


@pytest.mark.parametrize(
    "content", ["<durée/>", '<a größe="1"/>', '<片:名 xmlns:片="urn:x">東京物語</片:名>']
)
def test_names_in_an_element_may_be_in_any_script(films, press, client, admin_client, content):
    upload(admin_client, OPEN_XSD, f"{films.pk}/change")
    element = f'<film xmlns="{NAMESPACE}">{content}</film>'
    press.register(film(films, element))
    assert served(client, films) == element


TYPED_XSD = f"""<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:f="{NAMESPACE}"
  targetNamespace="{NAMESPACE}">
<xs:element name="film"><xs:complexType><xs:choice maxOccurs="unbounded">
  <xs:element name="year" type="xs:gYear"/><xs:element name="position" type="xs:double"/>
  <xs:element name="shown" type="xs:dateTime"/><xs:element name="length" type="xs:duration"/>
  <xs:element name="reel" type="xs:int"/><xs:element name="see" type="xs:int"/>
  <xs:element name="stock" type="f:Stock"/>
  <xs:element name="price"><xs:simpleType><xs:restriction base="xs:decimal">
    <xs:minExclusive value="0"/><xs:maxExclusive value="100"/><xs:fractionDigits value="2"/>
  </xs:restriction></xs:simpleType></xs:element>
</xs:choice></xs:complexType>
<xs:key name="reels"><xs:selector xpath="reel"/><xs:field xpath="."/></xs:key>
<xs:keyref name="seen" refer="f:reels"><xs:selector xpath="see"/><xs:field xpath="."/></xs:keyref>
</xs:element>
<xs:complexType name="Stock" abstract="true"/>
</xs:schema>""".encode()
ADVICE = {
    "<year>95</year>": '<year> is "95"; write a year of four digits.',
    "<position>N</position>": "write a number such as 1250.50 or 1.2E3.",
    "<shown>2020-01-01</shown>": "write a date and a time such as 2026-12-31T23:59:00Z.",
    "<length>94 min</length>": "write a duration such as PT1H34M",
    "<reel>one</reel>": '<reel> is "one"; write a whole number.',
    "<reel>1</reel><reel>1</reel>": '<reel> repeats "1", which must be unique',
    "<reel>1</reel><see>2</see>": 'refers to "2", which nothing here has',
    "<price>0</price>": "use a value above 0.",
    "<price>100</price>": "use a value below 100.",
    "<price>1.234</price>": "use at most 2 digits after the point.",
    '<price xsi:nil="true">1</price>': "<price> may not be nil",
    "<stock/>": "<stock> has an abstract type",
    '<stock xsi:type="f:Nitrate"/>': "<stock> has an xsi:type that the schema lacks",
    '<stock xsi:type="g:Nitrate"/>': "<stock> has a value whose prefix is not declared",
}


def test_a_fault_says_what_the_profiles_own_schema_wants(films, press, admin_client):
    assert upload(admin_client, TYPED_XSD, f"{films.pk}/change").status_code == 302
    start = f'<f:film xmlns:f="{NAMESPACE}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    records = [
        film(films, f'{start} xmlns="">{content}</f:film>', f"10.5555/{number}")
        for number, content in enumerate(ADVICE)
    ]
    for line, advice in zip(press.send(*records).records, ADVICE.values(), strict=True):
        assert advice in line.message
        assert "the schema documents" not in line.message


def test_an_export_lists_an_element_that_it_cannot_write_exactly(films, press, admin_client):
    upload(admin_client, OPEN_XSD, f"{films.pk}/change")
    # lxml drops the inner declaration, as one that repeats a namespace.
    element = f'<f:film xmlns:f="{NAMESPACE}"><g:a xmlns:g="{NAMESPACE}"/></f:film>'
    press.register(film(films, element))
    [archive] = download(press.client)
    assert b"10.5555/a" in files_in(archive)["ABOUT-THIS-EXPORT.txt"]


@pytest.mark.parametrize(
    "element",
    [
        f'<film xmlns="{NAMESPACE}"><reel xmlns="">1</reel><see xmlns="">1</see></film>',
        f'<f:film xmlns:f="{NAMESPACE}" xmlns=""><reel>1</reel><see>1</see></f:film>',
    ],
)
def test_unqualified_elements_stay_in_no_namespace(films, press, client, admin_client, element):
    upload(admin_client, TYPED_XSD, f"{films.pk}/change")
    press.register(film(films, element))
    assert [child.tag for child in etree.fromstring(served(client, films))] == ["reel", "see"]

    [archive] = download(press.client)
    [exported] = [content for name, content in files_in(archive).items() if name.endswith(".xml")]
    assert press.deposit(exported).codes == ["unchanged"]
