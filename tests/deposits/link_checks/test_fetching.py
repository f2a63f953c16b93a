"""One request: where it connects, what it sends, and its limits."""

import shutil
import ssl
import subprocess
import time

import pytest

from deposits.link_checks import fetching, verdicts
from deposits.link_checks.fetching import NotPublicError, target_of


def get(url, max_bytes=100):
    return fetching.get(target_of(url), max_bytes)


def test_it_names_itself_sends_no_login_and_uses_no_proxy(web, monkeypatch):
    site = web.serve("press.test", {"/%C3%A9%20a?b=c": (200, {}, b"page")})
    proxy = web.serve("proxy.test", {})
    for name in ("http_proxy", "HTTP_PROXY", "all_proxy"):
        monkeypatch.setenv(name, proxy.url)

    reply = get(site.url.replace("//press.test", "//me:secret@PRESS.test.") + "/é a?b=c#part")

    [(_, headers, _)] = site.requests
    assert (reply.status, reply.body, proxy.requests) == (200, b"page", [])
    assert headers["User-Agent"] == "doi-ra-link-check/1 (+http://ra.test/)"
    assert (f"http://{headers['Host']}", headers["Authorization"]) == (site.url, None)
    assert (web.looked_up, web.connected) == (["press.test"], [site.server_address])


def test_one_refused_address_among_a_hosts_is_enough_to_connect_to_none(web):
    site = web.serve("press.test", {})
    web.names["press.test"].append("an address that is not allowed")

    with pytest.raises(NotPublicError):
        get(site.url)
    assert web.connected == []


@pytest.mark.parametrize(
    "url", ["ftp://a.test/", "file:///a", "http://", "http://a.test:x/", "http://[", "http://./"]
)
def test_only_web_addresses_have_a_target(url):
    assert target_of(url) is None


@pytest.mark.parametrize("start", [b"\r\n", b"Transfer-Encoding: chunked\r\n\r\nfffffff\r\n"])
def test_an_endless_body_is_cut(web, start):
    def endless(out):
        out.write(b"HTTP/1.1 200 OK\r\n" + start)
        while True:
            out.write(b"x" * 10_000)

    assert get(web.serve("press.test", {"/": endless}).url).body == b"x" * 100


def test_an_answer_that_trickles_is_given_up(web, monkeypatch):
    def trickle(out):
        out.write(b"HTTP/1.1 200 OK\r\nSlow: ")
        while True:
            out.write(b"x")
            time.sleep(0.02)

    monkeypatch.setattr(fetching, "SECONDS", 0.5)

    with pytest.raises(TimeoutError):
        get(web.serve("press.test", {"/": trickle}).url)


@pytest.mark.skipif(not shutil.which("openssl"), reason="It needs openssl for a certificate.")
def test_a_certificate_is_checked_against_the_hosts_name(web, tmp_path, monkeypatch):
    pem, key = tmp_path / "site.pem", tmp_path / "site.key"
    making = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=site"
    names = ["-addext", "subjectAltName=DNS:press.test", "-out", pem, "-keyout", key]
    subprocess.run([*making.split(), *names], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(pem, key)
    monkeypatch.setattr(fetching, "_tls", lambda: ssl.create_default_context(cafile=pem))

    assert get(web.serve("press.test", {"/": (200, {}, b"page")}, tls=tls).url).body == b"page"
    with pytest.raises(ssl.SSLCertVerificationError) as raised:
        get(web.serve("other.test", {}, tls=tls).url)
    assert verdicts.of_error(raised.value).result == verdicts.FAILS
