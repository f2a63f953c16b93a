"""Reads the RA_… variables, and says which one is wrong when one is."""

import ipaddress
import os
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from ra.local.folder import DataFolder


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def flag(name: str) -> bool:
    value = text(name, "0").lower()
    if value not in ("0", "1", "false", "true", "no", "yes"):
        raise ImproperlyConfigured(f'{name} is "{value}"; use 1 or 0.')
    return value in ("1", "true", "yes")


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


def database(name: str, folder: DataFolder) -> dict[str, Any]:
    """Django's settings for the database that `name` points to, or for the embedded one."""
    if address := url(name, "postgresql", "postgres"):
        config: dict[str, Any] = dict(environ.Env.db_url_config(address))
    else:
        config = {
            "ENGINE": "django.db.backends.postgresql",
            "NAME": "ra",
            "USER": "ra",
            "PASSWORD": folder.secret("database-password"),
            "HOST": str(folder.database_sockets),
            "PORT": 5432,
        }
    options = {"connect_timeout": 5, **config.get("OPTIONS", {})}
    if text("RA_PROCESS") == "web":
        # A web process has many threads, most of them waiting: they share a few connections.
        size = number("RA_WEB_CONNECTIONS", 12)
        options["pool"] = {"min_size": 1, "max_size": size, "timeout": 10}
        return {**config, "OPTIONS": options, "CONN_HEALTH_CHECKS": True}
    return {**config, "OPTIONS": options, "CONN_HEALTH_CHECKS": True, "CONN_MAX_AGE": None}


def email(name: str) -> dict[str, Any]:
    address = url(name, "smtp", "smtp+tls", "smtp+ssl", "smtps")
    if not address:
        return {"EMAIL_BACKEND": "ra.mail.FolderBackend"}
    config: dict[str, Any] = environ.Env.email_url_config(address)
    scheme, port = urlsplit(address).scheme, config["EMAIL_PORT"]
    # `smtps` is written for both kinds of TLS; only the submission ports expect STARTTLS.
    from_the_start = scheme == "smtp+ssl" or (scheme == "smtps" and port not in (25, 587))
    return {
        **config,
        "EMAIL_PORT": port or (465 if from_the_start else 587 if scheme == "smtp+tls" else 25),
        "EMAIL_USE_SSL": from_the_start,
        "EMAIL_USE_TLS": scheme != "smtp" and not from_the_start,
    }
