"""Reading a map from any of the usual formats."""

import warnings
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj.exceptions import CRSError

from contigua._base.errors import InputError, require_choice
from contigua._base.notices import warn
from contigua._base.progress import T, wait_for
from contigua._base.wording import listing, suggestion
from contigua._files import shapefile
from contigua._files.numbers import TextColumn
from contigua._files.text import existing_file, known_encoding

PARQUET = (".parquet", ".geoparquet")
_ZIPPED = (".gpkg", ".geojson", ".fgb", *PARQUET)
# The name of a format's own key, where it is fixed, and the number of its first row.
_FEATURE_IDS = {".gpkg": (None, 1), ".geojson": ("id", 0), ".json": ("id", 0)}
_LARGE_FILE = 30_000_000  # bytes
_UNREADABLE = (
    DataSourceError,
    DataLayerError,
    CRSError,
    OSError,
    ValueError,
    pyarrow.ArrowException,
    shapely.errors.ShapelyError,
)
# Whole numbers and flags with gaps would otherwise come out as floats, and be saved so.
_NULLABLE = {
    pyarrow.bool_(): pd.BooleanDtype(),
    pyarrow.int16(): pd.Int16Dtype(),
    pyarrow.int32(): pd.Int32Dtype(),
    pyarrow.int64(): pd.Int64Dtype(),
}


