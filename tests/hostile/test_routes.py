"""No value in any part of a request causes a 5xx, or leaves a batch unfinished."""

import base64
import json
from urllib.parse import quote

import pytest
from django.db import transaction
from django.test import Client
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from schemas.datacite import PROPERTY_NAMES
from tests.hostile.outcomes import unfinished_batches
from tests.hostile.values import KNOWN, QUICK, as_bytes, hostile
from tests.support import datacite
from tests.support.batches import record

FORM = "application/x-www-form-urlencoded"
LOGIN = "usr=press&pwd=correct+horse+battery"
RECORD_FIELDS = """doi version url type title subtitle authors publisher date container issn isbn
    volume issue pages article_number abstract licence references""".split()
RECORD = (
    "doi=10.5555/new&version={}&url=https://a.example/&type=Book&title=T&publisher=P&container=C"
)


def each(start, names):
    """One request for each parameter, which overrides any in `start`."""
    return [f"{start}&{name}=§" for name in names.split()]


DATACITE_LISTS = [
    *each(
        "/dois?",
        """query ids prefix client-id state resource-type-id created registered published
        has-citations sort page[size] page[number] page[cursor]""",
    ),
    *(f"/dois?query={clause}" for clause in ("doi:§", "doi:§*", "updated:[§+TO+§]")),
]
# In a request, § stands for the value. A space parts the address from the body.
PUBLIC = {
    "resolver": [
        "/10.5555/§",
        "/10.§",
        "/doiRA/§",
        *each("/10.5555/a?", "locatt urlappend type index action noredirect"),
    ],
    "metadata": [
        "/metadata/§",
        "/dictionary/§",
        *each("/metadata/10.5555/a?format=citation", "format style locale"),
    ],
    "api": [
        *(
            f"/api/{name}/§"
            for name in "records relations references cited-by structure services handles".split()
        ),
        *each("/api/relations/10.5555/a?", "relator cursor"),
        *each("/api/cited-by/10.5555/a?", "cursor rows"),
        *each("/api/handles/10.5555/a?", "index type callback"),
        "/api/dictionary?list=§",
    ],
    "search": [
        "/?q=§",
        "/api/records?§=1",
        *each(
            "/api/records?",
            "q identifier type prefix member year changed_from changed_until cursor",
        ),
    ],
    "oai": [
        "/oai?verb=§",
        "/oai verb=ListRecords&resumptionToken=§",
        "/oai verb=GetRecord&metadataPrefix=oai_dc&identifier=doi:§",
        *(
            f"/oai verb=ListRecords&metadataPrefix=oai_dc&{name}=§"
            for name in ("from", "until", "set")
        ),
    ],
    "crossref": [
        *each("/servlet/query pid=a@example.org&id=10.5555/a", "id qdata format pid"),
        "/servlet/query pid=a@example.org&qdata=§|§|§|§|§|§|§||§|§",
        *each(f"/servlet/submissionDownload {LOGIN}", "file_name doi_batch_id submission_id type"),
        f"/getResolvedRefs {LOGIN}&doi=§",
        *each(f"/servlet/getForwardLinks {LOGIN}&doi=10.5555/a", "doi startDate"),
        f"/servlet/getForwardLinks {LOGIN}&doi=10.§",
        "/openurl?id=doi:10.5555/§",
        "/openurl id=§&noredirect=true&aulast=§&atitle=§&spage=§&date=§&issn=§",
        "/find text=§&split=auto",
        *each(f"/servlet/deposit {LOGIN}", "operation fname"),
    ],
    "datacite": [
        "/dois/§",
        "/dois/10.5555/§/activities",
        "/dois?§=1",
        *each("/dois/10.5555/a?", "include fields[dois]"),
        *each("/dois/10.5555/a/activities?", "page[size] page[number]"),
        *DATACITE_LISTS,
    ],
    "logins": [
        "/servlet/deposit login_id=§&login_passwd=x",
        "/v2/deposits usr=rival&pwd=§",
        "/portal/sign-in username=§&password=§",
        "/admin/login/ username=§&password=§",
        "/portal/reset who=§",
        "/portal/password/§/§",
    ],
}
SIGNED_IN = {
    "lists": [
        *each("/portal/dois?sort=title", "q cursor prefix year first"),
        "/portal/completeness?prefix=§",
        "/portal/statistics?first=§",
        "/portal/statement?last=§",
        *each("/portal/batches?", "q outcome"),
        "/portal/dois/§",
        "/portal/versions/§/10.5555/a",
        "/portal/batches/§",
        *each("/portal/moves?old=press.example.org&new=b.example", "old new"),
        "/api/handles?prefix=10.5555&page=§&pageSize=§",
    ],
    "record": each(f"/portal/edit/10.5555/a {RECORD.format(1)}", " ".join(RECORD_FIELDS[1:])),
    "work form": [
        *each("/portal/new?", "kind in after copy"),
        "/portal/new start=§",
        "/portal/drafts/§/edit",
        "/portal/describe/10.5555/§",
        "/portal/describe/10.5555/a seen=§&action=save&title=T",
        "/portal/describe/10.5555/a seen=1&action=§&people=§&names=§",
        *each(
            "/portal/describe/10.5555/a seen=1&action=confirm",
            """url title date container volume pages language keywords references people-0-family
            people-0-orcid""",
        ),
        *each(
            "/portal/describe/10.5555/a seen=1&action=preview&funders=new1&funders-new1-funder=F"
            "&relations=new1&abstracts=new1&licences=new1",
            "funders-new1-identifier relations-new1-target abstracts-new1-text licences-new1-url",
        ),
        *each(
            "/portal/notice/10.5555/a type=retraction&date=2026-06-01&place=existing", "date notice"
        ),
        "/portal/fill text=§",
        "/portal/fill text=@book{a,title={§},author={§},year={§},doi={§}}&entry=0",
        "/portal/fill text=TY++-+JOUR%0ATI++-+§%0AAU++-+§%0APY++-+§%0AUR++-+§%0AER++-+",
    ],
    "forms": [
        f"/portal/register {RECORD.format(0)}&doi=10.5555/§",
        "/portal/withdraw/10.5555/a reason=§",
        "/portal/restore/1/10.5555/a version=§",
        "/portal/queries text=§",
        "/portal/keys label=§",
        "/portal/keys label=a&prefix=§",
        "/portal/colleagues email=§&login=new",
        "/portal/colleagues email=a@example.org&login=§",
        "/portal/prefixes reason=§",
    ],
}
# Method, address and body, in which the value is not percent-encoded.
BODIES = [
    ("POST", "/queries", "§"),
    ("POST", "/queries", "§|§|§|§|§|§|§||§|§"),
    ("POST", "/queries", "|Journal of Examples|Okafor|1||§|2020|||"),
    ("POST", "/references", "Okafor A (2020) § Journal of Examples 1, 10 §"),
    (
        "POST",
        "/references",
        "@article{§, title = {§}, author = {§}, pages = {§}, doi = {10.5555/§}}",
    ),
    ("POST", "/references", "TY  - JOUR\nAU  - §\nTI  - §\nPY  - §\nVL  - §\nSP  - §\nER  - "),
    ("POST", "/deposits", "§"),
]


