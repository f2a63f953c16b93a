"""No route shows hidden metadata or a draft to a stranger or to another member.

Every route of the site must be listed here, so that a new one cannot be forgotten.
"""

import itertools
import re
from urllib.parse import urlsplit

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from deposits import tasks
from deposits.portal.urls import for_members
from metadata.formats import registry
from metadata.writer import edits
from ra.handles.models import Profile
from tests.deposits.export.exporting import files_in
from tests.metadata.notices import as_staff, crossmark, update
from tests.metadata.states import draft, hide, register_hidden
from tests.ra.handles import test_profile_schemas as profile_schemas
from tests.support.batches import EXAMPLE, article, batch, crossref, journal, record
from tests.support.clients import PASSWORD, basic

HIDDEN, OPEN, DRAFT = "10.5555/veiled", "10.5555/open", "10.5555/sketch"
PARTY = "10.5555/party/example-press"
# Only the hidden record's metadata has these. No request below sends one.
SECRETS = re.compile("quokka|zanzibar|2017-03-09", re.I)
NAMED = re.compile("10.5555(/|%2F)(veiled|sketch)", re.I)
PIPED = "|Journal of Examples|Okafor|7||41|2020||key|"
CITATION = "Okafor A (2020) Burrows of the western islands. Journal of Examples 7:41"
OAI = "/oai?metadataPrefix=oai_dc&verb="

# Requests that name the hidden DOI: a path, or a path and a body or form to post. The answer may repeat it.
BY_NAME = [
    "/{}",
    "/{}?noredirect",
    "/{}?action=showurls",
    "/{}.",
    "/metadata/{}",
    *(f"/metadata/{{}}?format={offer.name}" for offer in registry.FORMATS),
    "/api/records/{}",
    "/api/records?q={}",
    "/works/{}",
    "/works/{}/agency",
    "/works/{}/transform",
    "/works/{}/transform/application/vnd.crossref.unixsd+xml",
    "/works?filter=doi:{}",
    "/api/relations/{}?direction=both",
    "/api/references/{}",
    "/api/cited-by/{}",
    "/api/handles/{}",
    "/api/structure/{}",
    "/api/services/{}",
    "/api/profiles/1/{}",
    "/doiRA/{}",
    "/ra/{}",
    "/?q={}",
    OAI + "GetRecord&identifier=doi:{}",
    "/oai?verb=GetRecord&metadataPrefix=doi_kernel&identifier=doi:{}",
    "/getResolvedRefs?doi={}",
    "/servlet/query?pid=a@example.org&id={}",
    "/servlet/query?pid=a@example.org&format=unixsd&id={}",
    "/servlet/query?pid=a@example.org&format=unixref&id={}",
    "/servlet/getForwardLinks?doi={}",
    "/openurl?id=doi:{}",
    "/openurl/?id=doi:{}&noredirect=true",
    "/openurl?id=doi:{}&format=unixsd",
    ("/references", "https://doi.org/{}"),
    ("/find", {"text": "https://doi.org/{}"}),
    "/dois/{}",
    "/dois/{}/activities",
    "/dois/{}/get-url",
    "/dois?ids={}",
    "/mds/metadata/{}",
    "/mds/doi/{}",
    "/mds/media/{}",
    ("/dois/validate", '{{"data": {{"id": "{}"}}}}'),
]
# Lists that have the names of DOIs, or the other record's own mention of the hidden one.
MAY_NAME_IT = [
    "/api/handles?prefix=10.5555",
    OAI + "ListRecords",
    OAI + "ListIdentifiers",
    "/oai?verb=ListRecords&metadataPrefix=doi_kernel",
    f"/metadata/{OPEN}",
    *(f"/metadata/{OPEN}?format={offer.name}" for offer in registry.FORMATS),
    f"/api/records/{OPEN}",
    f"/dois/{OPEN}",
    # tests/metadata/api/crossref/ shows that a journal and a member's counts lose a hidden work.
    "/members",
    "/members/1",
    "/members/1/works",
    "/journals",
    "/journals/2049-3630",
    "/journals/2049-3630/works",
]
# Requests that would find it if it were public. Not even its name may be in the answer.
MUST_NOT_FIND_IT = [
    "/",
    "/?q=burrows",
    "/api/records",
    "/api/records/",
    "/api/records?q=burrows",
    "/api/records?prefix=10.5555",
    "/works",
    "/works?query=burrows&cursor=*",
    "/works?sample=9",
    f"/works/{OPEN}",
    "/prefixes/10.5555/works",
    "/types/journal-article/works",
    "/dois?detail=true",
    "/dois?query=burrows",
    "/dois?state=draft,registered,findable",
    f"/api/relations/{OPEN}?direction=in",
    f"/api/references/{OPEN}",
    f"/api/cited-by/{OPEN}",
    f"/getResolvedRefs?doi={OPEN}",
    f"/servlet/query?pid=a@example.org&qdata={PIPED}",
    ("/queries", PIPED),
    ("/queries/", PIPED),
    ("/references", CITATION),
    ("/references/", CITATION),
    ("/find", {"text": CITATION}),
    ("/find/", {"text": CITATION}),
    f"/servlet/getForwardLinks?doi={OPEN}",
    "/servlet/getForwardLinks?doi=10.5555",
    "/openurl?title=Journal+of+Examples&aulast=Okafor&volume=7&spage=41&date=2020",
]
# Routes that read no record, or only the caller's own. Say why before you add one.
READ_NO_OTHER_MEMBERS_RECORD = {
    # About the site and its vocabularies.
    "health", "api/schema/", "api/docs/", "schemas/<slug:name>.xsd", "pgp-key.asc", "metrics",
    "branding/<str:name>", "join", "help",
    "dictionary/", "dictionary/<str:name>", "api/dictionary", "api/prefixes",
    "profiles/", "profiles/<int:number>", "profiles/<int:number>/schema.xsd", "services/<int:number>",
    r"(?:v1/)?prefixes/?\Z", r"(?:v1/)?prefix(?:es)?/(?P<prefix>[^/]+)/?\Z",
    r"(?:v1/)?types/?\Z", r"(?:v1/)?types/(?P<name>[^/]+)/?\Z",
    # The caller's own batches and records. `test_the_log_and_the_export_of_another_member` has them.
    "deposits", "deposits/", "deposits/<int:batch_id>", "queries/<int:batch_id>", "export",
    "servlet/deposit", "servlet/submissionDownload", "v2/deposits",
    # Likewise. tests/deposits/api/datacite/test_access.py has them.
    r"mds/metadata/?\Z", r"mds/doi/?\Z", r"dois/random/?\Z",
    # Signing in.
    "portal/sign-in", "portal/sign-out", "portal/reset", "portal/password/<uidb64>/<token>",
    "portal/code",
    # tests/deposits/portal/test_isolation.py walks all of these.
    *(f"portal/{route.pattern}" for route in for_members),
}  # fmt: skip

