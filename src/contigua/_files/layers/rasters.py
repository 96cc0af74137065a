"""Recognizing a raster, which has no shapes to group."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path, PurePath

from contigua._base.errors import InputError

_EXTENSIONS = (
    *(".tif", ".tiff", ".img", ".asc", ".grd", ".nc", ".jp2", ".hgt", ".dem", ".bil", ".adf"),
    *(".rst", ".sdat", ".flt", ".ecw", ".grib", ".grib2", ".hdf", ".png", ".jpg"),
)
_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def has_raster_name(path: PurePath) -> bool:
    return path.suffix.lower() in _EXTENSIONS


def is_raster(path: Path) -> bool:
    """Ask only of a file in which no layer was found: some formats hold either."""
    with suppress(OSError, sqlite3.Error):
        with path.open("rb") as file:
            if has_raster_name(path) or file.read(4) in _TIFF_MARKS:
                return True
        address = f"{path.absolute().as_uri()}?immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as geopackage:
            kinds = {kind for (kind,) in geopackage.execute("SELECT data_type FROM gpkg_contents")}
        return bool(kinds) and kinds <= {"tiles", "2d-gridded-coverage"}
    return False


def refusal(name: str) -> InputError:
    return InputError(
        f"{name} is a raster, and contigua groups shapes. Turn its cells into squares or points "
        "first: see 'Rasters' in the guide."
    )
