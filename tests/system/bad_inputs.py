"""Seeded bad input for a running agency, and the proof that none of it is lost or stuck."""

import gzip
import random
import threading
from collections import Counter
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import quote

import requests

from tests.support.batches import article, batch, crossref, journal, record
from tests.support.clients import PASSWORD
from tests.support.logs import Log
from tests.support.sites import eventually

ODD_TEXT = (*"\0\x0b\x7f\r\u202e\ufffe\U0001f600'\"\\<%|", "%00", "ﬃ" * 60)
# The soak's mail server refuses this one.
UNKNOWN_ADDRESS = "nobody@bad.example.org"
BAD_ADDRESSES = (
    UNKNOWN_ADDRESS,
    '"a\x0bb:c"@bad.example.org',
    '"a\x7f\\"b"@bad.example.org',
    '"a,b;c:d"@bad.example.org',
    "a@bad.example.org\nBcc: b@bad.example.org",
    "é" * 70 + "@bad.example.org",
    "a" * 300 + "@bad.example.org",
)
_UNFINISHED = """
    SELECT 'batch', id FROM deposits_batch WHERE finished_at IS NULL
    UNION ALL SELECT 'mail', id FROM deposits_mail WHERE state = 'waiting'
    UNION ALL SELECT 'linking', id FROM metadata_backlog WHERE set_aside_at IS NULL
    UNION ALL SELECT 'reference', id FROM metadata_citation WHERE due
    UNION ALL SELECT 'transfer', id FROM deposits_transfer WHERE finished_at IS NULL
"""
_GIVEN_UP = """
    SELECT 'batch', id FROM deposits_batch WHERE state = 'set_aside'
    UNION ALL SELECT 'linking', id FROM metadata_backlog WHERE set_aside_at IS NOT NULL
    UNION ALL SELECT 'mail', id FROM deposits_mail
        WHERE state = 'refused' AND strpos(recipient, '@bad.example.org') = 0
    UNION ALL SELECT 'result never mailed', id FROM deposits_batch AS b WHERE email <> ''
        AND NOT EXISTS (SELECT FROM deposits_mail WHERE batch_id = b.id AND body = '' AND state = 'sent')
"""


class Request(NamedTuple):
    path: str
    # None for a GET, and a dict for a form of the portal.
    body: bytes | dict | None = None
    content_type: str = "application/octet-stream"


def cjk(chance, length):
    return "".join(map(chr, chance.choices(range(0x4E00, 0x9FFF), k=length)))


def plain_doi(chance):
    return f"10.5555/bad.{chance.randrange(10**9)}"


def odd_doi(chance):
    return f"{plain_doi(chance)}{chance.choice(ODD_TEXT)}x"


def long_doi(chance):
    return f"10.5555/{cjk(chance, chance.choice([331, 900, 1_000, 5_000]))}"


def deposit(content, content_type="application/octet-stream"):
    return Request("/deposits?wait=0", content, content_type)


def bad_address(chance):
    return deposit(batch(record(plain_doi(chance)), email=chance.choice(BAD_ADDRESSES)))


def bad_invitation(chance):
    form = {"login": f"guest{chance.randrange(10**9)}", "email": chance.choice(BAD_ADDRESSES)}
    return Request("/portal/colleagues", form)


def bad_doi(chance):
    doi = chance.choice([odd_doi, long_doi])(chance)
    return deposit(batch(record(doi), record(plain_doi(chance))))


def long_batch_id(chance):
    return deposit(
        batch(record(plain_doi(chance)), batch_id=cjk(chance, chance.randint(200, 3_000)))
    )


def broken_xml(chance):
    content = batch(record(plain_doi(chance)))
    place = chance.randrange(1, len(content))
    rest = chance.choice([b"", content[place + 9 :], chance.randbytes(5) + content[place:]])
    return deposit(content[:place] + rest)


def broken_archive(chance):
    packed = gzip.compress(batch(record(plain_doi(chance))), mtime=0)
    return deposit(chance.choice([packed[:-20], b"PK\3\4" + chance.randbytes(300)]))


def bad_encoding(chance):
    doi = plain_doi(chance)
    texts = [batch(record(doi, title="Café Привет")).decode(), f"{doi}é\thttps://a.example/é\n"]
    encoding = chance.choice(["cp1251", "cp1252", "utf-16-be", "utf-32", "utf-7", "cp037"])
    charset = chance.choice(["utf-8", "hex", "rot13", "idna", "undefined", "no-such"])
    content = chance.choice(texts).encode(encoding, "replace")
    return deposit(content, f"text/plain; charset={charset}")