_addresses = (f"10.0.{n // 250}.{n % 250}" for n in itertools.count())


def path_of(request):
    return request if isinstance(request, str) else request[0]


def answer(request, name, headers):
    """The whole answer as text. Each comes from another address, so that no limit hides a leak."""
    client = Client(headers=headers, REMOTE_ADDR=next(_addresses))
    if isinstance(request, str):
        response = client.get(request.format(name))
    elif isinstance(request[1], dict):
        fields = {key: value.format(name) for key, value in request[1].items()}
        response = client.post(request[0], fields)
    else:
        response = client.post(request[0].format(name), request[1].format(name), "text/plain")
    assert response.status_code not in (429, 500, 503), request
    return f"{response.status_code} {dict(response.headers)} {response.getvalue().decode()}"


def callers():
    return [{}, {"Accept": "text/html"}, basic("rival", PASSWORD)]


def relation(doi):
    return (
        '<rel:program><rel:related_item><rel:inter_work_relation identifier-type="doi" '
        f'relationship-type="isSupplementTo">{doi}</rel:inter_work_relation>'
        "</rel:related_item></rel:program>"
    )


def citing(*texts):
    entries = "".join(f'<citation key="r{n}">{text}</citation>' for n, text in enumerate(texts))
    return f"<citation_list>{entries}</citation_list>"


def secret_file(doi=HIDDEN):
    """A work that cites, supplements and retracts the open one."""
    work = article(
        doi,
        title="Burrows of the western islands</title><subtitle>Quokka</subtitle><title>",
        before="<pages><first_page>41</first_page></pages>"
        + crossmark(update(OPEN, date="2017-03-09"))
        + relation(OPEN),
        after=citing(
            f"<doi>{OPEN}</doi>", "<unstructured_citation>Zanzibar</unstructured_citation>"
        ),
    ).replace("<title></title>", "")
    issue = (
        "<journal_issue><publication_date><year>2020</year></publication_date>"
        "<journal_volume><volume>7</volume></journal_volume></journal_issue>"
    )
    return crossref(journal(issue, work))


def register_the_open_work(press):
    cites = citing(f"<unstructured_citation>{CITATION}</unstructured_citation>")
    assert press.deposit(crossref(journal(article(OPEN, after=cites)))).codes == ["added"]


def routes(patterns=None, start=""):
    for entry in patterns or get_resolver().url_patterns:
        route = start + str(entry.pattern).removeprefix("^")
        if not isinstance(entry, URLResolver):
            yield route
        elif entry.app_name != "admin":
            yield from routes(entry.url_patterns, route)


