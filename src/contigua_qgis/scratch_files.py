"""Mending the GeoPackages that pass between two versions of GDAL: QGIS's, and contigua's."""

import sqlite3
from contextlib import closing
from pathlib import Path

_NO_CRS = 99999  # GDAL's mark for that, since version 3.9


def mark_as_without_crs(path: Path) -> None:
    """An older GDAL writes "undefined geographic", which would be read as degrees."""
    with closing(sqlite3.connect(path)) as file, file:
        file.execute(
            "INSERT OR IGNORE INTO gpkg_spatial_ref_sys (srs_name, srs_id, organization, "
            "organization_coordsys_id, definition) VALUES ('Undefined SRS', ?, 'GDAL', ?, ?)",
            (_NO_CRS, _NO_CRS, 'LOCAL_CS["Undefined SRS",UNIT["unknown",0]]'),
        )
        file.execute("UPDATE gpkg_contents SET srs_id = ?", (_NO_CRS,))
        file.execute("UPDATE gpkg_geometry_columns SET srs_id = ?", (_NO_CRS,))


def mark_as_old_version(path: Path) -> None:
    """An older GDAL warns of version 1.4, though it differs in nothing that reading needs."""
    with closing(sqlite3.connect(path)) as file:
        file.execute("PRAGMA user_version = 10200")
