"""Writes and restores backups: zips of a manifest and each table's compressed COPY text.

pg_dump would tie the file, and the programs that make and read it, to a version of PostgreSQL.
"""

import json
import os
import tempfile
import zipfile
from collections.abc import Iterable
from contextlib import ExitStack
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

import zstandard
from django.apps import apps
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from psycopg.sql import SQL, Identifier

from ra.data_folder import LocalError
from ra.db import sql
from ra.local import migrations

FORMAT = "doi-ra backup 1"

_MANIFEST = "manifest.json"
_BLOCK_BYTES = 1024 * 1024
_MUST_BE_EMPTY = {"members_member", "members_account", "metadata_declaration"}
_COLUMNS = """
    SELECT c.relname::text, array_agg(a.attname::text ORDER BY a.attnum)
    FROM pg_class AS c JOIN pg_attribute AS a ON a.attrelid = c.oid
    WHERE c.relnamespace = current_schema()::regnamespace AND c.relkind = 'r'
      AND a.attnum > 0 AND NOT a.attisdropped AND c.relname <> 'django_migrations'
    GROUP BY 1 ORDER BY 1
"""
_SEQUENCES = """
    SELECT sequencename::text, last_value FROM pg_sequences
    WHERE schemaname = current_schema() AND sequencename <> 'django_migrations_id_seq'
"""
_ERRORS_OF_A_DAMAGED_FILE = (
    zipfile.BadZipFile,
    zstandard.ZstdError,
    KeyError,
    ValueError,
    EOFError,
    DataError,
    IntegrityError,
)


def write(path: Path) -> dict[str, int]:
    """Write a backup, and return each table's number of rows. The file appears whole or not at all."""
    with ExitStack() as stack:
        # Only its owner can read it, as it holds password hashes and the agency's secret key.
        draft = stack.enter_context(
            tempfile.NamedTemporaryFile(dir=path.parent, prefix=f".{path.name}.", delete=False)
        )
        stack.callback(Path(draft.name).unlink, missing_ok=True)
        with zipfile.ZipFile(draft, "w") as archive, migrations.held(), sql.snapshot():
            tables = _tables()
            if not tables:
                raise LocalError(
                    "There is nothing to back up; check RA_DATA_DIR or RA_DATABASE_URL."
                )
            rows = {table: _dump(table, columns, archive) for table, columns in tables.items()}
            manifest = {
                "format": FORMAT,
                "release": version("doi-ra"),
                "made": datetime.now(UTC).isoformat(timespec="seconds"),
                "migrations": sorted(MigrationExecutor(connection).loader.applied_migrations),
                "columns": tables,
                "rows": rows,
                "sequences": {
                    name: last for name, last in sql.execute(_SEQUENCES) if _is_ours(name)
                },
            }
            archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))
        draft.flush()
        os.fsync(draft.fileno())
        Path(draft.name).replace(path)
    return rows


def restore(path: Path) -> dict[str, int]:
    """Restore a backup, wholly or not at all, and return each table's number of rows.

    Raises LocalError unless the installation has no member, account or record.
    """
    try:
        with zipfile.ZipFile(path) as archive, migrations.held(), transaction.atomic():
            manifest = json.loads(archive.read(_MANIFEST))
            _prepare_tables(manifest)
            for table, columns in manifest["columns"].items():
                with archive.open(table) as compressed:
                    if _load(table, columns, compressed) != manifest["rows"][table]:
                        raise EOFError
            for name, last in manifest["sequences"].items():
                sql.execute(
                    "SELECT setval(%s::regclass, %s::bigint, %s)",
                    [name, last or 1, last is not None],
                )
            sql.execute("SET CONSTRAINTS ALL IMMEDIATE")
    except _ERRORS_OF_A_DAMAGED_FILE:
        raise LocalError(f"{path} is damaged, or is no backup. Nothing was restored.") from None
    migrations.bring_up_to_date()
    sql.execute(f"ANALYZE {_quoted(_tables())}")
    return dict(manifest["rows"])


def _prepare_tables(manifest: dict[str, Any]) -> None:
    """Leave empty tables, shaped as they were when the backup was made."""
    executor = MigrationExecutor(connection)
    wanted = {tuple(key) for key in manifest["migrations"]}
    if manifest["format"] != FORMAT or wanted - executor.loader.disk_migrations.keys():
        raise LocalError(
            "This backup was made by a newer release. Install that release or a later one."
        )
    migrations.check(executor)
    for table in _tables().keys() & _MUST_BE_EMPTY:
        sql.execute(f"LOCK {table}")
        if sql.execute(f"SELECT 1 FROM {table} LIMIT 1"):
            raise LocalError(
                "This installation is not empty, so nothing was restored. "
                "Point RA_DATA_DIR or RA_DATABASE_URL at a new one."
            )
    if executor.loader.applied_migrations.keys() - wanted:
        # The backup is older than these tables. Undo every migration, and apply only its own.
        executor.migrate([(app, None) for app in executor.loader.migrated_apps])
        executor = MigrationExecutor(connection)
    nodes = executor.loader.graph.node_map
    latest = [
        key
        for key in sorted(wanted)
        if wanted.isdisjoint(child.key for child in nodes[key].children)
    ]
    executor.migrate(latest)
    sql.execute(f"TRUNCATE {_quoted(_tables())}")


def _is_ours(name: str) -> bool:
    """Return whether a table or sequence is one of our apps', and not something of the operator's."""
    return name.startswith(("django_", *(f"{app.label}_" for app in apps.get_app_configs())))


def _tables() -> dict[str, list[str]]:
    """Return the columns of each of our tables."""
    return {table: columns for table, columns in sql.execute(_COLUMNS) if _is_ours(table)}


def _quoted(names: Iterable[str]) -> str:
    """Return the names as SQL identifiers, with commas between."""
    return SQL(", ").join(map(Identifier, names)).as_string()


def _dump(table: str, columns: list[str], archive: zipfile.ZipFile) -> int:
    """Copy a table into the archive, and return its number of rows."""
    compressor = zstandard.ZstdCompressor(write_checksum=True)
    with (
        archive.open(table, "w", force_zip64=True) as entry,
        compressor.stream_writer(entry, closefd=False) as compressed,
        sql.cursor() as cursor,
    ):
        with cursor.copy(f"COPY {_quoted([table])} ({_quoted(columns)}) TO STDOUT") as copy:
            for row in copy:
                compressed.write(row)
        return cursor.rowcount


def _load(table: str, columns: list[str], compressed: IO[bytes]) -> int:
    """Copy an entry of the archive into a table, and return its number of rows."""
    with zstandard.ZstdDecompressor().stream_reader(compressed) as text, sql.cursor() as cursor:
        with cursor.copy(f"COPY {_quoted([table])} ({_quoted(columns)}) FROM STDIN") as copy:
            while block := text.read(_BLOCK_BYTES):
                copy.write(block)
        return cursor.rowcount
