"""Reads the RA_… variables, and says which one is wrong when one is."""

import ipaddress
import os
from typing import Any
from urllib.parse import unquote, urlsplit

import psycopg
from django.core.exceptions import ImproperlyConfigured
from psycopg.conninfo import conninfo_to_dict

from ra.data_folder import DataFolder

_DJANGO_KEYS = {
    "NAME": "dbname",
    "USER": "user",
    "PASSWORD": "password",
    "HOST": "host",
    "PORT": "port",
}
# A server whose machine has gone is noticed within a minute, not within hours.
_KEEPALIVES = {
    "keepalives_idle": 20,
    "keepalives_interval": 10,
    "keepalives_count": 3,
    "tcp_user_timeout": 60_000,
}
# Each scheme of a mail URL, with its default port.
_SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465, "smtps": 465}
_STARTTLS_PORTS = (25, 587)


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def flag(name: str) -> bool:
    value = text(name, "0").lower()
    if value not in ("0", "1", "false", "true", "no", "yes"):
        raise ImproperlyConfigured(f'{name} is "{value}"; use 1 or 0.')
    return value in ("1", "true", "yes")


def choice(name: str, default: str, *others: str) -> str:
    """One of these words, in any case."""
    value = text(name, default)
    for word in (default, *others):
        if word.lower() == value.lower():
            return word
    raise ImproperlyConfigured(
        f'{name} is "{value}"; use one of {", ".join(sorted({default, *others}))}.'
    )


def number(name: str, default: int, most: int | None = None) -> int:
    value = text(name, str(default))
    if not (value.isascii() and value.isdigit() and 0 < int(value) <= (most or int(value))):
        bounds = f"from 1 to {most}" if most else "above 0"
        raise ImproperlyConfigured(f'{name} is "{value}"; use a whole number {bounds}.')
    return int(value)


def networks(name: str) -> list[ipaddress.IPv4Network | ipaddress.IPv6Network]:
    try:
        return [ipaddress.ip_network(word, strict=False) for word in words(name)]
    except ValueError as error:
        raise ImproperlyConfigured(f"{name}: {error}; write 192.0.2.1 or 192.0.2.0/24.") from None


def url(name: str, *schemes: str) -> str:
    value = text(name)
    if value and urlsplit(value).scheme not in schemes:
        starts = " or ".join(f"{scheme}://" for scheme in schemes)
        raise ImproperlyConfigured(f"{name} must start with {starts}.")
    return value


def database(name: str, folder: DataFolder, patience: int = 10) -> dict[str, Any]:
    """Django's settings for the database that `name` points to, or for the embedded one."""
    if address := url(name, "postgresql", "postgres"):
        try:
            given: dict[str, Any] = conninfo_to_dict(address)
        except psycopg.Error:
            # Its own message would repeat the password.
            message = f"{name} cannot be read; write postgresql://user:password@host/name."
            raise ImproperlyConfigured(message) from None
    else:
        password, host = folder.secret("database-password"), str(folder.database_sockets)
        given = {"dbname": "ra", "user": "ra", "password": password, "host": host, "port": 5432}
    config = {key: given.pop(own, "") for key, own in _DJANGO_KEYS.items()}
    options = {"connect_timeout": min(5, patience), **_KEEPALIVES, **given}
    config |= {
        "ENGINE": "ra.db.backend",
        "OPTIONS": options,
        "CONN_HEALTH_CHECKS": True,
    }
    if text("RA_PROCESS") != "web":
        return {**config, "CONN_MAX_AGE": None}
    # A web process has many threads, most of them waiting: they share a few connections.
    size = number("RA_WEB_CONNECTIONS", 12)
    options["pool"] = {"min_size": 1, "max_size": size, "timeout": patience, "reconnect_timeout": 4}
    return config


def email(name: str) -> dict[str, Any]:
    """Return Django's mail settings for the SMTP URL in a variable, or for files if it is unset."""
    address = url(name, *_SMTP_PORTS)
    if not address:
        return {"EMAIL_BACKEND": "ra.local.mail_backend.FolderBackend"}
    parts = urlsplit(address)
    try:
        port = parts.port or _SMTP_PORTS[parts.scheme]
    except ValueError:
        # Its own message could repeat part of the password.
        message = f"{name} cannot be read; write {parts.scheme}://user:password@host:port."
        raise ImproperlyConfigured(message) from None
    scheme = parts.scheme
    if scheme == "smtps":
        # People write it for both kinds of TLS, so the port decides.
        scheme = "smtp+tls" if port in _STARTTLS_PORTS else "smtp+ssl"
    return {
        "EMAIL_BACKEND": "django.core.mail.backends.smtp.EmailBackend",
        "EMAIL_HOST": parts.hostname or "",
        "EMAIL_PORT": port,
        "EMAIL_HOST_USER": unquote(parts.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(parts.password or ""),
        "EMAIL_USE_SSL": scheme == "smtp+ssl",
        "EMAIL_USE_TLS": scheme == "smtp+tls",
    }
