"""Django's and Celery's settings, from the environment. docs/settings.md lists the variables."""

import os
import sys
from pathlib import Path
from urllib.parse import urlsplit

from ra import environment as env
from ra.data_folder import DataFolder

# The agency

RA_FOLDER = DataFolder.at(env.text("RA_DATA_DIR"))
RA_NAME = env.text("RA_NAME", "DOI Registration Agency")
RA_DOI = env.text("RA_DOI", "10.5555/agency")
RA_BASE_URL = (env.url("RA_BASE_URL", "https", "http") or "http://127.0.0.1:8000").rstrip("/")
RA_STAFF_EMAILS = env.words("RA_STAFF_EMAILS")
RA_CONTACT_EMAIL = env.mail_address("RA_CONTACT_EMAIL")
RA_LOGO_FILE = env.image_file("RA_LOGO_FILE")
RA_COLOUR = env.colour("RA_COLOUR", "#1f5fbf")
RA_TRUSTED_PROXIES = env.networks("RA_TRUSTED_PROXIES")
RA_LINK_CHECKS = env.flag("RA_LINK_CHECKS")
RA_COUNTRY_HEADER = env.text("RA_COUNTRY_HEADER")
RA_GEOIP_FILE = env.text("RA_GEOIP_FILE")

# Limits

RA_MAX_UPLOAD_BYTES = env.number("RA_MAX_UPLOAD_BYTES", 100 * 1024 * 1024)
RA_MAX_STALL_SECONDS = env.number("RA_MAX_STALL_SECONDS", 30)
RA_MAX_XML_DEPTH = env.number("RA_MAX_XML_DEPTH", 256, most=400)
RA_MAX_RECORD_NODES = env.number("RA_MAX_RECORD_NODES", 1_000_000)
RA_MAX_RECORD_BYTES = env.number("RA_MAX_RECORD_BYTES", 20_000_000)
RA_MAX_DOI_BYTES = env.number("RA_MAX_DOI_BYTES", 1_000, most=2_500)
RA_MAX_URL_LENGTH = env.number("RA_MAX_URL_LENGTH", 4_096)
RA_MAX_FAULTS = env.number("RA_MAX_FAULTS", 100)
RA_MAX_WAITING_BATCHES = env.number("RA_MAX_WAITING_BATCHES", 10_000)
RA_MAX_QUERY_LINES = env.number("RA_MAX_QUERY_LINES", 5_000)
RA_MAX_ANONYMOUS_REQUESTS = env.number("RA_MAX_ANONYMOUS_REQUESTS", 120)
RA_MAX_FAILED_LOGINS = env.number("RA_MAX_FAILED_LOGINS", 10)
RA_MAX_MAIL_BYTES = env.number("RA_MAX_MAIL_BYTES", 8 * 1024 * 1024)
RA_MAX_MAIL_RECIPIENTS = env.number("RA_MAX_MAIL_RECIPIENTS", 50)

# Capacity

_CORES = os.cpu_count() or 1
if hasattr(os, "sched_getaffinity"):
    _CORES = len(os.sched_getaffinity(0))  # Only those that this process may use.
RA_WEB_PROCESSES = env.number("RA_WEB_PROCESSES", min(_CORES, 4))
RA_WEB_THREADS = env.number("RA_WEB_THREADS", 96)
RA_WORKER_PROCESSES = env.number("RA_WORKER_PROCESSES", min(_CORES, 4))
RA_LINKING_WORKERS = env.number("RA_LINKING_WORKERS", min(_CORES, 2))
RA_LARGE_BATCH_BYTES = env.number("RA_LARGE_BATCH_BYTES", 256 * 1024)
RA_CHUNK_RECORDS = env.number("RA_CHUNK_RECORDS", 1_000)
RA_MAX_ATTEMPTS = env.number("RA_MAX_ATTEMPTS", 5)

# Database, broker and mail

RA_EMBEDDED_DATABASE = not env.text("RA_DATABASE_URL")
DATABASES = {"default": env.database("RA_DATABASE_URL", RA_FOLDER)}
if env.text("RA_REPLICA_URL"):
    DATABASES["replica"] = env.database("RA_REPLICA_URL", RA_FOLDER, patience=2)
    DATABASE_ROUTERS = ["ra.db.replica.Router"]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

