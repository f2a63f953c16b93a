"""Reads the RA_… variables. A bad value raises ImproperlyConfigured, which names the variable."""

import ipaddress
import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import psycopg
from django.core.exceptions import ImproperlyConfigured, ValidationError
from django.core.validators import validate_email
from psycopg.conninfo import conninfo_to_dict

from ra.data_folder import DataFolder

IMAGE_TYPES = {
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".gif": "image/gif",
    ".webp": "image/webp",
}

_CONNECT_SECONDS = 5
# Django's database settings, with libpq's name for each.
_LIBPQ_KEYS = {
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
    """Return a variable without surrounding white space, or the default if it is unset or empty."""
    return os.environ.get(name, "").strip() or default


def words(name: str) -> list[str]:
    """Return the items of a variable that has commas or white space between them."""
    return text(name).replace(",", " ").split()


def flag(name: str) -> bool:
    """Return whether a variable is 1, true or yes. An unset one is false."""
    value = text(name, "0").lower()
    if value not in ("0", "1", "false", "true", "no", "yes"):
        raise ImproperlyConfigured(f'{name} is "{value}"; use 1 or 0.')
    return value in ("1", "true", "yes")


def choice(name: str, default: str, *others: str) -> str:
    """Return which of these words a variable is, whatever its case."""
    value = text(name, default)
    for word in (default, *others):
        if word.lower() == value.lower():
            return word
    raise ImproperlyConfigured(
        f'{name} is "{value}"; use one of {", ".join(sorted({default, *others}))}.'
    )


def number(name: str, default: int, most: int | None = None) -> int:
    """Return a variable that is a whole number above 0, and no greater than `most`."""
    value = text(name, str(default))
    parsed = int(value) if value.isascii() and value.isdigit() else 0
    if parsed < 1 or (most and parsed > most):
        bounds = f"from 1 to {most}" if most else "above 0"
        raise ImproperlyConfigured(f'{name} is "{value}"; use a whole number {bounds}.')
    return parsed


def networks(name: str) -> list[ipaddress.IPv4Network | ipaddress.IPv6Network]:
    """Return the IP addresses and networks that a variable lists."""
    try:
        return [ipaddress.ip_network(word, strict=False) for word in words(name)]
    except ValueError as error:
        raise ImproperlyConfigured(f"{name}: {error}; write 192.0.2.1 or 192.0.2.0/24.") from None


def url(name: str, *schemes: str) -> str:
    """Return a variable that is a URL with one of these schemes, or an empty string if it is unset."""
    value = text(name)
    if value and urlsplit(value).scheme not in schemes:
        starts = " or ".join(f"{scheme}://" for scheme in schemes)
        raise ImproperlyConfigured(f"{name} must start with {starts}.")
    return value


def mail_address(name: str) -> str:
    """Return a variable that is one mail address, or an empty string if it is unset."""
    value = text(name)
    try:
        if value:
            validate_email(value)
    except ValidationError:
        raise ImproperlyConfigured(f'{name} is "{value}"; write help@example.org.') from None
    return value


def colour(name: str, default: str) -> str:
    """Return a variable that is a colour in three or six hexadecimal digits, as `#rrggbb`."""
    value = text(name, default)
    digits = value.removeprefix("#").lower()
    if not re.fullmatch("([0-9a-f]{3}){1,2}", digits):
        raise ImproperlyConfigured(f'{name} is "{value}"; write a colour as {default}.')
    if len(digits) == 3:
        digits = "".join(digit * 2 for digit in digits)
    return f"#{digits}"


def image_file(name: str) -> str:
    """Return a variable that is the path of an image, or an empty string if it is unset."""
    value = text(name)
    if not value:
        return ""
    file = Path(value).expanduser().absolute()
    if file.suffix.lower() not in IMAGE_TYPES:
        raise ImproperlyConfigured(f"{name} must end in one of {', '.join(IMAGE_TYPES)}.")
    if not (os.access(file, os.R_OK) and file.is_file()):
        raise ImproperlyConfigured(f'{name} is "{value}", and no file can be read there.')
    return str(file)


def database(name: str, folder: DataFolder, patience: int = 10) -> dict[str, Any]:
    """Return Django's settings for the database at the URL in a variable, or for the embedded one.

    `patience` is how many seconds a request may wait for a connection.
    """
    parameters = _connection_parameters(name, folder)
    config = {key: parameters.pop(libpq_key, "") for key, libpq_key in _LIBPQ_KEYS.items()}
    options = {"connect_timeout": min(_CONNECT_SECONDS, patience), **_KEEPALIVES, **parameters}
    config |= {"ENGINE": "ra.db.backend", "OPTIONS": options, "CONN_HEALTH_CHECKS": True}
    if text("RA_PROCESS") != "web":
        return {**config, "CONN_MAX_AGE": None}
    # A web process has many threads, most of them waiting: they share a few connections.
    size = number("RA_WEB_CONNECTIONS", 12)
    options["pool"] = {"min_size": 1, "max_size": size, "timeout": patience, "reconnect_timeout": 4}
    return config


def _connection_parameters(name: str, folder: DataFolder) -> dict[str, Any]:
    """Return libpq's parameters for the URL in a variable, or for the embedded database."""
    address = url(name, "postgresql", "postgres")
    if not address:
        return {
            "dbname": "ra",
            "user": "ra",
            "password": folder.secret("database-password"),
            "host": str(folder.database_sockets),
            "port": 5432,
        }
    try:
        return conninfo_to_dict(address)
    except psycopg.Error:
        # Its own message would repeat the password.
        message = f"{name} cannot be read; write postgresql://user:password@host/name."
        raise ImproperlyConfigured(message) from None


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
