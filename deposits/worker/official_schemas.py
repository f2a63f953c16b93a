"""Crossref's and DataCite's XSDs, kept in the database so that every worker has them at once."""

import hashlib
import io
import posixpath
import zipfile
from collections.abc import Iterator, Mapping
from functools import lru_cache
from pathlib import Path

from django.db import transaction
from lxml import etree

from deposits.models import OfficialSchema
from ra.db import sql
from schemas.crossref import official
from schemas.crossref.versions import SCHEMA_FILES
from schemas.datacite import official as datacite

_MAIN_FILES = {**SCHEMA_FILES, **dict.fromkeys(datacite.NAMES, datacite.MAIN_FILE)}
# Each of Crossref's takes about 4 s to compile and tens of megabytes to keep. DataCite's are small.
_KEPT_COMPILED = 6 + len(datacite.NAMES)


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
        for namespace, label, bundle in _schemas_in(files):
            try:
                needed = official.files_needed(_MAIN_FILES[namespace], bundle)
            except official.UnusableSchemaError as error:
                problems.append(f"{label} is left out: {error}")
                continue
            archive = _zip({name: bundle[name] for name in needed})
            defaults = {"archive": archive, "sha256": hashlib.sha256(archive).hexdigest()}
            OfficialSchema.objects.update_or_create(namespace=namespace, defaults=defaults)
            installed_files.append(label)
    return installed_files, problems


def _schemas_in(files: Mapping[str, bytes]) -> Iterator[tuple[str, str, Mapping[str, bytes]]]:
    """Yield each schema's namespace, its name in messages, and the files that it may include."""
    for namespace, main in SCHEMA_FILES.items():
        if main in files:
            yield namespace, main, files
    for namespace, bundle in datacite.bundles_in(files).items():
        yield namespace, datacite.NAMES[namespace], bundle


def installed(namespace: str) -> etree.XMLSchema | None:
    """Return the compiled schema for a namespace, or None if none is installed."""
    query = "SELECT sha256 FROM deposits_officialschema WHERE namespace = %s"
    stored = sql.execute(query, [namespace])
    return _compiled(namespace, stored[0][0]) if stored else None


@lru_cache(_KEPT_COMPILED)
def _compiled(namespace: str, sha256: str) -> etree.XMLSchema:
    """Compile a stored schema. `sha256` is in the cache's key, so a new one takes effect."""
    archive = OfficialSchema.objects.get(namespace=namespace).archive
    return official.compile_schema(_MAIN_FILES[namespace], _unzip(bytes(archive)))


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
