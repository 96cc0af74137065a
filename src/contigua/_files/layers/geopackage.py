"""Adding a layer to a GeoPackage that holds other things, and may be open elsewhere.

GDAL writes the layer to a file of its own, and never opens the user's: it would drop what depends
on an old layer. SQLite then copies the layer across in one transaction, under the locks and the
journal that other programs share.
"""

import os
import re
import sqlite3
from collections.abc import Callable
from contextlib import closing
from itertools import count
from pathlib import Path
from typing import Any

from contigua._base.errors import InputError
from contigua._base.notices import warn
from contigua._base.wording import listing
from contigua._files.layers.domains import read_domains, write_domains

_LOCK_WAIT = 5.0  # seconds
_RESERVED = re.compile(r"gpkg|sqlite_|rtree_|\W", re.IGNORECASE)
_REGISTERS = ("gpkg_geometry_columns", "gpkg_extensions", "gpkg_ogr_contents")
_DESCRIPTIONS = ("gpkg_data_columns", "gpkg_metadata_reference")
_INDEX_PARTS = ("_node", "_parent", "_rowid")
_FIRST_OWN_CRS = 100_000  # Lower ids are left for EPSG's codes.
_WKT2 = "definition_12_063"  # the optional column for a CRS that older text cannot describe


def connect(path: Path) -> closing[sqlite3.Connection]:
    """Open by name, since SQLite refuses the URI of a file on a Windows share."""
    return closing(sqlite3.connect(path.absolute(), _LOCK_WAIT, isolation_level=None))


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _values(database: sqlite3.Connection, query: str, *parameters: object) -> list[Any]:
    return [row[0] for row in database.execute(query, parameters)]


def _columns(database: sqlite3.Connection, table: str, file: str = "main") -> list[str]:
    """None at all if there is no such table."""
    return _values(database, "SELECT name FROM pragma_table_info(?, ?)", table, file)


def layer_name(path: Path) -> str:
    return f"layer_{path.stem}" if _RESERVED.match(path.stem) else path.stem


def can_take_a_layer(path: Path) -> bool:
    """False if there is no database to keep. Refuse one that cannot take a layer now."""
    if not path.is_file():
        return False
    try:
        with connect(path) as database:
            if not (names := _values(database, "SELECT name FROM sqlite_master")):
                return False
            database.execute("BEGIN IMMEDIATE")
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
            return False
        raise _refusal(path, error) from None
    if not {"gpkg_contents", "gpkg_spatial_ref_sys"} <= set(names):
        raise _refusal(path, f"it is no GeoPackage, but a database of {listing(names, 4)}")
    return True


def _refusal(path: Path, cause: object) -> InputError:
    wait = ", or finish any edit of it in another program" * ("locked" in str(cause))
    return InputError(
        f"Cannot add a layer to {path}: {cause}. The file is as it was. Choose another name{wait}."
    )


def add_layer(path: Path, draft: Path, write: Callable[[str], None]) -> None:
    """Let `write` put a named layer in the draft, and copy it from there."""
    try:
        with connect(path) as database:
            layer = _free_name(database, layer_name(path))
            write(layer)
            with connect(draft) as new:
                domains = read_domains(new, layer)
            database.execute("PRAGMA foreign_keys = OFF")  # A drop would cascade to child tables.
            database.execute("ATTACH ? AS draft", [os.fsencode(draft.absolute())])
            database.execute("BEGIN IMMEDIATE")
            lost = _replace(database, layer, domains)
            dependants = _dependants(database, layer)
            database.execute("COMMIT")
    except sqlite3.Error as error:
        raise _refusal(path, error) from None
    if lost:
        warn(f"These went with the old layer {layer!r}, as they do not fit: {listing(lost, 30)}.")
    if dependants:
        warn(
            f"These refer to the layer {layer!r}, and were kept: {listing(dependants, 30)}. Check "
            "that they fit its new rows and columns."
        )


def _is_layer(database: sqlite3.Connection, name: str) -> bool:
    query = (
        "SELECT 1 FROM main.gpkg_contents JOIN main.sqlite_master ON name = table_name "
        "WHERE name = ? AND type = 'table' AND data_type = 'features'"
    )
    return bool(_values(database, query, name))


