"""Names, values and shapes in the forms that a format can hold, with a warning for each change."""

import datetime
import json
import math
from contextlib import suppress
from decimal import Decimal
from itertools import count
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow
import pyproj
import shapely

from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.wording import counted, listing
from contigua._files.column_types import DATE_TIME, cells_of
from contigua._keys.matching import folded

_SHAPEFILE_NAME_BYTES = 10
# A shapefile's field of more than 18 characters is read back as a float by most programs.
_SHAPEFILE_INTEGERS = range(1 - 10**17, 10**18)
_INTEGERS = range(-(2**63), 2**63)
_NUMBERS = ("integer", "floating", "boolean", "decimal")
_GDAL_KINDS = ("string", "integer", "floating", "boolean", "date", "bytes")
_FORMAT_NAMES = {".gpkg": "a GeoPackage", ".shp": "a shapefile", ".fgb": "FlatGeobuf"}
_COLLECTION = shapely.GeometryType.GEOMETRYCOLLECTION


def storable_names(names: list[str], shapefile: bool) -> dict[str, str]:
    """Give the columns names that GDAL's formats keep apart."""
    limit = _SHAPEFILE_NAME_BYTES if shapefile else 10_000
    stored: dict[str, str] = {}
    taken = set()
    for name in sorted(names, key=lambda name: len(name.encode()) > limit):  # whole names first
        stem = (name.replace(":", "_") if shapefile else name).encode()
        for end in (f"_{at}" if at > 1 else "" for at in count(1)):
            offer = stem[: limit - len(end)].decode(errors="ignore")
            stored[name] = (offer.strip() if shapefile else offer) + end
            if folded(stored[name]) not in taken:
                break
        taken.add(folded(stored[name]))
    if changed := [f"{name} to {new}" for name, new in stored.items() if name != new]:
        reason = (
            "A shapefile cuts column names to 10 characters (a GeoPackage would not)"
            if shapefile
            else "This format ignores letter case in column names"
        )
        warn(f"{reason}, so these were renamed: {listing(changed, 30)}.")
    return stored


def uncoded(column: pd.Series) -> pd.Series:
    """The values that a Categorical stands for."""
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return column
    values = np.append(column.cat.categories.to_numpy(object), np.array([None]))[column.cat.codes]
    return pd.Series(values, column.index, object, column.name)


def _cells(column: pd.Series) -> list[Any]:
    return cells_of(uncoded(column)).tolist()


def _cell_text(cell: Any) -> str | None:
    if isinstance(cell, dict | list | tuple | np.ndarray):
        return json.dumps(_as_json(cell, set()), ensure_ascii=False)
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return None if cell is None else cell.hex() if isinstance(cell, bytes) else str(cell)


def _texts(column: pd.Series) -> list[str | None]:
    return [_cell_text(cell) for cell in _cells(column)]


def as_text(column: pd.Series, why: str | None) -> pd.Series:
    if why is not None:
        warn(f"The column {column.name!r} was written as text, since {why}.")
    return pd.Series(_texts(column), column.index, object, column.name)


def for_table(column: pd.Series) -> pd.Series:
    """In a CSV file everything is text, so only what has no usual text needs one."""
    kind = pd.api.types.infer_dtype(column := uncoded(column))
    usual = kind in (*_NUMBERS, "string", "datetime64", "datetime", "date", "time", "empty")
    return column if usual else as_text(column, None)


def for_parquet(column: pd.Series) -> pd.Series:
    if column.dtype.name == "geometry":
        return column
    kind = pd.api.types.infer_dtype(uncoded(column))
    if column.dtype == object and kind == "datetime":
        # Arrow would give every time the first one's zone.
        if len({time.utcoffset() for time in column.dropna()}) > 1:
            return as_text(column, "a Parquet column has one time zone, and these times differ")
    elif column.dtype == object and kind == "integer" and _within(column, range(2**64)):
        return column.astype("Int64" if _within(column, _INTEGERS) else "UInt64")
    with suppress(pyarrow.ArrowException, OverflowError, TypeError):
        if kind != "interval":
            pyarrow.array(column)
            return column
    return as_text(column, "Parquet has no one type for its values")


