"""Settings from the environment."""

import logging

import pytest
from django.core.exceptions import ImproperlyConfigured

from ra import environment
from ra.monitoring.logs import Formatter
from tests.support.sites import Site


def test_the_deployment_check_is_clean_behind_tls():
    with Site(RA_BASE_URL="https://doi.example.org") as site:
        assert "no issues (0 silenced)" in site.ra("check", "--deploy").stdout


def test_each_installation_has_its_own_private_secret_key():
    with Site() as one, Site() as other:
        keys = [site.folder.secret("secret-key") for site in (one, other, one)]

        assert keys[0] == keys[2] != keys[1]
        assert (one.folder.path / "secrets" / "secret-key").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("RA_MAX_UPLOAD_BYTES", "lots"),
        ("RA_DATABASE_URL", "sqlite:///a"),
        ("RA_DATA_DIR", "/dev/null/a"),
    ],
)
def test_a_bad_setting_is_named(name, value):
    with Site(**{name: value}) as site:
        result = site.ra("check", check=False)

    assert (result.returncode, name in result.stderr, "Traceback" in result.stderr) == (
        1,
        True,
        False,
    )


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("smtp://mail.example.org", (25, False, False)),
        ("smtp+tls://u:p@mail.example.org", (587, True, False)),
        ("smtp+ssl://mail.example.org", (465, False, True)),
        ("smtps://mail.example.org", (465, False, True)),
        ("smtps://mail.example.org:587", (587, True, False)),
    ],
)
def test_mail_urls(monkeypatch, url, expected):
    monkeypatch.setenv("RA_EMAIL_URL", url)
    config = environment.email("RA_EMAIL_URL")

    assert (config["EMAIL_PORT"], config["EMAIL_USE_TLS"], config["EMAIL_USE_SSL"]) == expected


def test_a_mail_urls_login_is_unquoted(monkeypatch):
    monkeypatch.setenv("URL", "smtp+tls://me%40example.org:p%2F+ss@Mail.example.org:2525/?a=b")
    config = environment.email("URL")

    found = [config[f"EMAIL_{key}"] for key in ("HOST_USER", "HOST_PASSWORD", "HOST", "PORT")]
    assert found == ["me@example.org", "p/+ss", "mail.example.org", 2525]


@pytest.mark.parametrize("url", ["smtp://me:SECRET/1@mail.example.org", "smtp://a.example:99999"])
def test_a_mail_url_that_cannot_be_read_is_named_and_not_repeated(monkeypatch, url):
    monkeypatch.setenv("RA_EMAIL_URL", url)

    with pytest.raises(ImproperlyConfigured, match="RA_EMAIL_URL cannot be read") as raised:
        environment.email("RA_EMAIL_URL")

    assert "SECRET" not in str(raised.value)


def test_a_database_url_is_read_as_libpq_reads_it(monkeypatch):
    monkeypatch.setenv("URL", "postgresql://me:p%40ss+@%2Frun%2Fpg/agency?sslmode=require")
    config = environment.database("URL", None)

    assert [config[key] for key in ("PASSWORD", "HOST", "NAME")] == ["p@ss+", "/run/pg", "agency"]
    assert config["OPTIONS"]["sslmode"] == "require"


@pytest.mark.parametrize("as_json", [False, True])
@pytest.mark.parametrize(
    "text",
    [
        "amqp://me:SE@CRET@host//",
        "/servlet/query?usr=me&pwd=SECRET",
        "/portal/password/MQ/SECRET",
        "password=SECRET host=db",
    ],
)
def test_no_secret_reaches_a_log(as_json, text):
    error = (OSError, OSError(text), None)
    record = logging.LogRecord("ra", logging.ERROR, "", 0, "Failed:\n%s", (text,), error)

    line = Formatter(as_json).format(record)

    assert ("CRET" in line, line.count("***")) == (False, 2)


def test_the_log_level_covers_every_package():
    packages = ["ra", "schemas", "metadata", "deposits"]

    levels = [logging.getLogger(f"{name}.module").getEffectiveLevel() for name in packages]

    assert levels == [logging.INFO] * 4