def _free_name(database: sqlite3.Connection, wanted: str) -> str:
    """Only a layer of shapes is ours to replace. SQLite takes C and c for one name."""
    query = "SELECT name FROM sqlite_master WHERE name = ? COLLATE NOCASE"
    for number in count(1):
        name = wanted if number == 1 else f"{wanted}_{number}"
        held = _values(database, query, name)
        if not held or _is_layer(database, name := held[0]):
            break
    if number > 1:
        warn(f"The GeoPackage has a table or view named {wanted!r}, so the layer is {name!r}.")
    return name


def _replace(database: sqlite3.Connection, layer: str, domains: dict[str, Any]) -> list[str]:
    """Return the names of the user's indexes, triggers and descriptions that could not stay."""
    gone = set(_columns(database, layer)) - set(_columns(database, layer, "draft"))
    described = _descriptions(database, layer)
    own = database.execute(
        "SELECT type, name, sql FROM main.sqlite_master WHERE tbl_name = ? COLLATE NOCASE "
        "AND sql NOT NULL AND name NOT GLOB 'rtree_*' "
        "AND name NOT IN (SELECT name FROM draft.sqlite_master)",
        [layer],
    ).fetchall()
    if _is_layer(database, layer):
        _drop(database, layer)
    _copy(database, layer)
    write_domains(database, layer, domains)
    lost = [f"the description of {row[0]}" for row in described - _descriptions(database, layer)]
    for kind, name, sql in own:
        # SQLite would accept a missing column here, and fail at the user's next edit.
        fits = not any(_mentions(sql, column) for column in gone)
        if not (fits and _succeeds(database, sql)):
            lost.append(f"the {kind} {name}")
    return sorted(lost)


def _succeeds(database: sqlite3.Connection, sql: str) -> bool:
    """Whether the statement runs and gives no rows. A failure of the disk is raised."""
    try:
        return not database.execute(sql).fetchall()
    except sqlite3.Error as error:
        if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_ERROR, sqlite3.SQLITE_CONSTRAINT):
            return False
        raise


def _descriptions(database: sqlite3.Connection, layer: str) -> set[tuple[Any, ...]]:
    query = "SELECT column_name, * FROM main.{} WHERE table_name = ? AND column_name NOT NULL"
    tables = [table for table in _DESCRIPTIONS if _columns(database, table)]
    return {row for table in tables for row in database.execute(query.format(table), [layer])}


def _drop(database: sqlite3.Connection, layer: str) -> None:
    """What is said of the columns goes. What is said of the layer, such as its title, stays."""
    for column in _columns(database, layer):
        index = f"rtree_{layer}_{column}"
        if _columns(database, f"{index}_node"):
            database.execute(f"DROP TABLE main.{_quoted(index)}")
    database.execute(f"DROP TABLE main.{_quoted(layer)}")
    for table in (*_REGISTERS, *_DESCRIPTIONS):
        if columns := _columns(database, table):
            only = "AND column_name NOT NULL" * ("column_name" in columns)
            database.execute(f"DELETE FROM main.{table} WHERE table_name = ? {only}", [layer])


def _copy(database: sqlite3.Connection, layer: str) -> None:
    """Bring the draft's table across, with its spatial index and its entries in the registers."""

    def create(where: str, *parameters: str) -> None:
        for sql in _values(
            database, f"SELECT sql FROM draft.sqlite_master WHERE {where}", *parameters
        ):
            database.execute(sql)

    query = "SELECT column_name, srs_id FROM draft.gpkg_geometry_columns"
    shapes, drafted = database.execute(query).fetchone()
    index, fill = f"rtree_{layer}_{shapes}", "REPLACE INTO main.{0} SELECT * FROM draft.{0}"
    create("name IN (?, ?)", layer, index)
    database.execute(fill.format(_quoted(layer)))
    # The index is copied as it is stored. Building it anew is slow, but some systems demand that.
    if not all(_succeeds(database, fill.format(_quoted(index + part))) for part in _INDEX_PARTS):
        database.execute(fill.format(_quoted(index)))
    if (crs := _store_crs(database, drafted)) != drafted:

        def relabel(shape: bytes | None) -> bytes | None:
            """Each shape names its CRS, in the byte order that a flag before it states."""
            order: Any = shape and ("big", "little")[shape[3] & 1]
            return shape and shape[:4] + crs.to_bytes(4, order, signed=True) + shape[8:]

        database.create_function("relabel", 1, relabel)
        column = _quoted(shapes)
        database.execute(f"UPDATE main.{_quoted(layer)} SET {column} = relabel({column})")
        database.execute("UPDATE draft.gpkg_geometry_columns SET srs_id = ?", [crs])
    database.execute(
        "INSERT INTO main.gpkg_contents (table_name, data_type, identifier) SELECT :layer, "
        "'features', nullif(:layer, (SELECT :layer FROM main.gpkg_contents WHERE identifier = "
        ":layer)) WHERE :layer NOT IN (SELECT table_name FROM main.gpkg_contents)",
        {"layer": layer},
    )
    facts = "last_change, min_x, min_y, max_x, max_y"
    database.execute(
        f"UPDATE main.gpkg_contents SET srs_id = ?, ({facts}) = (SELECT {facts} FROM "
        "draft.gpkg_contents) WHERE table_name = ?",
        [crs, layer],
    )
    for table in _REGISTERS:
        if not _columns(database, table):
            create("name = ?", table)
        fields = ", ".join(_columns(database, table, "draft"))
        database.execute(
            f"INSERT OR REPLACE INTO main.{table} ({fields}) SELECT * FROM draft.{table} "
            "WHERE table_name IN (?, 'gpkg_spatial_ref_sys')",
            [layer],
        )
    # The triggers come last, since they call functions that only GDAL has.
    create("type = 'trigger' AND tbl_name = ?", layer)


