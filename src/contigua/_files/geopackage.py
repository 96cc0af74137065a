"""GeoPackages as SQLite databases: adding a layer to one that may be open, and coded domains.

An existing file is touched only through SQLite, whose locks and journal other programs share.
Renaming a new file over it would leave their write-ahead log to be applied to the wrong pages.
"""

import re
import sqlite3
from collections.abc import Callable
from contextlib import closing
from itertools import count
from pathlib import Path
from typing import Any

from contigua._base.errors import InputError
from contigua._base.notices import warn
from contigua._files.keys import unused_name

_LOCK_WAIT = 5.0  # seconds
_ATTEMPTS = 3
_RESERVED = re.compile(r"gpkg|sqlite_|rtree_|\W", re.IGNORECASE)
_COLUMN_FIELDS = "column_name, name, title, description, mime_type, constraint_name"
# The tables of the standard's schema extension.
_SCHEMA_TABLES = {
    "gpkg_data_columns": (
        "table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT, "
        "description TEXT, mime_type TEXT, constraint_name TEXT, "
        "PRIMARY KEY (table_name, column_name), UNIQUE (table_name, name)"
    ),
    "gpkg_data_column_constraints": (
        "constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT, min NUMERIC, "
        "min_is_inclusive BOOLEAN, max NUMERIC, max_is_inclusive BOOLEAN, description TEXT, "
        "UNIQUE (constraint_name, constraint_type, value)"
    ),
}
_EXTENSIONS = (
    "table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, "
    "scope TEXT NOT NULL, UNIQUE (table_name, column_name, extension_name)"
)


def _connect(path: Path, mode: str = "rw") -> closing[sqlite3.Connection]:
    address = f"{path.resolve().as_uri()}?mode={mode}"
    return closing(sqlite3.connect(address, _LOCK_WAIT, isolation_level=None, uri=True))


def _contents(database: sqlite3.Connection) -> dict[str, str]:
    """The kind of each layer, by name; none if this database is not a GeoPackage."""
    if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'gpkg_contents'").fetchall():
        return {}
    return dict(database.execute("SELECT table_name, data_type FROM gpkg_contents"))


def layer_name(path: Path) -> str:
    return f"layer_{path.stem}" if _RESERVED.match(path.stem) else path.stem


def can_take_a_layer(path: Path) -> bool:
    """Tell a database from a file that is none. Refuse a database that cannot be written now."""
    if not path.is_file():
        return False
    try:
        with _connect(path) as database:
            _contents(database)
            database.execute("BEGIN IMMEDIATE")
            database.execute("ROLLBACK")
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
            return False
        raise _refusal(path, error) from None
    return True


def _refusal(path: Path, cause: object) -> InputError:
    return InputError(
        f"Cannot add a layer to {path}: {cause}. The file is as it was. Finish any edit of it in "
        "another program, or choose another name."
    )


def add_layer(path: Path, draft: Path, write: Callable[[str], None]) -> None:
    """Let `write` add a named layer to a copy, and copy that back in one transaction."""
    try:
        with _connect(path) as original:
            for _ in range(_ATTEMPTS):
                if _add_unless_edited(original, layer_name(path), draft, write):
                    return
                draft.unlink()
    except sqlite3.Error as error:
        raise _refusal(path, error) from None
    raise _refusal(path, "another program keeps changing it")


def _free_name(database: sqlite3.Connection, wanted: str) -> str:
    """Only a layer of shapes is ours to replace. SQLite takes C and c for one name."""
    layers, query = (
        _contents(database),
        "SELECT name, type FROM sqlite_master WHERE name = ? COLLATE NOCASE",
    )
    for number in count(1):
        name = wanted if number == 1 else f"{wanted}_{number}"
        name, kind = database.execute(query, [name]).fetchone() or (name, None)
        if kind is None or (kind == "table" and layers.get(name) == "features") or not layers:
            break
    if number > 1:
        warn(f"The GeoPackage has a table or view named {wanted!r}, so the layer is {name!r}.")
    return name


class _Edited(Exception):
    """Another program has saved an edit that the copy lacks, or is saving one."""