def read_layer(
    path: str | Path,
    *,
    layer: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> gpd.GeoDataFrame:
    """Read a shapefile (zipped or not), GeoPackage, GeoJSON, GeoParquet or FlatGeobuf.

    Unlike ``geopandas.read_file``, this refuses a truncated file or an unclear choice of layer,
    and copes with a missing .shx or .cpg.

    Parameters
    ----------
    path : str or Path
        A local file.
    layer : str, optional
        The layer, if the file has several.
    encoding : str, optional
        The encoding of a shapefile's text, such as "cp1250".
    decimal : {None, ".", ","}
        The decimal mark, for columns that hold ambiguous text such as "1,234".

    Returns
    -------
    geopandas.GeoDataFrame

    Examples
    --------
    >>> import libpysal
    >>> len(contigua.read_layer(libpysal.examples.get_path("G_utm.shp")))
    159
    """
    require_choice("decimal", decimal, (None, ".", ","))
    path = existing_file(path)
    if path.suffix.lower() in shapefile.PARTS[1:]:
        raise InputError(f"{path.name} is one part of a shapefile. Name the .shp file instead.")
    try:
        with ExitStack() as stack, warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            frame = _read(stack, path, layer, encoding and known_encoding(encoding))
    except InputError:
        raise
    except _UNREADABLE as error:
        cause = str(error).split(";")[0].strip()
        raise InputError(
            f"Cannot read {path} as a map; it may be truncated, corrupt or of another kind "
            f"({cause}). Export it again as a shapefile, GeoPackage, GeoJSON or GeoParquet."
        ) from None
    for complaint in complaints:
        warnings.warn(complaint.message, stacklevel=2)
    if not isinstance(frame, gpd.GeoDataFrame) or frame.empty:
        raise InputError(
            f"{path.name} holds no shapes. Give a map, and join tables to it (--join)."
        )
    return frame if decimal is None else _settle_decimals(frame, decimal)


def _read(stack: ExitStack, path: Path, layer: str | None, encoding: str | None) -> pd.DataFrame:
    if path.suffix.lower() == ".zip":
        path = stack.enter_context(shapefile.unzipped(path, layer, _ZIPPED))
        layer = layer if path.suffix.lower() == ".gpkg" and layer != path.stem else None
    label, large = f"Reading {path.name}", path.stat().st_size > _LARGE_FILE
    if path.suffix.lower() in PARQUET:
        return wait_for(label, lambda: gpd.read_parquet(path))
    if path.suffix.lower() != ".shp":
        chosen = _choose_layer(path, layer)
        return call_gdal(label, lambda: _read_with_gdal(path, chosen, None), large)
    whole = stack.enter_context(shapefile.whole_shapefile(path))
    try:
        assumed = encoding or shapefile.unstated_encoding(whole)
        return call_gdal(label, lambda: _read_with_gdal(whole, None, assumed), large)
    except UnicodeError:  # the .cpg is wrong
        assumed = shapefile.unstated_encoding(whole, distrust=True)
        if encoding is not None:
            raise InputError(f"The text of {path.name} is not {encoding}. Try {assumed}.") from None
        return _read_with_gdal(whole, None, "cp1252" if assumed == "utf-8" else assumed)


def call_gdal(label: str, work: Callable[[], T], large: bool) -> T:
    """Off the main thread Ctrl-C works, but GDAL prints its warnings itself; so only if large."""
    return wait_for(label, work) if large else work()


def _choose_layer(path: Path, layer: str | None) -> str:
    layers = pyogrio.list_layers(path)
    maps = [name for name, geometry in layers if geometry is not None] or list(layers[:, 0])
    if layer in maps or (layer is None and len(maps) == 1):
        return layer or maps[0]
    if layer is None:
        raise InputError(
            f"{path.name} has several layers: {listing(maps, 30)}. Choose one (--layer)."
        )
    raise InputError(
        f"{path.name} has no layer {layer!r}.{suggestion(layer, maps)} "
        f"Its layers are: {listing(maps, 30)}."
    )


def _read_with_gdal(path: Path, layer: str | None, encoding: str | None) -> pd.DataFrame:
    meta, table = pyogrio.read_arrow(path, layer=layer, encoding=encoding, return_fids=True)
    try:
        table.validate(full=True)
    except pyarrow.ArrowInvalid as error:
        raise UnicodeError(str(error)) from None
    if meta["geometry_type"] is None:
        return pd.DataFrame()
    if path.suffix.lower() == ".fgb":
        promised = pyogrio.read_info(path, layer=layer)["features"]
        if table.num_rows < promised:
            raise ValueError(f"it has {table.num_rows:,} of its {promised:,} shapes")
    shapes = meta["geometry_name"] or "wkb_geometry"
    # In parts, since shapely keeps the interpreter's lock here, and with it Ctrl-C.
    parts = np.array_split(table[shapes].to_numpy(), 1 + table.num_rows // 50_000)
    geometry = np.concatenate([shapely.from_wkb(part, on_invalid="fix") for part in parts])
    ids, id_name = table.column(0).to_numpy(), table.column_names[0]
    frame = table.remove_column(0).drop_columns(shapes).to_pandas(types_mapper=_NULLABLE.get)
    for name, column in frame.items():
        if column.dtype in _NULLABLE.values() and not column.hasnans:
            frame[name] = column.to_numpy(column.dtype.numpy_dtype)
    # GeoPackage and GeoJSON keep a key apart from the columns. Unless it only counts rows, keep it.
    if path.suffix.lower() in _FEATURE_IDS:
        key, first = _FEATURE_IDS[path.suffix.lower()]
        counts_rows = id_name in ("fid", "OGC_FID") and (ids == np.arange(len(ids)) + first).all()
        if not counts_rows and (key or id_name) not in frame:
            frame.index = pd.Index(ids, name=key or id_name)
    if "geometry" in frame:
        warn("The layer has an ordinary column named 'geometry'; it is now 'geometry_text'.")
        frame = frame.rename(columns={"geometry": "geometry_text"})
    return gpd.GeoDataFrame(frame, geometry=geometry, crs=meta["crs"])


def _settle_decimals(frame: gpd.GeoDataFrame, decimal: str) -> gpd.GeoDataFrame:
    for name in frame.select_dtypes(["object", "string"]):
        column = TextColumn.of(frame[name])
        if column.doubtful() is not None:
            numbers, unreadable = column.read(decimal)
            frame[name] = frame[name] if unreadable.any() else numbers
    return frame
