"""Each limit at its default, just under and far over, with every process's memory capped."""

import gzip
import io
import resource
import select
import socket
import time
import zipfile
from contextlib import ExitStack, suppress
from itertools import repeat

import pytest

from tests.support.batches import article, batch, crossref, journal, record
from tests.support.clients import PASSWORD, basic
from tests.support.logs import Log
from tests.support.sites import Site, eventually

pytestmark = pytest.mark.slow

MB = 1 << 20
STALL_SECONDS = 5


@pytest.fixture(scope="module")
def capped():
    with Site(
        RA_MAX_STALL_SECONDS=str(STALL_SECONDS), RA_WEB_THREADS="24", RA_WEB_CONNECTIONS="4"
    ) as site:
        site.serve().add_member()
        site.deposit(batch(record("10.5555/standing")))
        eventually(lambda: len(site.named("ra.large")) > 1)
        ours = [process for process in site.processes() if "python" in process.name()]
        for process in ours:
            # A web process's threads each reserve a stack, which counts too.
            room = 400 * MB if "celery" in process.cmdline() else 700 * MB
            process.rlimit(resource.RLIMIT_DATA, (process.memory_info().data + room,) * 2)
        yield site, ours


@pytest.fixture
def site(capped):
    site, ours = capped
    with site.shown_on_failure():
        yield site
        assert set(ours) <= set(site.processes()), "a process died"
        assert "MemoryError" not in site.output
        assert site.target("10.5555/standing")


def padded(doi, size):
    content, comment = batch(record(doi)), b"<!--" + b"x" * 1_017 + b"-->"
    count, rest = divmod(size - len(content), len(comment))
    return content.replace(b"</batch>", comment * count + b" " * rest + b"</batch>")


def opened(site, framing, path="/deposits"):
    connection = socket.create_connection(("127.0.0.1", site.port), timeout=120)
    login = basic("press", PASSWORD)["Authorization"]
    connection.sendall(
        f"POST {path} HTTP/1.1\r\nHost: x\r\nAuthorization: {login}\r\n{framing}\r\n\r\n".encode()
    )
    return connection


@pytest.mark.parametrize("packing", ["plain", "chunked", "gzip", "multipart"])
def test_an_upload_of_the_limit_passes_and_one_byte_more_does_not(site, packing):
    def send(content):
        if packing == "multipart":
            return site.post("/deposits?wait=60", files={"file": content})
        pack = {
            "plain": bytes,
            "chunked": lambda c: iter([c]),
            "gzip": lambda c: gzip.compress(c, 1),
        }
        return site.post("/deposits?wait=60", pack[packing](content))

    assert Log.of(send(padded(f"10.5555/{packing}", 100 * MB))).codes == ["added"]
    refusal = send(padded("10.5555/over", 100 * MB + 1))
    assert (refusal.status_code, "limit of 100 MB" in refusal.text) == (413, True)


@pytest.mark.parametrize("path", ["/deposits", "/queries", "/servlet/deposit", "/portal/upload"])
def test_a_terabyte_is_refused_before_it_is_sent(site, path):
    with opened(site, f"Content-Length: {1 << 40}", path) as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_a_chunked_upload_that_never_ends_is_cut_off(site):
    sent = 0
    with opened(site, "Transfer-Encoding: chunked") as connection:
        with suppress(ConnectionError):
            for sent in range(2_000):  # noqa: B007
                connection.sendall(b"100000\r\n" + bytes(MB) + b"\r\n")
        assert connection.recv(100).startswith(b"HTTP/1.1 413")
    assert sent < 200


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, blocks in files:
            with archive.open(name, "w") as entry:
                entry.writelines(blocks)
    return buffer.getvalue()


def test_archive_bombs(site):
    ten_gigabytes = gzip.compress(bytes(10 * MB)) * 1_000
    gigabyte = zipped([("a.xml", repeat(bytes(MB), 1_000))])
    bombs = [
        ten_gigabytes,
        gzip.compress(ten_gigabytes),
        gigabyte,
        zipped((f"{n}.gz", [gzip.compress(bytes(90 * MB), 1)]) for n in range(3)),
        zipped((f"{n}.xml", [b"x"]) for n in range(60_000)),
    ]
    for bomb in bombs:
        refusal = site.post("/deposits", bomb)
        assert (refusal.status_code, "limit of" in refusal.text) == (413, True)


def test_depth(site):
    def nested(depth):
        # The title itself is six deep.
        title = "<i>" * (depth - 6) + "Deep" + "</i>" * (depth - 6)
        return site.deposit(crossref(journal(article("10.5555/deep", title=title)))).only

    assert nested(256).code == "added"
    for depth in (257, 5_000_000):
        assert (nested(depth).code, "256" in nested(depth).message) == ("too-deep", True)


def test_entities_are_refused_and_nothing_is_fetched(site):
    def with_doctype(doctype, title):
        content = batch(record("10.5555/doctype", title="TITLE")).replace(b"TITLE", title)
        return site.deposit(content.replace(b"<batch ", doctype.encode() + b"<batch ")).codes

    laughs = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10 if n else "ha"}">' for n in range(12))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/a"
        assert with_doctype(f"<!DOCTYPE batch [{laughs}]>", b"&e11;") == ["entity-declaration"]
        assert with_doctype(f'<!DOCTYPE batch [<!ENTITY e SYSTEM "{address}">]>', b"&e;") == [
            "entity-declaration"
        ]
        assert with_doctype(f'<!DOCTYPE batch SYSTEM "{address}">', b"Plain") == ["added"]
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


