"""Writing layers and tables."""

import json
import sqlite3
import warnings
from contextlib import closing
from itertools import count
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.progress import wait_for
from contigua._base.wording import listing
from contigua._files.cells import as_plain_text
from contigua._files.destinations import replacing, require_format
from contigua._files.join import unused_name
from contigua._files.keys import folded
from contigua._files.layers import PARQUET, call_gdal

_DRIVERS = {
    ".gpkg": "GPKG",
    ".shp": "ESRI Shapefile",
    ".geojson": "GeoJSON",
    ".json": "GeoJSON",
    ".fgb": "FlatGeobuf",
}
TABLE_FORMATS = (".csv", ".tsv")
LAYER_FORMATS = (*_DRIVERS, *PARQUET, *TABLE_FORMATS)
_SHAPEFILE_NAME_BYTES = 10
_LARGE_LAYER = 30_000  # rows


def require_layer_format(path: Path, frame: pd.DataFrame) -> str:
    if isinstance(frame, gpd.GeoDataFrame):
        return require_format(path, LAYER_FORMATS, "a layer")
    return require_format(path, TABLE_FORMATS, "data without shapes")


def write_layer(frame: pd.DataFrame, added: dict[str, Any], path: Path) -> None:
    """Write the rows as they are, with more columns that replace none of the user's."""
    extension = require_layer_format(path, frame)
    # A named or labelled index is the user's key; a count of rows is not.
    keyed = any(frame.index.names) or not frame.index.equals(pd.RangeIndex(len(frame)))
    keyed = keyed and not set(frame.index.names) <= set(frame.columns)
    frame = frame.reset_index(drop=not keyed).rename(columns=str)
    for name, values in added.items():
        # GDAL's formats take Region and region for one name.
        clashes = extension in _DRIVERS or name in frame
        free = unused_name(name, list(frame.columns)) if clashes else name
        if free != name:
            notify(f"The data have a column {name!r} already, so the new one is {free!r}.")
        frame[free] = values
    if extension in TABLE_FORMATS:
        frame = pd.DataFrame(frame.select_dtypes(exclude="geometry"))
    for name in frame.columns.drop(getattr(frame, "active_geometry_name", None) or []):
        if not _is_storable(frame[name], extension):
            frame[name] = pd.array([_as_text(cell) for cell in frame[name]], "string")
    if extension in TABLE_FORMATS:
        write_table(frame, path)
        return
    with replacing(path) as draft:
        if extension in PARQUET:
            wait_for(f"Writing {path.name}", lambda: frame.to_parquet(draft))
        else:
            _write_with_gdal(frame, path, draft)


def _is_storable(column: pd.Series, extension: str) -> bool:
    """Whether the format has a type for these values. Others are written as text."""
    if column.dtype.name == "geometry":
        return extension in PARQUET
    kind = pd.api.types.infer_dtype(column.cat.categories if column.dtype == "category" else column)
    if extension in PARQUET and kind != "interval":
        try:
            pyarrow.array(column)
        except pyarrow.ArrowException:
            return False
        return True
    if kind in ("datetime64", "datetime", "time"):
        return extension != ".shp"
    return kind in ("string", "integer", "floating", "boolean", "date", "decimal", "bytes", "empty")


def _as_text(cell: Any) -> str | None:
    if isinstance(cell, dict | list | tuple | np.ndarray):
        return json.dumps(cell, ensure_ascii=False, default=_as_json)
    return None if pd.isna(cell) else str(cell)


def _as_json(part: Any) -> Any:
    return part.tolist() if isinstance(part, np.ndarray | np.generic) else str(part)


def write_table(table: pd.DataFrame, path: Path) -> None:
    separator = "\t" if require_format(path, TABLE_FORMATS, "a table") == ".tsv" else ","
    table = table.copy()
    for name in table.select_dtypes(exclude=["number", "bool", "datetime", "datetimetz"]):
        table[name] = pd.Series([as_plain_text(cell) for cell in table[name]], table.index, object)
    text = table.rename(columns=as_plain_text).to_csv(
        index=False, sep=separator, lineterminator="\r\n"
    )
    with replacing(path) as draft:
        # Excel takes UTF-8 for a code page unless it is marked.
        draft.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def _write_with_gdal(frame: gpd.GeoDataFrame, path: Path, draft: Path) -> None:
    driver, options = _DRIVERS[draft.suffix], {}
    frame = _with_storable_names(frame, shapefile=draft.suffix == ".shp")
    if driver == "GPKG":
        names = list(frame.columns.drop(frame.geometry.name))
        options = {"FID": unused_name("fid", names), "GEOMETRY_NAME": unused_name("geom", names)}
        if path.exists():
            _copy_other_layers(path, draft)
    elif driver == "FlatGeobuf":
        options = {"SPATIAL_INDEX": "NO"}  # building one would reorder the rows

    def write() -> None:
        pyogrio.write_dataframe(
            frame,
            draft,
            layer=path.stem,
            driver=driver,
            layer_options=options,
            promote_to_multi=False,
            use_arrow=True,
            geometry_type="Unknown"
            if driver == "FlatGeobuf" and frame.geom_type.nunique() > 1
            else None,
        )

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")
            call_gdal(f"Writing {path.name}", write, len(frame) > _LARGE_LAYER)
    except (DataSourceError, DataLayerError, pyarrow.ArrowException) as error:
        raise InputError(
            f"Cannot write {path.name} ({error}). Try GeoParquet (.parquet)."
        ) from None


def _with_storable_names(frame: gpd.GeoDataFrame, shapefile: bool) -> gpd.GeoDataFrame:
    """Give the columns names that the format keeps apart."""
    limit = _SHAPEFILE_NAME_BYTES if shapefile else 10_000
    names = list(frame.columns.drop(frame.geometry.name))
    stored: dict[str, str] = {}
    for name in sorted(names, key=lambda name: len(name.encode()) > limit):  # whole names first
        taken = {folded(other) for other in stored.values()}
        endings = (f"_{at}" if at > 1 else "" for at in count(1))
        offers = (
            name.encode()[: limit - len(end)].decode(errors="ignore") + end for end in endings
        )
        stored[name] = next(offer for offer in offers if folded(offer) not in taken)
    if changed := [f"{name} to {new}" for name, new in stored.items() if name != new]:
        reason = (
            "A shapefile cuts column names to 10 characters (a GeoPackage would not)"
            if shapefile
            else "This format ignores letter case in column names"
        )
        warn(f"{reason}, so these were renamed: {listing(changed, 30)}.")
    return frame.rename(columns=stored)


def _copy_other_layers(path: Path, draft: Path) -> None:
    """Start from the existing GeoPackage, through SQLite, so that unsaved pages come along."""
    try:
        with closing(sqlite3.connect(path)) as old, closing(sqlite3.connect(draft)) as new:
            old.execute("SELECT 1 FROM gpkg_contents")
            old.backup(new)
    except sqlite3.OperationalError as error:
        if "no such table" not in str(error):
            raise OSError(str(error)) from None
    except sqlite3.DatabaseError:
        pass  # not a GeoPackage, so it has no layers to keep
    if draft.stat().st_size == 0:
        draft.unlink()