def hostile_url_list(chance):
    dois = [odd_doi(chance), long_doi(chance), f"https://doi.org/{odd_doi(chance)}", ""]
    urls = ["javascript:x", "https://[", "https://a.example/" + "a" * 9_000, '"', *ODD_TEXT]
    rows = (chance.choice(dois) + chance.choice("\t,; ") + chance.choice(urls) for _ in range(9))
    return deposit("\n".join([f"{plain_doi(chance)}\thttps://a.example/", *rows, ""]).encode())


def hostile_references(chance):
    texts = ["https://doi.org/10.1/a%00b", long_doi(chance), "(" * 40 + "<" * 40, "9" * 400]
    citations = "".join(
        f'<citation key="r{n}"><unstructured_citation>{text.replace("<", "&lt;")}'
        "</unstructured_citation></citation>"
        for n, text in enumerate(chance.sample(texts, 2))
    )
    work = article(plain_doi(chance), after=f"<citation_list>{citations}</citation_list>")
    return deposit(crossref(journal(work)))


def hostile_queries(chance):
    cells = ["", "9" * 40, "-1", cjk(chance, 400), f"https://doi.org/{odd_doi(chance)}", *ODD_TEXT]
    # The soak queues a file of more than 20 lines.
    lines = (
        "|".join(chance.choices(cells, k=chance.choice([1, 5, 10])))
        for _ in range(chance.choice([3, 30]))
    )
    return Request(chance.choice(["/queries", "/references"]), "\n".join(lines).encode() + b"\n")


def hostile_name(chance):
    name = quote(chance.choice([odd_doi, long_doi])(chance)[:1_200])
    return Request(chance.choice(["/", "/metadata/", "/api/records?q="]) + name)


KINDS = (
    bad_address,
    bad_invitation,
    bad_doi,
    long_batch_id,
    broken_xml,
    broken_archive,
    bad_encoding,
    hostile_url_list,
    hostile_references,
    hostile_queries,
    hostile_name,
)


class BadInputs:
    """Sends `count` of them as the member `press`, each until the agency gives its answer."""

    def __init__(self, site, count, seed):
        chance = random.Random(f"bad {seed}")
        self.site, self.statuses, self.submissions, self.errors = site, Counter(), [], []
        self._requests = [KINDS[number % len(KINDS)](chance) for number in range(count)]
        chance.shuffle(self._requests)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self):
        self.site.sign_in("press", "/portal/sign-in")
        self._cookies = self.site.http.cookies.get_dict()
        self.site.http.cookies.clear()
        self._thread.start()
        return self

    def __exit__(self, kind, error, traceback):
        self._thread.join(0 if kind else 600)
        self._stopping.set()

    def _run(self):
        for request in self._requests:
            while (response := self._send(request)) is None:
                if self._stopping.wait(0.3):
                    return
            self.statuses[response.status_code] += 1
            if response.status_code >= 500:
                self.errors.append(repr(request)[:600])
            elif request.path.startswith("/deposits") and response.status_code in (200, 202, 422):
                self.submissions.append(Log.of(response).id)
            self._stopping.wait(0.2)

    def _send(self, request):
        """The answer, or None while the agency is away."""
        options = {"data": request.body, "timeout": 60, "allow_redirects": False}
        if isinstance(request.body, dict):
            options["cookies"] = self._cookies
            options["headers"] = {"X-CSRFToken": self._cookies["csrftoken"]}
        else:
            options["auth"] = ("press", PASSWORD)
            options["headers"] = {"Content-Type": request.content_type}
        method = "GET" if request.body is None else "POST"
        with suppress(requests.RequestException):
            response = requests.request(method, self.site.url + request.path, **options)
            if response.status_code != 503:
                return response
        return None

    def verify(self):
        """Each got an answer that blames the input, and every queue has emptied."""
        sent = self.statuses.total()
        assert sent == len(self._requests), f"never answered: {self._requests[sent]!r:.600}"
        assert not self.statuses.keys() & {401, 403, 429}, "some never got past the door"
        with suppress(AssertionError):  # The next check says what is stuck.
            eventually(lambda: not self.site.sql(_UNFINISHED), 300, pause=0.5)
        found = {
            "answered with 5xx": self.errors,
            "stuck": self.site.sql(_UNFINISHED),
            "given up": self.site.sql(_GIVEN_UP),
        }
        assert not any(found.values()), found
        for submission in self.submissions:
            assert self.site.log(submission).status == "completed"