@pytest.mark.parametrize("word", ["same", "{:x}"])
def test_one_huge_text_node(site, word):
    def titled(size):
        title = " ".join(word.format(n) for n in range(size // 5))[:size]
        return site.deposit(batch(record(f"10.5555/huge.{word}", title=title))).only

    assert titled(9_900_000).code == "added"
    refusal = titled(90_000_000)
    assert (refusal.code, "limit" in refusal.message) == ("too-large", True)


@pytest.mark.parametrize(
    "filling",
    [
        lambda: "<i/>" * 20_000_000,
        lambda: f'<i a="{"x" * 90 * MB}"/>',
        lambda: f"<i>{'x ' * MB}</i>" * 45,
    ],
    ids=["elements", "attribute", "texts"],
)
def test_one_huge_record(site, filling):
    refusal = site.deposit(crossref(journal(article("10.5555/wide", title=filling())))).only

    assert (refusal.code, "limit" in refusal.message) == ("too-large", True)


def test_a_doi_and_a_url(site):
    def send(doi_bytes, url_length):
        return site.deposit(
            batch(
                record(
                    "10.5555/".ljust(doi_bytes, "a"), "https://a.example/".ljust(url_length, "b")
                )
            )
        ).only

    assert send(1_000, 4_096).code == "added"
    assert len(site.target("10.5555/".ljust(1_000, "A"))) == 4_096
    for size in (1, 5_000_000):
        doi, url = send(1_000 + size, 100), send(100, 4_096 + size)
        assert (doi.code, "limit of 1,000" in doi.message) == ("bad-doi", True)
        assert (url.code, "limit of 4,096" in url.message) == ("bad-url", True)
        assert len(doi.message + url.message) < 2_000


def test_waiting_batches(site):
    site.add_member("eager", "10.6666")
    copy = """
        INSERT INTO deposits_batch SELECT (json_populate_record(b, json_build_object(
            'id', nextval('deposits_batch_id_seq'), 'state', 'queued', 'due_at', now() + '1 day',
            'member_id', (SELECT id FROM members_member WHERE name = 'Eager')))).*
        FROM deposits_batch AS b, generate_series(1, %s) WHERE b.id = 1
    """
    content, login = batch(record("10.6666/a")), ("eager", PASSWORD)
    site.sql(copy, [9_999])
    assert site.deposit(content, auth=login).codes == ["added"]

    for more in (1, 50_000):
        site.sql(copy, [more])
        refusal = site.post("/deposits", content, auth=login)
        assert (refusal.status_code, refusal.headers["Retry-After"]) == (429, "60")
        assert "limit of 10,000" in refusal.text
    assert site.deposit(batch(record("10.5555/other"))).codes == ["added"]
    site.sql("UPDATE deposits_batch SET state = 'refused' WHERE due_at > now() + '1 hour'")


def test_query_lines(site):
    line = b"|Science|Frank|169||635|1970||key|\n"
    assert site.post("/queries", line * 5_000).text.count("\n") == 5_000

    for content, lines in {line * 5_001: 5_001, line * 100_000: 100_000, b"x" * 90 * MB: 1}.items():
        queued = site.post("/queries", content)
        assert queued.status_code == 202
        path = queued.headers["Location"].removeprefix(site.url)
        eventually(lambda: site.get(path, auth=("press", PASSWORD)).status_code == 200, 300)  # noqa: B023
        assert site.get(path, auth=("press", PASSWORD)).text.count("\n") == lines


def test_failed_logins(site):
    statuses = [site.post("/deposits", auth=("nobody", "wrong")).status_code for _ in range(300)]

    assert statuses[:11] == [401] * 10 + [429]
    assert statuses.count(401) < 20
    assert site.deposit(batch(record("10.5555/still"))).codes == ["added"]


def test_a_slow_sender_is_waited_for(site):
    content = padded("10.5555/slow", 4 << 16)
    with opened(site, f"Content-Length: {len(content)}") as connection:
        for start in range(0, len(content), 1 << 16):
            time.sleep(STALL_SECONDS / 3)
            connection.sendall(content[start : start + (1 << 16)])

        assert connection.recv(100).startswith(b"HTTP/1.1 20")


def test_a_sender_that_only_trickles_is_dropped(site):
    with opened(site, "Content-Length: 9000") as connection:
        eventually(lambda: select.select([connection], [], [], 0.5)[0] or connection.sendall(b" "))

        assert connection.recv(12) == b"HTTP/1.1 408"


def test_senders_that_stall_are_dropped_and_hold_nobody_up(site):
    form = (
        "Cookie: csrftoken=" + "a" * 32 + "\r\nContent-Type: application/x-www-form-urlencoded\r\n"
    )
    with ExitStack() as stack:

        def stall(count, path):
            return [
                stack.enter_context(opened(site, f"{form}Content-Length: 9000", path))
                for _ in range(count)
            ]

        few = stall(10, "/deposits") + stall(2, "/portal/sign-in")
        assert site.deposit(batch(record("10.5555/meanwhile"))).codes == ["added"]
        many = stall(200, "/deposits")
        assert site.get("/metadata/10.5555/standing").status_code == 200

        assert {connection.recv(12) for connection in few} == {b"HTTP/1.1 408"}
        assert {connection.recv(12) for connection in many} <= {b"HTTP/1.1 408", b"HTTP/1.1 503"}
        # The server has closed them, so none of its threads is still reading.
        for connection in few:
            assert b"limit of 5 s" in b"".join(iter(lambda: connection.recv(4096), b""))  # noqa: B023
    assert site.deposit(batch(record("10.5555/afterwards"))).codes == ["added"]
