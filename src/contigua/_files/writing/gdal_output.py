"""Writing GeoPackages, shapefiles and FlatGeobuf, and reading them back to see what they hold.

GDAL rounds, cuts and drops values, and can even stop short on a full disk, without an error.
"""

import shutil
import sqlite3
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow
import pyogrio
import shapely

from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.wording import counted
from contigua._files.column_types import cells_of, frame_of
from contigua._files.layers import geopackage
from contigua._files.layers.domains import write_domains
from contigua._files.layers.gdal import GDAL_ERRORS, Features, call_gdal, is_plain, read_features
from contigua._files.layers.shapefile import require_whole_files
from contigua._files.origin import Origin
from contigua._files.scratch import scratch_folder
from contigua._files.writing import storable
from contigua._keys.matching import unused_name

DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".fgb": "FlatGeobuf"}
_LARGE_LAYER = 30_000  # rows
_SLIGHT = 1e-9  # Rounding by less than this share of a number is only worth a notice.
_MISTAKEN_FOR_IDS = "OGC_FID"


@dataclass(frozen=True)
class GdalLayer:
    """A frame in the form that one of GDAL's formats takes."""

    path: Path  # where it is bound for
    columns: pyarrow.Table
    given_names: dict[str, str]  # by stored name
    geometry: gpd.GeoSeries
    key: str | None  # the column that becomes a GeoPackage's primary key
    domains: dict[str, Any]

    @classmethod
    def of(cls, frame: gpd.GeoDataFrame, origin: Origin, path: Path) -> "GdalLayer":
        extension, geometry = path.suffix.lower(), frame.geometry
        shapefile, given = extension == ".shp", list(frame.columns.drop(geometry.name))
        names = storable.storable_names(given, shapefile)
        fields = {names[name]: storable.for_gdal(frame[name], extension) for name in given}
        schema = pyarrow.schema(
            pyarrow.field(name, values.type, metadata=metadata)
            for name, (values, metadata) in fields.items()
        )
        columns = pyarrow.table([values for values, _ in fields.values()], schema=schema)
        if shapefile:
            geometry = gpd.GeoSeries(storable.for_shapefile(geometry.to_numpy()), crs=geometry.crs)
        key = origin.get("geopackage_key") if extension == ".gpkg" else None
        key = names[key] if key in names and _can_be_key(frame[key]) else None
        domains = origin.get("domains", {})
        if extension != ".gpkg":
            mention_lost_domains(origin)
        return cls(path, columns, {new: old for old, new in names.items()}, geometry, key, domains)

    def write(self, draft: Path, layer: str) -> None:
        if is_plain(draft):
            self._write_and_check(draft.absolute(), layer)
            return
        with scratch_folder() as folder:
            self._write_and_check(Path(folder, draft.name), layer)
            for part in folder.iterdir():
                shutil.copyfile(part, draft.with_name(part.name))

    def _write_and_check(self, draft: Path, layer: str) -> None:
        def work() -> Features:
            self._write(draft, layer)
            if draft.suffix == ".shp":
                require_whole_files(draft)
            return read_features(draft, layer if draft.suffix == ".gpkg" else None)

        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # What matters in them is found on reading back.
                large = len(self.geometry) > _LARGE_LAYER
                stored = call_gdal(f"Writing {self.path.name}", work, large)
            if not self._is_whole(stored) or (
                draft.suffix == ".gpkg" and not geopackage.has_spatial_index(draft)
            ):
                raise InputError("the file was cut short")
            if draft.suffix == ".gpkg":
                with geopackage.connect(draft) as database, database:
                    database.execute("BEGIN")
                    write_domains(database, layer, self.domains)
        except (*GDAL_ERRORS, InputError, sqlite3.Error) as error:
            raise InputError(
                f"Cannot write {self.path} ({error}). See that the disk has room, or try "
                "GeoParquet (.parquet)."
            ) from None
        self._compare_values(stored)
        self._compare_shapes(stored.wkb, stored.crs)

    def _write(self, draft: Path, layer: str) -> None:
        names, shapes = self.columns.column_names, self.geometry.to_numpy()
        shape_name = unused_name("geom", names)
        wkb = pyarrow.array(shapely.to_wkb(shapes, flavor="iso"), pyarrow.binary())
        table = self.columns.append_column(shape_name, wkb)
        layer_options = {
            ".gpkg": {"FID": self.key or unused_name("fid", names), "GEOMETRY_NAME": shape_name},
            ".fgb": {"SPATIAL_INDEX": "NO"},  # Building one would reorder the rows.
        }
        options: dict[str, Any] = {
            "layer": layer if draft.suffix != ".shp" else None,
            "driver": DRIVERS[draft.suffix],
            "geometry_name": shape_name,
            "geometry_type": _geometry_type(shapes, draft.suffix),
            "crs": _crs_text(self.geometry),
            "layer_options": layer_options.get(draft.suffix),
        }
        if _MISTAKEN_FOR_IDS in names and draft.suffix != ".gpkg":
            # GDAL takes an Arrow column of exactly this name for the feature ids. So make the
            # field first, and fill it under its name in lower case.
            pyogrio.write_arrow(table.slice(0, 0), draft, **options)
            table = table.rename_columns({_MISTAKEN_FOR_IDS: _MISTAKEN_FOR_IDS.lower()})
            options["append"] = True
        pyogrio.write_arrow(table, draft, **options)

    def _is_whole(self, stored: Features) -> bool:
        if stored.wkb is None or len(stored.wkb) != len(self.geometry):
            return False
        drawn = shapely.get_num_coordinates(self.geometry.to_numpy()) > 0
        fields = self.columns.num_columns - (self.key is not None)
        return stored.columns.num_columns == fields and pd.notna(stored.wkb[drawn]).all()

    def _compare_values(self, stored: Features) -> None:
        sent = self.columns.drop_columns(self.key or [])
        for at, name in enumerate(sent.column_names):
            if sent.column(at).equals(stored.columns.column(at)):
                continue
            before, after = (frame_of(t.select([at])).iloc[:, 0] for t in (sent, stored.columns))
            _report_changes(before, after, self.given_names[name], self.path.name)

    def _compare_shapes(self, wkb: np.ndarray | None, crs: str | None) -> None:
        shapes = self.geometry.to_numpy()
        for has, what in ((shapely.has_z, "heights (Z)"), (shapely.has_m, "measures (M)")):
            if has(shapes).any() and (has(shapes) != has(shapely.from_wkb(wkb))).any():
                warn(f"{self.path.name} could not keep the {what} of the shapes as they were.")
        if self.geometry.crs is not None and not (crs and storable.same_place(self.geometry, crs)):
            warn(f"{self.path.name} cannot describe this CRS exactly. GeoParquet (.parquet) can.")