def for_gdal(column: pd.Series, extension: str) -> tuple[pyarrow.Array, dict[bytes, bytes]]:
    """The values, and the metadata of their field."""
    kind = pd.api.types.infer_dtype(column := uncoded(column))
    shapefile, format_name = extension == ".shp", _FORMAT_NAMES[extension]
    if kind == "date" and extension == ".fgb":
        warn(f"The column {column.name!r} got the time 00:00, since FlatGeobuf has no plain dates.")
        column, kind = column.astype("datetime64[ms]"), "datetime"
    if kind in ("datetime64", "datetime") and not shapefile:
        return pyarrow.array(_texts(column), pyarrow.string()), DATE_TIME
    if kind == "integer" and not _within(column, _SHAPEFILE_INTEGERS if shapefile else _INTEGERS):
        column = as_text(column, f"its whole numbers have too many digits for {format_name}")
    elif kind == "integer" and (column.dtype == object or column.dtype.itemsize == 8):
        column = column.astype("Int64")
    elif kind == "floating" and column.dtype != np.float64:
        column = column.astype(float) if shapefile or column.dtype == np.float16 else column
    elif kind == "decimal" and all(Decimal(repr(float(cell))) == cell for cell in column.dropna()):
        column = column.astype(float)
    elif kind == "empty":
        column = as_text(column, None)
    elif kind not in _GDAL_KINDS or (kind == "bytes" and shapefile):
        column = as_text(column, f"{format_name} has no type for its values")
    values = pyarrow.array(column, from_pandas=True)
    textual = pyarrow.types.is_null(values.type) or pyarrow.types.is_large_string(values.type)
    return values.cast(pyarrow.string()) if textual else values, {}


def _within(column: pd.Series, limits: range) -> bool:
    filled = column.dropna()
    return filled.empty or (int(filled.min()) in limits and int(filled.max()) in limits)


def json_cells(column: pd.Series) -> list[Any]:
    changes: set[str] = set()
    cells = [_as_json(cell, changes) for cell in _cells(column)]
    if any(type(cell) is int and cell not in _INTEGERS and abs(cell) < 10**19 for cell in cells):
        why = "GDAL, and so QGIS, cannot open JSON with whole numbers just beyond 64 bits"
        return as_text(column, why).tolist()
    for change in sorted(changes):
        warn(f"In the column {column.name!r}, {change}, since JSON has no such values.")
    return cells


def _as_json(cell: Any, changes: set[str]) -> Any:
    if isinstance(cell, np.ndarray | np.number | np.bool_):
        cell = cell.tolist()
    if isinstance(cell, float) and not math.isfinite(cell):
        changes.update(["infinite numbers became null"] if math.isinf(cell) else [])
        return None
    if isinstance(cell, dict):
        return {str(key): _as_json(item, changes) for key, item in cell.items()}
    if isinstance(cell, list | tuple):
        return [_as_json(item, changes) for item in cell]
    if not isinstance(cell, str | int | float | datetime.date | datetime.time | None):
        changes.add(f"values of the type {type(cell).__name__} became text")
    return cell if isinstance(cell, str | int | float) else _cell_text(cell)


def for_shapefile(shapes: np.ndarray) -> np.ndarray:
    """Shapes of one kind: points, lines or polygons."""
    drawn = ~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)
    dimensions = shapely.get_dimensions(shapes[drawn])
    if len(kinds := np.unique(dimensions)) > 1:
        mixed = " and ".join(("points", "lines", "polygons")[kind] for kind in kinds)
        raise InputError(
            f"A shapefile holds one kind of shape, and the data have {mixed}. Write a "
            "GeoPackage (.gpkg)."
        )
    shapes = np.where(drawn, shapes, np.array(None))
    collections = np.flatnonzero(shapely.get_type_id(shapes) == _COLLECTION)
    for row in collections:
        parts = shapes[row : row + 1]
        while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
            parts = shapely.get_parts(parts)
        join = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)[kinds[0]]
        shapes[row] = join(parts[shapely.get_dimensions(parts) == kinds[0]])
    if len(collections):
        notify(
            f"A shapefile holds no collections of shapes, so {counted(len(collections), 'row')} "
            f"kept only the {('point', 'line', 'polygon')[kinds[0]]} parts."
        )
    return shapes


def same_place(geometry: gpd.GeoSeries, other_crs: Any) -> bool:
    """Whether the layer's coordinates mean the same places in another description of its CRS."""
    if geometry.crs.equals(other_crs, ignore_axis_order=True):
        return True
    corners = geometry.total_bounds.reshape(2, 2).T
    try:
        there = pyproj.Transformer.from_crs(geometry.crs, other_crs, always_xy=True)
    except pyproj.exceptions.ProjError:
        return False
    return bool(np.allclose(there.transform(*corners), corners, 1e-9, 1e-9, equal_nan=True))
