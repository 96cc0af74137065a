"""Making a layer of a table that holds coordinates or well-known text."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj.exceptions import CRSError

from contigua._base.errors import InputError
from contigua._base.notices import notify
from contigua._base.wording import counted, listing
from contigua._files.origin import remember
from contigua._files.tables.numbers import TextColumn
from contigua._keys.matching import folded, unused_name
from contigua._options.remedies import worded

_WKT = re.compile(
    r"(SRID=(\d+);)?\s*((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)"
    r"\s*(Z|M|ZM)?\s*(\(|EMPTY)",
    re.IGNORECASE,
)
_LONGITUDE = re.compile(r"(decimal|intpt)?(longitude|lon|long|lng)([ _]?\(?(dd|deg|degrees)\)?)?")
_LATITUDE = re.compile(r"(decimal|intpt)?(latitude|lat)([ _]?\(?(dd|deg|degrees)\)?)?")
_EASTING, _NORTHING = (
    re.compile(rf"(point_)?{axis}(_?coord)?|{word}")
    for axis, word in (("x", "easting"), ("y", "northing"))
)


def with_shapes(table: pd.DataFrame, path: Path, any_axes: bool) -> gpd.GeoDataFrame | None:
    """None if the table has no shapes. `any_axes` takes x and y too, whatever their range."""
    written = [name for name, column in table.items() if _holds_wkt(column)]
    if written:
        # Where there are several, such as a centre and an outline, the largest shapes are meant.
        found = {name: _parsed(table[name], path) for name in written}
        name = max(found, key=lambda name: shapely.get_dimensions(found[name].to_numpy()).max())
        notify(f"Took the shapes from the column {name!r}.")
        return _layer(table, found[name], path, [name])
    for axes in ((_LONGITUDE, _LATITUDE), (_EASTING, _NORTHING))[: 1 + any_axes]:
        names = [next((c for c in table if axis.fullmatch(folded(c))), None) for axis in axes]
        if None in names:
            continue
        x, y = (_coordinates(table[name], path) for name in names)
        beyond = (np.abs(x) > 360) | (np.abs(y) > 90)
        # A few rows with the two swapped stay points, so that a run can name and exclude them.
        swapped = (np.abs(x) <= 90) & (np.abs(y) <= 180) & (beyond.mean() <= 0.1)
        in_degrees = axes[0] is _LONGITUDE and not (beyond & ~swapped).any()
        if not in_degrees and not (any_axes and (axes[0] is _EASTING or beyond.mean() > 0.9)):
            raise InputError(
                f"{names[0]!r} and {names[1]!r} in {path.name} are no longitude and latitude in "
                f"{counted(beyond.sum(), 'row')} ({listing(table.index[beyond])}). Correct them, "
                "or swap the names."
                + f" If they are projected, give their CRS ({worded('crs')})."
                * (not any_axes)
            )
        points = np.where(np.isnan(x + y), None, shapely.points(x, y))
        notify(
            f"Made points from the columns {names[0]!r} and {names[1]!r}"
            + (", in degrees." if in_degrees else ".")
        )
        return _layer(table, gpd.GeoSeries(points, crs=4326 if in_degrees else None), path, names)
    return None


def _holds_wkt(column: pd.Series) -> bool:
    return column.dtype.kind == "O" and any(_WKT.match(str(c)) for c in column.dropna().head(1))


def _parsed(column: pd.Series, path: Path) -> gpd.GeoSeries:
    first = _WKT.match(column.dropna().iloc[0])
    texts = column.str.removeprefix((first and first[1]) or "").to_numpy(object, na_value=None)
    shapes = shapely.from_wkt(texts, on_invalid="fix")
    if len(bad := column.index[shapely.is_missing(shapes) & column.notna()]):
        raise InputError(
            f"The column {column.name!r} of {path.name} is not well-known text in "
            f"{counted(len(bad), 'row')} ({listing(bad)}). A spreadsheet cuts long cells short: "
            "export it again."
        )
    try:
        return gpd.GeoSeries(shapes, crs=(first and first[2] and int(first[2])) or None)
    except CRSError:
        return gpd.GeoSeries(shapes)


def _coordinates(column: pd.Series, path: Path) -> np.ndarray:
    if column.dtype.kind in "iuf":
        return column.to_numpy(float, na_value=np.nan)
    text = TextColumn.of(column)
    numbers, unreadable = text.read("," if text.proves(",") else ".")
    if unreadable.any():
        raise InputError(
            f"The column {column.name!r} of {path.name} holds {column[unreadable].iloc[0]!r}, in "
            f"row {column.index[unreadable][0]}. Give coordinates as plain decimal numbers."
        )
    return numbers


def _layer(
    table: pd.DataFrame, shapes: gpd.GeoSeries, path: Path, sources: list[Any]
) -> gpd.GeoDataFrame:
    if (sidecar := path.with_suffix(".prj")).is_file():
        with suppress(CRSError):
            shapes = shapes.set_crs(sidecar.read_text("utf-8-sig", "replace"), allow_override=True)
    replaced = sources == ["geometry"]
    name = "geometry" if replaced else unused_name("geometry", list(table.columns))
    layer = gpd.GeoDataFrame(table.assign(**{name: shapes.set_axis(table.index)}), geometry=name)
    layer.attrs = table.attrs
    remember(layer, {"wkt": name} if replaced else {"coordinates": sources})
    return layer