def _store_crs(database: sqlite3.Connection, drafted: int) -> int:
    """Return the id of the draft's CRS in the file, where that number may mean another."""
    table = "gpkg_spatial_ref_sys"
    if _WKT2 in set(_columns(database, table, "draft")) - set(_columns(database, table)):
        database.execute(f"ALTER TABLE main.{table} ADD {_WKT2} TEXT NOT NULL DEFAULT 'undefined'")

    def systems(file: str) -> dict[int, dict[str, Any]]:
        names = _columns(database, table, file)
        rows = database.execute(f"SELECT * FROM {file}.{table}")
        found = (dict(zip(names, row, strict=True)) for row in rows)
        return {system["srs_id"]: {_WKT2: "undefined"} | system for system in found}

    def meaning(system: dict[str, Any]) -> tuple[Any, ...]:
        code = system["organization"].upper(), system["organization_coordsys_id"]
        texts = system["definition"], system[_WKT2]
        return texts if code[0] == "NONE" and set(texts) != {"undefined"} else code

    new, held = systems("draft")[drafted], systems("main")
    if same := [id for id, system in held.items() if meaning(system) == meaning(new)]:
        return same[0]
    new["srs_id"] = max(*held, _FIRST_OWN_CRS) + 1 if drafted in held else drafted
    names = [name for name in _columns(database, table) if name in new]
    database.execute(
        f"INSERT INTO main.{table} ({', '.join(names)}) VALUES (:{', :'.join(names)})", new
    )
    return new["srs_id"]


def _dependants(database: sqlite3.Connection, layer: str) -> list[str]:
    """The tables and views that point at the layer. Refuse to leave a child without its parent."""
    children = _values(
        database,
        "SELECT DISTINCT name FROM (SELECT name FROM main.sqlite_master WHERE sql LIKE "
        """'%references%'), pragma_foreign_key_list(name) WHERE "table" = ? COLLATE NOCASE""",
        layer,
    )
    for child in children:
        if not _succeeds(database, f"PRAGMA main.foreign_key_check({_quoted(child)})"):
            raise sqlite3.IntegrityError(
                f"its table {child!r} refers to keys of the layer {layer!r} that the new one lacks"
            )
    related = (
        "SELECT mapping_table_name FROM gpkgext_relations "
        "WHERE ? IN (base_table_name, related_table_name)"
    )
    relations = _values(database, related, layer) if _columns(database, "gpkgext_relations") else []
    views = database.execute("SELECT name, sql FROM main.sqlite_master WHERE type = 'view'")
    return [
        *(f"the table {name}" for name in children),
        *(f"the relation {name}" for name in relations),
        *(f"the view {name}" for name, sql in views if _mentions(sql, layer)),
    ]


def _mentions(sql: str, name: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(name)}(?!\w)", sql, re.IGNORECASE))


def has_spatial_index(draft: Path) -> bool:
    """GDAL builds it last, and keeps quiet if that fails."""
    with connect(draft) as database:
        return bool(_values(database, "SELECT 1 FROM sqlite_master WHERE name GLOB 'rtree_*_node'"))


def domains_of(path: Path, layer: str) -> dict[str, Any]:
    try:
        with connect(path) as database:  # Opened read-only, it would leave a -wal file behind.
            return read_domains(database, layer)
    except sqlite3.Error as error:
        warn(f"Any aliases and coded domains in {path.name} could not be read ({error}).")
        return {}
