"""Crossref's XSDs, kept in the database so that every worker has them at once."""

import hashlib
import io
import posixpath
import zipfile
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from django.db import transaction
from lxml import etree

from deposits.models import OfficialSchema
from schemas.crossref import official
from schemas.crossref.versions import SCHEMA_FILES

# Each takes about 4 s to compile and tens of megabytes to keep.
_KEPT_COMPILED = 6


def read_bundle(path: Path) -> dict[str, bytes]:
    """Return the XSDs in a folder or a zip, by their path from the main schemas' folder."""
    if path.is_dir():
        files = {xsd.relative_to(path).as_posix(): xsd.read_bytes() for xsd in path.rglob("*.xsd")}
    else:
        files = _unzip(path.read_bytes())
    folders = [
        posixpath.dirname(name)
        for name in files
        if posixpath.basename(name) in SCHEMA_FILES.values()
    ]
    # A bundle may hold copies elsewhere, so take the folder that has the most main schemas.
    top = max(sorted(folders), key=folders.count, default="")
    return {posixpath.relpath(name, top or "."): content for name, content in files.items()}


def install(files: Mapping[str, bytes]) -> tuple[list[str], list[str]]:
    """Store each usable schema. Return the installed files, and why others were left out."""
    installed_files, problems = [], []
    with transaction.atomic():
        for namespace, main in SCHEMA_FILES.items():
            if main not in files:
                continue
            try:
                archive = _zip({name: files[name] for name in official.files_needed(main, files)})
            except official.UnusableSchemaError as error:
                problems.append(f"{main} is left out: {error}")
                continue
            defaults = {"archive": archive, "sha256": hashlib.sha256(archive).hexdigest()}
            OfficialSchema.objects.update_or_create(namespace=namespace, defaults=defaults)
            installed_files.append(main)
    return installed_files, problems


def installed(namespace: str) -> etree.XMLSchema | None:
    """Return the compiled schema for a namespace, or None if none is installed."""
    stored = OfficialSchema.objects.filter(namespace=namespace)
    sha256 = stored.values_list("sha256", flat=True).first()
    if sha256 is None:
        return None
    return _compiled(namespace, sha256)


@lru_cache(_KEPT_COMPILED)
def _compiled(namespace: str, sha256: str) -> etree.XMLSchema:
    """Compile a stored schema. `sha256` is in the cache's key, so a new one takes effect."""
    archive = OfficialSchema.objects.get(namespace=namespace).archive
    return official.compile_schema(SCHEMA_FILES[namespace], _unzip(bytes(archive)))


def _zip(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _unzip(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = [
            name for name in archive.namelist() if name.endswith(".xsd") and "__MACOSX/" not in name
        ]
        return {name: archive.read(name) for name in names}