def mention_lost_domains(origin: Origin) -> None:
    for column, *_, domain in origin.get("domains", {}).get("columns", ()):
        if domain is not None:
            notify(f"The column {column!r} keeps its values, but only a GeoPackage its domain.")


def _can_be_key(column: pd.Series) -> bool:
    """A GeoPackage keeps its rows in the order of their keys, and -1 means none."""
    rising = column.is_unique and column.is_monotonic_increasing
    return column.dtype.kind == "i" and rising and not (column == -1).any()


def _geometry_type(shapes: np.ndarray, extension: str) -> str:
    ids, first = np.unique(shapely.get_type_id(shapes), return_index=True)
    kinds = {shapes[at].geom_type for at in first[ids >= 0]}
    if extension == ".shp" and len(kinds) > 1:
        kinds = {max(kinds, key=len)}  # Its multi-part types take single parts too.
    if len(kinds) != 1:
        return "Unknown"
    kind, raised, measured = kinds.pop(), shapely.has_z(shapes).any(), shapely.has_m(shapes).any()
    if measured and kind != "GeometryCollection":
        return (
            f"Measured 3D {kind}" if raised else "PointM" if kind == "Point" else f"Measured {kind}"
        )
    return f"{kind} Z" if raised else kind


def _crs_text(geometry: gpd.GeoSeries) -> str | None:
    """An EPSG code that is merely close would move the shapes."""
    if geometry.crs is None:
        return None
    code = geometry.crs.to_epsg()
    exact = code is not None and storable.same_place(geometry, f"EPSG:{code}")
    return f"EPSG:{code}" if exact else geometry.crs.to_wkt()


def _report_changes(before: pd.Series, after: pd.Series, column: str, file: str) -> None:
    old, new = cells_of(before), cells_of(after)
    changed = np.flatnonzero(old != new)
    if len(changed) == 0:
        return
    if before.dtype.kind == "f" and after.dtype.kind in "if":
        found, meant = (one.to_numpy(float, na_value=np.nan)[changed] for one in (after, before))
        if len(changed := changed[~np.isclose(found, meant, _SLIGHT, 0.0)]) == 0:
            notify(f"{file} rounds the column {column!r} to 15 decimals.")
            return
    was, became = (_quoted(cells[changed[0]]) for cells in (old, new))
    warn(
        f"{file} cannot hold {counted(len(changed), 'value')} of the column {column!r} exactly: "
        f"{was} became {became}. GeoParquet (.parquet) can."
    )


def _quoted(cell: Any) -> str:
    if isinstance(cell, str):
        return repr(cell) if len(cell) <= 40 else f"a text of {len(cell):,} characters"
    return "null" if cell is None else str(cell)