def _add_unless_edited(
    original: sqlite3.Connection, name: str, draft: Path, write: Callable[[str], None]
) -> bool:
    def version() -> int:
        return original.execute("PRAGMA data_version").fetchone()[0]

    def stop_if_locked(status: int, *_: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise _Edited

    before, layers = version(), _contents(original)
    name = _free_name(original, name)
    try:
        if layers:
            with _connect(draft, "rwc") as copy:
                original.backup(copy, progress=stop_if_locked)
        write(name)
        with _connect(draft) as copy:
            if lost := set(layers) - set(_contents(copy)):
                raise sqlite3.DatabaseError(f"GDAL would drop its layer {min(lost)!r}")
            # Waiting for the lock would mean waiting for an edit, and then overwriting it.
            original.execute("PRAGMA busy_timeout = 0")
            if version() != before:
                raise _Edited
            copy.backup(original, progress=stop_if_locked)
    except _Edited:
        return False
    finally:
        original.execute(f"PRAGMA busy_timeout = {1000 * _LOCK_WAIT:.0f}")
    return True


def has_spatial_index(draft: Path, layer: str) -> bool:
    """GDAL builds it last, and keeps quiet if that fails."""
    index = "SELECT 1 FROM sqlite_master WHERE name = 'rtree_' || table_name || '_' || column_name"
    with _connect(draft) as database:
        query = f"SELECT 1 FROM gpkg_geometry_columns WHERE table_name = ? AND EXISTS ({index})"
        return bool(database.execute(query, [layer]).fetchall())


def read_domains(path: Path, layer: str) -> dict[str, Any]:
    """The layer's rows in the schema extension: its columns' aliases, and their domains."""
    columns = f"SELECT {_COLUMN_FIELDS} FROM gpkg_data_columns WHERE table_name = ?"
    rules = (
        "SELECT * FROM gpkg_data_column_constraints WHERE constraint_name IN "
        "(SELECT constraint_name FROM gpkg_data_columns WHERE table_name = ?)"
    )
    try:
        with _connect(path, "rw") as database:  # Read-only, it would leave a -wal file behind.
            found = [list(map(list, database.execute(one, [layer]))) for one in (columns, rules)]
    except sqlite3.Error:  # Most files do not have these tables.
        return {}
    return {"columns": found[0], "rules": found[1]} if found[0] else {}


def write_domains(draft: Path, layer: str, domains: dict[str, Any], columns: list[str]) -> None:
    described = [row for row in domains.get("columns", ()) if row[0] in columns]
    if not described:
        return
    with _connect(draft) as database:
        database.execute("BEGIN")
        database.execute(f"CREATE TABLE IF NOT EXISTS gpkg_extensions ({_EXTENSIONS})")
        for table, fields in _SCHEMA_TABLES.items():
            database.execute(f"CREATE TABLE IF NOT EXISTS {table} ({fields})")
            database.execute(
                "INSERT INTO gpkg_extensions SELECT :table, NULL, 'gpkg_schema', "
                "'http://www.geopackage.org/spec/#extension_schema', 'read-write' "
                "WHERE NOT EXISTS (SELECT 1 FROM gpkg_extensions WHERE table_name = :table)",
                {"table": table},
            )
        for *description, domain in described:
            rules = [tuple(rule[1:]) for rule in domains["rules"] if rule[0] == domain]
            stored = _store_domain(database, domain, rules) if rules else None
            database.execute(
                f"INSERT OR REPLACE INTO gpkg_data_columns (table_name, {_COLUMN_FIELDS}) "
                "VALUES (?, ?, ?, ?, ?, ?, ?)",
                [layer, *description, stored],
            )
        database.execute("COMMIT")


def _store_domain(database: sqlite3.Connection, name: str, rules: list[tuple[Any, ...]]) -> str:
    """Return the domain's name in this file, in which other layers may have a different one."""
    held: dict[object, set[tuple[Any, ...]]] = {}
    for other, *rule in database.execute("SELECT * FROM gpkg_data_column_constraints"):
        held.setdefault(other, set()).add(tuple(rule))
    name = unused_name(name, [other for other in held if held[other] != set(rules)])
    if name not in held:
        database.executemany(
            "INSERT INTO gpkg_data_column_constraints VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            [(name, *rule) for rule in rules],
        )
    return name