def test_every_route_is_listed():
    requests = BY_NAME + MAY_NAME_IT + MUST_NOT_FIND_IT
    paths = (urlsplit(path_of(request).format(HIDDEN)).path for request in requests)
    walked = {resolve(path).route.removeprefix("^") for path in paths}

    assert set(routes()) - walked - READ_NO_OTHER_MEMBERS_RECORD == set()
    assert READ_NO_OTHER_MEMBERS_RECORD - set(routes()) == set()


def test_the_walk_finds_a_public_record(press, rival):
    register_the_open_work(press)
    assert press.deposit(secret_file()).codes == ["added"]
    tasks.link_references()
    rivals = basic("rival", PASSWORD)

    assert [one for one in MUST_NOT_FIND_IT if not NAMED.search(answer(one, "", rivals))] == []
    for request in (
        "/metadata/{}",
        "/api/references/{}",
        f"/api/records/{OPEN}",
        OAI + "ListRecords",
    ):
        assert SECRETS.search(answer(request, HIDDEN, rivals)), request


@pytest.mark.parametrize("how", ["from the start", "later", "and withdrawn"])
def test_no_route_shows_a_hidden_record(press, rival, how):
    register_the_open_work(press)
    draft(press, DRAFT, "Burrows of the quokka")
    if how == "from the start":
        register_hidden(press, secret_file())
        tasks.link_references()
    else:
        press.deposit(secret_file())
        tasks.link_references()
        hide(press, HIDDEN)
    if how == "and withdrawn":
        as_staff(edits.withdrawal(HIDDEN, "It was lost."))

    for headers in callers():
        for request in BY_NAME + MAY_NAME_IT:
            assert not SECRETS.search(answer(request, HIDDEN, headers)), request
        for request in MUST_NOT_FIND_IT:
            text = answer(request, "", headers)
            assert (SECRETS.findall(text), NAMED.findall(text)) == ([], []), request
    for offer in registry.DOWNLOADS:
        negotiated = Client().get(f"/{HIDDEN}", headers={"Accept": offer.media_types[0]})
        path = urlsplit(negotiated["Location"]).path
        if path.startswith("/metadata/"):
            assert answer(path, "", {"Accept": offer.media_types[0]}).startswith("204")


def test_a_draft_looks_like_a_free_name_on_every_route(press, rival):
    def answers():
        texts = [answer(one, DRAFT, who) for who in callers() for one in BY_NAME + MAY_NAME_IT[:3]]
        # Times, and the ids of requests and batches, differ from one answer to the next.
        return [
            re.sub(r"\d\d:\d\d:\d\d|\b[0-9a-f]{16,}\b|/queries/\d+", "", text) for text in texts
        ]

    free = answers()
    draft(press, DRAFT, "Burrows of the quokka", url="https://press.example.org/zanzibar")

    assert answers() == free


def test_a_partys_page_does_not_list_a_hidden_work(press):
    press.deposit(EXAMPLE)
    named = f'<relation relator="HasContributor">{PARTY}</relation>'
    press.register(record(HIDDEN, title="Quokka", extra=named))
    assert "Quokka" in answer(f"/metadata/{PARTY}", "", {"Accept": "text/html"})

    hide(press, HIDDEN)
    page = answer(f"/metadata/{PARTY}", "", {"Accept": "text/html"})
    assert (page[:3], SECRETS.findall(page), NAMED.findall(page)) == ("200", [], [])


def test_the_log_and_the_export_of_another_member(press, rival):
    book = {"kind": "Book", "journal": "", "identifiers": [("ISBN13", "9780306406157")]}
    press.register(record("10.5555/book", title="Quokka", **book))
    press.deposit(secret_file())

    def warnings_of_rival():
        clash = rival.deposit(secret_file("10.6666/same"), "?dry_run=1").records[0].warnings
        other = record("10.6666/book", title="Wombat", **book)
        return clash + rival.deposit(batch(other), "?dry_run=1").records[0].warnings

    assert {"duplicate", "shared-identifier"} <= set(warnings_of_rival())
    hide(press, HIDDEN)
    hide(press, "10.5555/book")
    draft(press, DRAFT)

    assert {"duplicate", "shared-identifier"}.isdisjoint(warnings_of_rival())
    assert not NAMED.search(str(files_in(rival.client.get("/export").getvalue())))


def test_a_profiles_service_does_not_serve_a_hidden_records_element(press, client, admin_client):
    profile_schemas.upload(admin_client, profile_schemas.XSD)
    films = Profile.objects.get(name="Films")
    press.register(profile_schemas.film(films, doi=HIDDEN))
    assert profile_schemas.served(client, films, HIDDEN) == profile_schemas.FILM

    hide(press, HIDDEN)
    assert profile_schemas.served(client, films, HIDDEN) is None
