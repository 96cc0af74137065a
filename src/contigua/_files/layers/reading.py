"""Reading a map from any of the usual formats."""

import warnings
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Literal, cast

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyproj.exceptions import CRSError

from contigua._base.background import wait_for
from contigua._base.errors import InputError, require_choice
from contigua._base.notices import warn, warn_caller
from contigua._base.paths import user_path
from contigua._files.column_types import exact_type, frame_of, plain_where_whole
from contigua._files.layers import archives, gdal, geojson, geopackage, rasters, shapefile
from contigua._files.layers.table_shapes import with_shapes
from contigua._files.origin import remember
from contigua._files.tables.numbers import TextColumn
from contigua._files.tables.reading import is_table, read_table
from contigua._files.text import existing_file, known_encoding, read_bytes, unclear_part
from contigua._keys.matching import unused_name
from contigua._options.remedies import worded

PARQUET = (".parquet", ".geoparquet")
_LARGE_FILE = 30_000_000  # bytes
_UNREADABLE = (*gdal.GDAL_ERRORS, CRSError, OSError, ValueError, shapely.errors.ShapelyError)


def read_layer(
    path: str | Path,
    *,
    layer: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> gpd.GeoDataFrame:
    """Read a shapefile, GeoPackage, GeoJSON, GeoParquet or any other layer that GDAL reads.

    Unlike ``geopandas.read_file``, this refuses a truncated file or an unclear choice of layer,
    and copes with a missing .shx or .cpg. A table with coordinates or WKT is a layer too.

    Parameters
    ----------
    path : str or Path
        A local file, zip archive or folder.
    layer : str, optional
        The layer, if the file has several.
    encoding : str, optional
        The encoding of a shapefile's text, such as "cp1250".
    decimal : {None, ".", ","}
        The decimal mark, for columns that hold ambiguous text such as "1,234".

    Returns
    -------
    geopandas.GeoDataFrame
        The rows in their order, with their values as stored.

    Examples
    --------
    >>> import libpysal
    >>> len(contigua.read_layer(libpysal.examples.get_path("G_utm.shp")))
    159
    """
    require_choice("decimal", decimal, (None, ".", ","))
    path = user_path(path)
    if not path.is_dir():
        existing_file(path)
    if path.suffix.lower() in shapefile.PARTS[1:]:
        raise InputError(f"{path.name} is one part of a shapefile. Name the .shp file instead.")
    if is_table(path) and path.is_file():
        table = read_table(path, sheet=layer, encoding=encoding, decimal=decimal)
        if (shaped := with_shapes(table, path, any_axes=True)) is None:
            raise InputError(
                f"{path.name} holds no shapes: it has no longitude and latitude, x and y, or "
                "well-known text. Read it with read_table, and join it to a map."
            )
        return shaped
    try:
        with ExitStack() as stack, warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            frame = _read(stack, path, layer, encoding and known_encoding(encoding))
    except InputError:
        raise
    except PermissionError as error:
        raise InputError(f"Cannot read {error.filename}: {error.strerror}.") from None
    except _UNREADABLE as error:
        if rasters.is_raster(path):
            raise rasters.refusal(path.name) from None
        cause = str(error).split(";")[0].strip()
        raise InputError(
            f"Cannot read {path} as a map; it may be truncated, corrupt or of another kind "
            f"({cause}). Export it again as a shapefile, GeoPackage, GeoJSON or GeoParquet."
        ) from None
    for complaint in complaints:
        warn_caller(cast(Warning, complaint.message))
    if not isinstance(frame, gpd.GeoDataFrame) or frame.empty:
        raise InputError(
            f"{path.name} holds no shapes. Give a map, and join tables to it ({worded('join')})."
        )
    return frame if decimal is None else _settle_decimals(frame, decimal)


def _read(stack: ExitStack, path: Path, layer: str | None, encoding: str | None) -> pd.DataFrame:
    container = path
    if path.is_dir() and path.suffix.lower() != archives.GEODATABASE:
        path = archives.layer_in_folder(path, layer)
    elif path.suffix.lower() in (".zip", ".shz"):
        path = stack.enter_context(archives.unzipped(path, layer))
    if path != container and Path(layer or "").name == path.stem:
        layer = None  # It has named the file.
    if path.is_file():
        read_bytes(path, 1)  # GDAL would not say that a file is closed to this user.
    label = f"Reading {path.name}"
    if path.suffix.lower() in PARQUET:
        return wait_for(label, lambda: _read_parquet(path))
    large = path.is_dir() or path.stat().st_size > _LARGE_FILE
    if path.suffix.lower() == ".shp":
        read = partial(shapefile.read_shapefile, path, encoding)
        return gdal.call_gdal(label, lambda: _frame(read(), path, None), large)
    plain = stack.enter_context(gdal.plainly_named(path))
    chosen = _choose_layer(plain, layer, path)
    read = partial(gdal.read_features, plain, chosen)
    return gdal.call_gdal(label, lambda: _frame(read(), plain, chosen), large)


def _read_parquet(path: Path) -> gpd.GeoDataFrame:
    with path.open("rb") as file:
        frame = gpd.read_parquet(file, to_pandas_kwargs={"types_mapper": exact_type})
    return plain_where_whole(frame)


def _choose_layer(plain: Path, layer: str | None, path: Path) -> str:
    layers = pyogrio.list_layers(plain)
    if len(layers) == 0:
        raise ValueError("it has no layer")
    maps = [name for name, geometry in layers if geometry is not None] or list(layers[:, 0])
    if layer in maps:
        return str(layer)
    if len(maps) == 1 and layer in (None, path.stem):
        return maps[0]
    raise unclear_part(path.name, "layer", maps, layer)


def _frame(features: gdal.Features, path: Path, layer: str | None) -> pd.DataFrame:
    if features.wkb is None:
        return pd.DataFrame()
    extension, count = path.suffix.lower(), len(features.wkb)
    if extension == ".fgb" and count < (promised := pyogrio.read_info(path)["features"]):
        raise ValueError(f"it has {count:,} of its {promised:,} shapes")
    frame = geojson.read_values(path, count) if extension in geojson.GEOJSON else None
    if frame is None:
        features.columns.validate(full=True)
        frame = frame_of(features.columns).set_axis(pd.RangeIndex(count))
    if extension in (".gpkg", archives.GEODATABASE):
        _keep_key(frame, features)
    if extension == ".gpkg" and (domains := geopackage.domains_of(path, str(layer))):
        remember(frame, {"domains": domains})
    if "geometry" in frame:
        name = unused_name("geometry_text", list(frame.columns))
        warn(f"The layer has an ordinary column named 'geometry'; it is now {name!r}.")
        frame = frame.rename(columns={"geometry": name})
    shapes = gdal.parse_shapes(features.wkb, path, layer)
    shaped = gpd.GeoDataFrame(frame, geometry=shapes, crs=features.crs)
    shaped.attrs = frame.attrs
    return shaped


def _keep_key(frame: pd.DataFrame, features: gdal.Features) -> None:
    """A database keeps a key apart from its columns. Unless it only counts rows, index by it."""
    ids, name = features.ids, features.id_name
    counts_rows = name in ("fid", "OGC_FID") and (ids == np.arange(len(ids)) + 1).all()
    if not counts_rows and name not in frame:
        frame.index = pd.Index(ids, name=name)
        remember(frame, {"geopackage_key": name})


def _settle_decimals(frame: gpd.GeoDataFrame, decimal: str) -> gpd.GeoDataFrame:
    for name in frame.select_dtypes(["object", "string"]):
        column = TextColumn.of(frame[name])
        if column.doubtful() is not None:
            numbers, unreadable = column.read(decimal)
            frame[name] = frame[name] if unreadable.any() else numbers
    return frame
