"""Writing layers and tables."""

from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from contigua._base.background import wait_for
from contigua._base.errors import InputError
from contigua._base.notices import notify, silenced
from contigua._files.layers import geopackage
from contigua._files.layers.geojson import GEOJSON, write_geojson
from contigua._files.layers.reading import PARQUET
from contigua._files.origin import forget, origin_of
from contigua._files.scratch import file_in, scratch_folder
from contigua._files.tables.cells import as_plain_text
from contigua._files.writing import storable
from contigua._files.writing.destinations import require_format
from contigua._files.writing.drafts import drafting, replacing, write_bytes
from contigua._files.writing.gdal_output import DRIVERS, GdalLayer, mention_lost_domains
from contigua._keys.matching import unused_name

TABLE_FORMATS = (".csv", ".tsv")
LAYER_FORMATS = (*DRIVERS, *GEOJSON, *PARQUET, *TABLE_FORMATS)
_TRIAL_ROWS = 20


def _require_layer_format(path: Path, frame: pd.DataFrame) -> str:
    if isinstance(frame, gpd.GeoDataFrame):
        return require_format(path, LAYER_FORMATS, "a layer")
    return require_format(path, TABLE_FORMATS, "data without shapes")


def require_writable(frame: pd.DataFrame, path: Path) -> None:
    """Refuse, before any work, a layer that this file could not take."""
    extension = _require_layer_format(path, frame)
    if extension == ".gpkg":
        geopackage.can_take_a_layer(path)
    with silenced(), scratch_folder() as folder:
        if extension == ".shp":
            storable.for_shapefile(frame.geometry.to_numpy())
        trial = file_in(folder, path.name)
        try:
            write_layer(frame.head(_TRIAL_ROWS), {"region": 0}, trial)
        except InputError as error:
            raise InputError(str(error).replace(str(trial), str(path))) from None


def write_layer(frame: pd.DataFrame, added: dict[str, Any], path: Path) -> None:
    """Write the rows as they are, with more columns that replace none of the user's."""
    extension, origin = _require_layer_format(path, frame), origin_of(frame)
    frame = _with_key_as_column(frame)
    forget(frame)
    for name, values in added.items():
        # GDAL takes Region and region for one name.
        clashes = extension in (*DRIVERS, *GEOJSON) or name in frame
        free = unused_name(name, list(frame.columns)) if clashes else name
        if free != name:
            notify(f"The data have a column {name!r} already, so the new one is {free!r}.")
        frame[free] = values
    try:
        if extension in DRIVERS:
            _write_with_gdal(GdalLayer.of(frame, origin, path))
            return
        mention_lost_domains(origin)
        if extension in TABLE_FORMATS:
            if (name := origin.get("wkt", "")) in frame.select_dtypes("geometry"):
                texts = frame[name].to_wkt(rounding_precision=-1)
                frame = pd.DataFrame(frame).assign(**{name: texts})
            table = pd.DataFrame(frame.select_dtypes(exclude="geometry"))
            write_table(_converted(table, storable.for_table), path)
            return
        with replacing(path) as draft:
            if extension in GEOJSON:
                write = partial(write_geojson, frame, origin, draft, path.stem)
            else:
                write = partial(_write_parquet, _converted(frame, storable.for_parquet), draft)
            wait_for(f"Writing {path.name}", write)
    except UnicodeEncodeError as error:
        raise InputError(
            f"Cannot write {path}: the text {error.object[:40]!r} is not valid Unicode. Correct it."
        ) from None


def _with_key_as_column(frame: pd.DataFrame) -> pd.DataFrame:
    """A named or labelled index is the user's key; a count of rows is not."""
    index, frame = frame.index, frame.reset_index(drop=True).rename(columns=str)
    if any(index.names) or not index.equals(pd.RangeIndex(len(frame))):
        for level, name in reversed(list(enumerate(index.names))):
            keys = pd.Series(index.get_level_values(level))
            name = str(name or ("index" if index.nlevels == 1 else f"level_{level}"))
            if name not in frame:
                frame.insert(0, name, keys)
            elif not frame[name].equals(keys):
                frame.insert(0, unused_name(name, list(frame.columns)), keys)
    return frame


def _converted(frame: pd.DataFrame, convert: Any) -> pd.DataFrame:
    for name in frame.columns:
        frame[name] = convert(frame[name])
    return frame


def _write_parquet(frame: gpd.GeoDataFrame, draft: Path) -> None:
    with draft.open("wb") as file:
        frame.to_parquet(file)


def _write_with_gdal(layer: GdalLayer) -> None:
    path = layer.path
    if path.suffix.lower() == ".gpkg" and geopackage.can_take_a_layer(path):
        with drafting(path) as draft:
            geopackage.add_layer(path, draft, partial(layer.write, draft))
    else:
        with replacing(path) as draft:
            layer.write(draft, geopackage.layer_name(path))


def write_table(table: pd.DataFrame, path: Path) -> None:
    separator = "\t" if require_format(path, TABLE_FORMATS, "a table") == ".tsv" else ","
    write_bytes(path, table_bytes(table, separator))


def table_bytes(table: pd.DataFrame, separator: str) -> bytes:
    """Delimited text that a spreadsheet opens as it was meant."""
    table = table.copy()
    for name in table.select_dtypes(exclude=["number", "bool", "datetime", "datetimetz"]):
        table[name] = pd.Series([as_plain_text(cell) for cell in table[name]], table.index, object)
    table = table.rename(columns=as_plain_text)
    text = table.to_csv(index=False, sep=separator, lineterminator="\r\n")
    # Excel takes UTF-8 for a code page unless it is marked.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
