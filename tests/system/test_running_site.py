"""What only real processes and real connections show. The quick ones are `make test`'s smoke test."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from crossref.restful import Depositor
from prometheus_client.parser import text_string_to_metric_families

from tests.support.batches import EXAMPLE, batch, fixture, record
from tests.support.clients import PASSWORD, basic
from tests.support.logs import Log
from tests.support.sites import eventually, frozen

pytestmark = pytest.mark.slow


def test_names_survive_the_web_server(site):
    names = [
        f"10.5555/{suffix}"
        for suffix in ("a+b c", "é", "É", "<1>;2-#?", "a//b/", "x/../y", "%v%2F", "a\\b")
    ]
    site.deposit(batch(*(record(name, f"https://a.example/{n}") for n, name in enumerate(names))))

    assert [site.target(name) for name in names] == [
        f"https://a.example/{n}" for n in range(len(names))
    ]


def test_a_chunked_upload_is_read(site):
    content = batch(record("10.5555/chunked"))

    assert site.deposit(iter([content[:100], content[100:]])).codes == ["added"]


def test_an_upload_that_breaks_off_registers_nothing(site):
    authorization = basic("press", PASSWORD)["Authorization"]
    head = f"POST /deposits HTTP/1.1\r\nHost: x\r\nAuthorization: {authorization}\r\n"
    for framing in ("Content-Length: 9000\r\n\r\n", "Transfer-Encoding: chunked\r\n\r\n2328\r\n"):
        with socket.create_connection(("127.0.0.1", site.port)) as connection:
            connection.sendall((head + framing).encode() + EXAMPLE[:-20])
            connection.shutdown(socket.SHUT_WR)
            assert not connection.recv(100).startswith(b"HTTP/1.1 2")

    assert site.target("10.5555/Water.1970") is None


def test_an_oversized_upload_is_refused(site):
    megabytes = (b" " * (1 << 20) for _ in range(101))
    for body in (b" " * (101 << 20), megabytes):
        response = site.post("/deposits", body)
        assert (response.status_code, "limit of 100 MB" in response.text) == (413, True)


def test_waiting_senders_do_not_starve_readers(site):
    site.deposit(batch(record("10.5555/read")))
    [(before,)] = site.sql("SELECT count(*) FROM deposits_batch")

    def send(n):
        url, content = f"{site.url}/deposits?wait=60", batch(record(f"10.5555/wait.{n}"))
        return requests.post(url, content, auth=("press", PASSWORD), timeout=120).status_code

    with ThreadPoolExecutor(220) as pool:
        with frozen(site.named("ra.small")):
            sent = []
            for n in range(220):
                sent.append(pool.submit(send, n))
                if n % 20 == 19:
                    eventually(
                        lambda: (
                            site.sql("SELECT count(*) FROM deposits_batch")
                            == [(before + len(sent),)]
                        )
                    )
            assert all(site.target("10.5555/read") for _ in range(20))
            assert sum(not future.done() for future in sent) >= 48
        assert {future.result() for future in sent} == {200, 202}


def test_health_says_what_does_not_answer(site):
    assert site.get("/health").json() == dict.fromkeys(
        ("status", "database", "broker", "worker"), "ok"
    )

    with frozen(site.workers()):
        eventually(lambda: site.get("/health").json()["worker"] == "does not answer")
        assert site.get("/health").status_code == 503
    eventually(site.is_healthy)


def test_the_crossrefapi_client_deposits_polls_and_downloads(site):
    class Redirected(Depositor):
        def get_endpoint(self, verb):
            return f"{site.url}/servlet/{verb}"

    client, xml = Redirected("10.5555", "press", PASSWORD), fixture("crossref-journal.xml").decode()
    assert "<h2>SUCCESS</h2>" in client.register_doi("tides", xml).text

    eventually(
        lambda: 'status="completed"' in client.request_doi_status_by_filename("tides.xml").text
    )
    assert Log.of(client.request_doi_status_by_batch_id("tides-12-3")).counts == (5, 5, 0, 0)
    assert client.request_doi_status_by_filename("tides.xml", "contents").content == xml.encode()


def test_a_password_in_a_query_string_never_reaches_a_log(site):
    site.sql("ALTER TABLE deposits_batch RENAME TO hidden")
    try:
        for secret in (PASSWORD, "a wrong horse"):
            answer = site.get(
                "/servlet/submissionDownload",
                params={"usr": "press", "pwd": secret, "file_name": "a"},
            )
            assert answer.status_code in (500, 401)
    finally:
        site.sql("ALTER TABLE hidden RENAME TO deposits_batch")

    logs = site.output + "".join(file.read_text() for file in (site.folder.path / "logs").iterdir())
    assert "/servlet/submissionDownload" in logs
    assert "horse" not in logs


def test_a_url_list_of_unstated_length_must_show_its_end(site):
    site.deposit(batch(record("10.5555/moving")))
    row = b"10.5555/moving\thttps://new.example.org/mov"

    assert site.deposit(iter([row])).codes == ["cut-short"]
    assert site.deposit(iter([row, b"ing\n"])).codes == ["updated"]


def test_metrics_cover_the_web_servers_and_the_workers(site):
    site.add_staff()
    site.deposit(batch(record("10.5555/counted"), record("10.9999/counted")))
    site.target("10.5555/counted")
    assert [
        site.get("/metrics", auth=login).status_code for login in (None, ("press", PASSWORD))
    ] == [401, 403]

    def counted():
        text = site.get("/metrics", auth=("admin", PASSWORD)).text
        samples = (
            sample for family in text_string_to_metric_families(text) for sample in family.samples
        )
        return {
            " ".join([sample.name, *sample.labels.values()]) for sample in samples if sample.value
        }

    wanted = {
        "ra_records_total success",
        "ra_records_total failure",
        "ra_batches_total deposit completed",
        "ra_batch_seconds_count small",
        "ra_mail_attempts_total sent",
        "ra_request_seconds_count resolve 3xx",
        "ra_request_seconds_bucket +Inf deposits 2xx",
    }
    eventually(lambda: wanted <= counted())
    with frozen(site.named("ra.small")):
        site.deposit(batch(record("10.5555/waiting")), wait=0)
        assert {"ra_queue_depth small", "ra_queue_age_seconds small"} <= counted()


def test_logs_are_json_with_the_batch_id(site):
    log = site.deposit(batch(record("10.5555/logged")))

    def about_it():
        lines = (json.loads(line) for line in site.output.splitlines() if line.startswith("{"))
        return [line["message"].split()[2] for line in lines if line.get("batch_id") == log.id]

    eventually(lambda: about_it() == ["started,", "completed:"])
