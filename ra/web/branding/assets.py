"""Serves the stylesheets and the icon in the agency's colour, and its logo."""

import hashlib
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from ra.environment import IMAGE_TYPES
from ra.web.branding.palette import palette

_STATIC = Path(__file__).parents[2] / "static" / "ra"
# The files that each stylesheet is made of.
_STYLESHEETS = {
    "site.css": ("tokens.css", "icons.css", "site.css"),
    "admin.css": ("tokens.css", "admin.css"),
}
_FOR_EVER = "public, max-age=31536000, immutable"
# An SVG file that is opened by itself could otherwise run scripts as this site.
_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:"


class _Asset(NamedTuple):
    content: bytes
    media_type: str
    version: str


def url_of(name: str) -> str:
    """Return the path of an asset, which changes with its content; "" for a logo that is not set."""
    asset = _assets(settings.RA_COLOUR, settings.RA_LOGO_FILE).get(name)
    return f"/branding/{name}?v={asset.version}" if asset else ""


@require_safe
@gzip_page
def serve(request: HttpRequest, name: str) -> HttpResponse:
    """Answer with an asset. A browser may keep it for ever if it asked for this version."""
    asset = _assets(settings.RA_COLOUR, settings.RA_LOGO_FILE).get(name)
    if asset is None:
        raise Http404
    caching = _FOR_EVER if request.GET.get("v") == asset.version else "no-cache"
    headers = {"Cache-Control": caching, "Content-Security-Policy": _POLICY}
    return HttpResponse(asset.content, asset.media_type, headers=headers)


@lru_cache(maxsize=1)
def _assets(colour: str, logo_file: str) -> dict[str, _Asset]:
    colours = palette(colour)
    variables = "".join(f" --{name}: {value};" for name, value in colours.items())
    assets = {}
    for name, files in _STYLESHEETS.items():
        parts = [
            f":root {{{variables} }}".encode(),
            *((_STATIC / file).read_bytes() for file in files),
        ]
        assets[name] = _asset(b"\n".join(parts), "text/css; charset=utf-8")
    icon = (_STATIC / "icon.svg").read_bytes().replace(b"currentColor", colours["link"].encode())
    assets["icon.svg"] = _asset(icon, IMAGE_TYPES[".svg"])
    if logo_file:
        logo = Path(logo_file)
        assets["logo"] = _asset(logo.read_bytes(), IMAGE_TYPES[logo.suffix.lower()])
    return assets


def _asset(content: bytes, media_type: str) -> _Asset:
    return _Asset(content, media_type, hashlib.sha256(content).hexdigest()[:12])