@pytest.fixture(autouse=True)
def _one_record(press, settings):
    settings.RA_MAX_ANONYMOUS_REQUESTS = settings.RA_MAX_FAILED_LOGINS = 10**6
    press.register(record("10.5555/a", volume=1, pages="10"))
    # Signed in here, as a session made inside a trial would be undone with it.
    assert press.browser.get("/portal/").status_code == 200


def outcome(send, *arguments, **options):
    """Return what is wrong after a request, if anything is, and undo the request."""
    with transaction.atomic():
        try:
            status = send(*arguments, **options).status_code
            wrong = f"HTTP {status}" if status >= 500 else unfinished_batches()
        except Exception as error:
            wrong = repr(error)[:200]
        transaction.set_rollback(True)
    return wrong


def ask(client, template, value):
    address, _, body = template.replace("§", quote(as_bytes(value), safe="")).partition(" ")
    if body:
        return outcome(client.post, address, body, FORM)
    return outcome(client.get, address)


def send_body(press, method, address, body, value):
    return outcome(
        press.client.generic, method, address, as_bytes(body.replace("§", value)), "text/plain"
    )


@pytest.fixture(params=["quick", pytest.param("thorough", marks=pytest.mark.slow)])
def failures(request):
    """Return a function that tries values in every case, and lists what goes wrong."""
    values = {"quick": QUICK, "thorough": KNOWN}[request.param]

    def try_all(cases, attempt):
        outcomes = ((case, value[:30], attempt(case, value)) for case in cases for value in values)
        return [found for found in outcomes if found[2]]

    return try_all


@pytest.mark.parametrize("group", PUBLIC)
def test_public_routes(client, failures, group):
    assert failures(PUBLIC[group], lambda case, value: ask(client, case, value)) == []


@pytest.mark.parametrize("group", SIGNED_IN)
def test_the_portal(press, failures, group):
    assert failures(SIGNED_IN[group], lambda case, value: ask(press.browser, case, value)) == []


def test_query_files(press, failures):
    assert failures(BODIES, lambda case, value: send_body(press, *case, value)) == []


def test_handle_writes(press, failures):
    def put(field, value):
        sent = {"index": 7, "type": "EMAIL", "data": "a@example.org"}
        if field.isupper():
            sent |= {"type": field, "data": value}
        else:
            sent[field] = value
        return outcome(press.client.put, "/api/handles/10.5555/a?index=various", json.dumps([sent]))

    fields = ["index", "type", "ttl", "permissions", "URL", "EMAIL", "HS_ALIAS", "10320/LOC"]
    assert failures(fields, put) == []