_BROKER = env.url("RA_BROKER_URL", "redis", "rediss", "redis+socket", "amqp", "amqps")
RA_EMBEDDED_BROKER = not _BROKER
RA_BROKER_URL = _BROKER or f"redis+socket://{RA_FOLDER.broker_socket}"

# EMAIL_BACKEND, EMAIL_HOST and Django's other settings for the mail server.
globals().update(env.email("RA_EMAIL_URL"))
EMAIL_TIMEOUT = 30
_SITE = urlsplit(RA_BASE_URL)
_HOST = _SITE.hostname or ""
# An IP address, which ends in a digit, is no domain for a mail address.
_MAIL_DOMAIN = _HOST if _HOST[-1:].isalpha() else "localhost"
DEFAULT_FROM_EMAIL = env.text("RA_EMAIL_FROM", f"deposits@{_MAIL_DOMAIN}")

# Security

SECRET_KEY = env.text("RA_SECRET_KEY") or RA_FOLDER.secret("secret-key")
DEBUG = False
# Links in mail and in stored records come from RA_BASE_URL, never from the Host header.
ALLOWED_HOSTS = env.words("RA_ALLOWED_HOSTS") or ["*"]
CSRF_TRUSTED_ORIGINS = [f"{_SITE.scheme}://{_SITE.netloc}"]
RA_BEHIND_TLS = _SITE.scheme == "https"
if RA_BEHIND_TLS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = _SITE.netloc
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

AUTH_USER_MODEL = "members.Account"
AUTHENTICATION_BACKENDS = ["ra.members.authentication.SlowedBackend"]
LOGIN_URL = "portal:sign-in"
LOGIN_REDIRECT_URL = "portal:home"
RA_REQUIRE_TOTP = env.flag("RA_REQUIRE_TOTP")
OTP_TOTP_ISSUER = RA_NAME
DATA_UPLOAD_MAX_NUMBER_FILES = 1_000
# A work's form has several inputs for each person.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

# The site

INSTALLED_APPS = [
    "ra.local",
    "ra.monitoring",
    "ra.web",
    "ra.members",
    "ra.staff.apps.StaffConfig",
    "ra.handles",
    "metadata",
    "deposits",
    "ra.staff.apps.SiteConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "ra.web.server.middleware.Safeguards",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "ra.urls"
WSGI_APPLICATION = "ra.wsgi.application"

_PACKAGE = Path(__file__).parent
_IS_CHECKOUT = (_PACKAGE.parent / "manage.py").exists()
# A wheel carries the checkout's templates inside this package.
_TEMPLATE_FOLDER = _PACKAGE.parent / "templates" if _IS_CHECKOUT else _PACKAGE / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_TEMPLATE_FOLDER],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["ra.web.templatetags", "django.contrib.humanize.templatetags.humanize"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [_PACKAGE / "static"]
WHITENOISE_USE_FINDERS = True

USE_I18N = False
FORMAT_MODULE_PATH = "ra.formats"
TIME_ZONE = "UTC"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "EXCEPTION_HANDLER": "ra.web.api.handle_exception",
    "URL_FORMAT_OVERRIDE": None,
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
}
SPECTACULAR_SETTINGS = {
    "TITLE": RA_NAME,
    "VERSION": "1",
    "DESCRIPTION": "A DOI is the last thing in a path. Crossref's routes and OAI-PMH are not described here.",
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None},
    "POSTPROCESSING_HOOKS": [
        "deposits.api.datacite.openapi.add_routes",
        "ra.web.openapi.views.add_other_routes",
    ],
}

# Logs

_LOG_FORMAT = env.choice("RA_LOG_FORMAT", "text" if sys.stderr.isatty() else "json", "text", "json")
_LOG_LEVEL = env.choice("RA_LOG_LEVEL", "INFO", "DEBUG", "WARNING", "ERROR")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "ours": {"()": "ra.monitoring.logs.Formatter", "as_json": _LOG_FORMAT == "json"}
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "ours"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        **{name: {"level": _LOG_LEVEL} for name in ("schemas", "ra", "metadata", "deposits")},
    },
}
