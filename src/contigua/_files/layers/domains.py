"""A GeoPackage's aliases and coded domains: the rows of the standard's schema extension."""

import sqlite3
from typing import Any

from contigua._keys.matching import unused_name

_COLUMN_FIELDS = "column_name, name, title, description, mime_type, constraint_name"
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


def read_domains(database: sqlite3.Connection, layer: str) -> dict[str, Any]:
    columns = f"SELECT {_COLUMN_FIELDS} FROM gpkg_data_columns WHERE table_name = ?"
    rules = (
        "SELECT * FROM gpkg_data_column_constraints WHERE constraint_name IN "
        "(SELECT constraint_name FROM gpkg_data_columns WHERE table_name = ?)"
    )
    present = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
    found = [
        list(map(list, database.execute(query, [layer]))) if table in present else []
        for table, query in zip(_SCHEMA_TABLES, (columns, rules), strict=True)
    ]
    return {"columns": found[0], "rules": found[1]} if found[0] else {}


def write_domains(database: sqlite3.Connection, layer: str, domains: dict[str, Any]) -> None:
    columns = database.execute("SELECT name FROM pragma_table_info(?)", [layer]).fetchall()
    described = [row for row in domains.get("columns", ()) if (row[0],) in columns]
    if not described:
        return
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
