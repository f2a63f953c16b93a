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
    """The XSDs in a folder or a zip, by their path below the folder that has the main ones."""
    if path.is_dir():
        files = {xsd.relative_to(path).as_posix(): xsd.read_bytes() for xsd in path.rglob("*.xsd")}
    else:
        files = _unzip(path.read_bytes())
    mains = [posixpath.dirname(n) for n in files if posixpath.basename(n) in SCHEMA_FILES.values()]
    top = max(sorted(mains), key=mains.count, default="")
    return {posixpath.relpath(name, top or "."): content for name, content in files.items()}


def install(files: Mapping[str, bytes]) -> tuple[list[str], list[str]]:
    """Store each usable schema. Gives the files that were installed, and why others were not."""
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
    stored = OfficialSchema.objects.filter(namespace=namespace).values_list("sha256", flat=True)
    return next((_compiled(namespace, sha256) for sha256 in stored), None)


@lru_cache(_KEPT_COMPILED)
def _compiled(namespace: str, sha256: str) -> etree.XMLSchema:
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
        names = [n for n in archive.namelist() if n.endswith(".xsd") and "__MACOSX/" not in n]
        return {name: archive.read(name) for name in names}
