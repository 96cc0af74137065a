"""GeoJSON's values, through `json`: GDAL would take some text for dates, times and arrays."""

import datetime
import json
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from contigua._base.notices import notify, warn
from contigua._files.origin import Origin, remember
from contigua._files.writing.storable import json_cells, same_place
from contigua._keys.matching import unused_name
from contigua._options.remedies import worded

GEOJSON = (".geojson", ".json")
_EXACT_IN_FLOAT = 2**53


def read_values(path: Path, count: int) -> pd.DataFrame | None:
    """The properties and ids; None unless the file is a plain collection of `count` features."""

    def without_shape(item: dict[str, Any]) -> dict[str, Any]:
        if item.get("type") == "Feature" and "properties" in item:
            item.pop("geometry", None)  # GDAL has read it, and it would fill the memory.
        return item

    try:
        features = json.loads(path.read_bytes(), object_hook=without_shape)["features"]
        rows = [feature["properties"] or {} for feature in features]
        frame = typed_columns(rows)
    except (ValueError, KeyError, TypeError, AttributeError):
        return None
    if len(rows) != count:
        return None
    ids = [feature.get("id") for feature in features]
    if "id" in frame and ids == [row.get("id") for row in rows]:
        remember(frame, {"geojson_id": "id", "id_is_property": True})
    elif any(id is not None for id in ids):
        key = _typed(ids).rename(unused_name("id", list(frame)))
        if key.dtype == np.int64 and key.is_unique:
            frame.index = pd.Index(key)
        else:
            frame.insert(0, key.name, key)
        remember(frame, {"geojson_id": str(key.name)})
    return frame


def typed_columns(rows: list[dict[str, Any]]) -> pd.DataFrame:
    names = dict.fromkeys(name for row in rows for name in row)
    columns = {name: _typed([row.get(name) for row in rows]) for name in names}
    return pd.DataFrame(columns, range(len(rows)))


def _typed(cells: list[Any]) -> pd.Series:
    kinds, gaps = set(map(type, cells)) - {type(None)}, None in cells
    widest = max((abs(cell) for cell in cells if type(cell) is int), default=0)
    if kinds == {bool}:
        return pd.Series(cells, dtype="boolean" if gaps else bool)
    if kinds == {int} and widest < 2**63:
        return pd.Series(cells, dtype="Int64" if gaps else np.int64)
    if kinds in ({float}, {float, int}) and widest <= _EXACT_IN_FLOAT:
        return pd.Series(cells, dtype=float)
    if kinds != {str}:
        return pd.Series(cells, dtype=object)
    for kind in (datetime.date, datetime.datetime):
        if (times := _exactly_as(kind, cells)) is not None:
            return pd.Series(times)
    return pd.Series(cells)


def _exactly_as(kind: type[datetime.date], cells: list[str | None]) -> list[Any] | None:
    """The texts as dates, if each would be written back letter for letter."""
    try:
        times = [None if cell is None else kind.fromisoformat(cell) for cell in cells]
    except ValueError:
        return None
    return times if [time and time.isoformat() for time in times] == cells else None


def write_geojson(frame: gpd.GeoDataFrame, origin: Origin, draft: Path, name: str) -> None:
    shapes, crs_member = _located(frame.geometry)
    if shapely.has_m(shapes).any():
        warn("GeoJSON has no measures (M values), so the shapes lose theirs.")
    properties = frame.columns.drop(frame.geometry.name)
    columns = {column: json_cells(frame[column]) for column in properties}
    key = origin.get("geojson_id")
    ids = columns.get(key) if origin.get("id_is_property") else columns.pop(key, None)
    head = _text({"type": "FeatureCollection", "name": name, **crs_member})
    with draft.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
        file.write(f'{head[:-1]}, "features": [')
        for row, shape in enumerate(shapes):
            feature: dict[str, Any] = {"type": "Feature"}
            if ids is not None and ids[row] is not None:
                feature["id"] = ids[row]
            feature["properties"] = {column: cells[row] for column, cells in columns.items()}
            drawn = "null" if shape is None else shapely.to_geojson(shape)
            file.write(f'{"," if row else ""}\n{_text(feature)[:-1]}, "geometry": {drawn}}}')
        file.write("\n]}\n")


def _text(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _located(geometry: gpd.GeoSeries) -> tuple[np.ndarray, dict[str, Any]]:
    """The shapes, and the member that names their CRS. Without one, readers assume WGS 84."""
    crs = geometry.crs
    if crs is None or not (crs.is_projected or crs.is_geographic):
        if (np.abs(geometry.total_bounds) > (360, 90, 360, 90)).any():
            warn(
                "The layer's place on the globe is unknown, and other programs will take the "
                f"GeoJSON's coordinates for degrees. Set a CRS ({worded('crs')}), or write a "
                "GeoPackage."
            )
        return geometry.to_numpy(), {}
    code = crs.to_epsg()
    if code is None or not same_place(geometry, f"EPSG:{code}"):
        notify(
            "GeoJSON cannot name a CRS that has no EPSG code, so the shapes were reprojected to "
            "WGS 84."
        )
        geometry, code = geometry.to_crs(4326), 4326
    name = "OGC:1.3:CRS84" if code == 4326 else f"EPSG::{code}"
    member = {"crs": {"type": "name", "properties": {"name": f"urn:ogc:def:crs:{name}"}}}
    return geometry.to_numpy(), member