# Method, address and body, in which the value is not percent-encoded.
DATACITE_BODIES = [
    ("POST", "/dois", "§"),
    ("POST", "/mds/metadata", "§"),
    ("POST", "/mds/metadata", datacite.resource(doi="10.5555/§")),
    ("PUT", "/mds/metadata/10.5555/a", datacite.resource("<version>§</version>")),
    ("POST", "/mds/doi", "doi=10.5555/§\nurl=https://a.example/"),
    ("POST", "/mds/doi", "doi=10.5555%2F§&url=https%3A§"),
    ("PUT", "/mds/doi/10.5555/a", "url=https://a.example/§"),
    ("POST", "/mds/media/10.5555/a", "text/§=https://a.example/"),
    ("POST", "/mds/media/10.5555/a", "text/csv=https://a.example/§"),
]
DATACITE_ADDRESSES = [
    *(("GET", address) for address in DATACITE_LISTS),
    *(("GET", address) for address in each("/dois/random?prefix=10.5555", "prefix size")),
    *(
        (method, f"/{route}/10.5555/§")
        for route in ("dois", "mds/metadata", "mds/doi", "mds/media")
        for method in ("GET", "PUT", "DELETE")
    ),
]
# Method, address, and the attributes beside the one that is tried.
DATACITE_WRITES = [
    ("POST", "/dois", {"prefix": "10.5555"}),
    ("POST", "/dois", datacite.attributes(url="https://a.example/", event="publish")),
    ("POST", "/dois/validate", datacite.attributes()),
    ("PUT", "/dois/10.5555/a", {}),
]
DATACITE_ATTRIBUTES = sorted(
    {*PROPERTY_NAMES, *"doi prefix suffix url contentUrl xml event".split()}
)


def send_attribute(press, write, name, value):
    method, address, attributes = write
    body = json.dumps({"data": {"attributes": {**attributes, name: value}}})
    return outcome(press.client.generic, method, address, body, "application/json")


def test_datacite_bodies(press, failures):
    assert failures(DATACITE_BODIES, lambda case, value: send_body(press, *case, value)) == []


def test_datacite_addresses(press, failures):
    def send(case, value):
        method, address = case
        address = address.replace("§", quote(as_bytes(value), safe=""))
        return outcome(press.client.generic, method, address, '{"data": {}}')

    assert press.client.put("/dois/10.5555/draft", '{"data": {}}').status_code == 201
    assert failures(DATACITE_ADDRESSES, send) == []


def test_datacite_attributes(press, failures):
    def send(case, value):
        write, name = case
        start = {"doi": "10.5555/", "url": "https://a.example/", "contentUrl": "https://a.example/"}
        return send_attribute(press, write, name, start.get(name, "") + value)

    names = "doi prefix url contentUrl xml event titles creators publisher version".split()
    assert failures([(write, name) for write in DATACITE_WRITES for name in names], send) == []


@settings(max_examples=100, phases=[Phase.generate])
@given(
    write=st.sampled_from(DATACITE_WRITES),
    name=st.sampled_from(DATACITE_ATTRIBUTES),
    value=st.recursive(
        hostile | st.none() | st.booleans() | st.integers() | st.floats(),
        lambda inner: (
            st.lists(inner, max_size=2)
            | st.dictionaries(st.sampled_from(["name", "title", "subject", "lang"]), inner)
        ),
        max_leaves=4,
    ),
)
def test_any_json_in_any_datacite_attribute(press, write, name, value):
    assert not send_attribute(press, write, name, value)


def send_header(path, name, form, value):
    if name == "Authorization":
        value = base64.b64encode(as_bytes(f"{value}:{value}")).decode()
    text = form + as_bytes(value).decode("latin-1")
    return outcome(Client().get, path, headers={name: text})


HEADERS = [
    *(
        (path, "Accept", "text/x-bibliography; style=")
        for path in ("/10.5555/a", "/metadata/10.5555/a")
    ),
    *(
        (path, "Accept", "text/turtle;q=")
        for path in ("/metadata/10.5555/b", "/api/dictionary?list=mode")
    ),
    ("/dois/10.5555/a", "Accept", "application/vnd.api+json;q="),
    *((path, "Authorization", "Basic ") for path in ("/api/records", "/dois", "/mds/doi")),
]


def test_headers(failures):
    assert failures(HEADERS, lambda case, value: send_header(*case, value)) == []


@pytest.mark.parametrize("path", ["/metadata/10.5555/b", "/api/dictionary?list=mode"])
def test_an_accept_parameter_in_an_unknown_encoding(path):
    assert not send_header(path, "Accept", "text/turtle; a*=", "hex''%41")


@settings(max_examples=120, phases=[Phase.generate])
@given(
    template=st.sampled_from([one for group in (PUBLIC | SIGNED_IN).values() for one in group]),
    value=hostile,
)
def test_mixed_values_in_any_route(press, template, value):
    assert not ask(press.browser, template, value)


@settings(max_examples=25, phases=[Phase.generate])
@given(case=st.sampled_from(BODIES), value=hostile)
def test_mixed_values_in_query_files(press, case, value):
    assert not send_body(press, *case, value)


@settings(max_examples=40, phases=[Phase.generate])
@given(case=st.sampled_from(DATACITE_BODIES), value=hostile)
def test_mixed_values_in_datacite_bodies(press, case, value):
    assert not send_body(press, *case, value)
