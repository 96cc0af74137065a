"""Finding a layer in a folder or a zip archive."""

import shutil
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from contigua._base.errors import InputError
from contigua._base.wording import listing
from contigua._files.layers import rasters
from contigua._files.scratch import file_in, scratch_folder
from contigua._files.text import unclear_part

GEODATABASE = ".gdb"
# Shapefiles are preferred, since what lies beside them is mostly their documentation.
_LAYERS = (
    (".shp",),
    (".gpkg", ".geojson", ".fgb", ".parquet", ".geoparquet", GEODATABASE),
    (".tab", ".mif", ".gml", ".kml", ".sqlite", ".topojson", ".geojsonl", ".json"),
)
_UNZIPPED_LIMIT = 8 * 2**30


def layer_in_folder(path: Path, layer: str | None) -> Path:
    names = [PurePosixPath(item.name) for item in sorted(path.iterdir())]
    if (chosen := _choose_member(path, names, layer)) is None:
        raise InputError(f"{path} is a folder with no layer in it. Name a file.")
    return path / chosen


@contextmanager
def unzipped(path: Path, layer: str | None) -> Iterator[Path]:
    """Unpack one layer of an archive, from whichever folder it is in."""
    with scratch_folder() as folder:
        try:
            with zipfile.ZipFile(path) as archive:
                unpacked = _unpack(archive, path, layer, folder)
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
            raise InputError(
                f"{path.name} is not a readable zip archive ({error}). Download it again."
            ) from None
        yield unpacked


def _unpack(archive: zipfile.ZipFile, path: Path, layer: str | None, folder: Path) -> Path:
    members = {
        PurePosixPath(item.filename.replace("\\", "/")): item
        for item in archive.infolist()
        if not item.is_dir()
    }
    databases = {name.parent for name in members if name.parent.suffix.lower() == GEODATABASE}
    if (chosen := _choose_member(path, [*members, *sorted(databases)], layer)) is None:
        for name in filter(rasters.has_raster_name, members):
            raise rasters.refusal(f"{name.name} in {path.name}")
        raise InputError(f"{path.name} holds no shapefile or other layer: {listing(members)}.")
    unpacked = file_in(folder, chosen.name)
    if chosen in databases:
        wanted, folder = [name for name in members if name.parent == chosen], unpacked
        folder.mkdir()
    else:
        stem = str(chosen.with_suffix("")).casefold()
        wanted = [name for name in members if str(name.parent / name.stem).casefold() == stem]
    if sum(members[name].file_size for name in wanted) > _UNZIPPED_LIMIT:
        raise InputError(f"{path.name} would unpack to over 8 GB. Unpack it yourself.")
    for name in wanted:
        with archive.open(members[name]) as packed, file_in(folder, name.name).open("wb") as file:
            shutil.copyfileobj(packed, file)
    return unpacked


def _choose_member(
    path: Path, names: Iterable[PurePosixPath], layer: str | None
) -> PurePosixPath | None:
    # macOS adds copies whose names begin with a full stop, in a folder of their own.
    visible = [n for n in names if not n.name.startswith(".") and "__MACOSX" not in n.parts]
    found = ([name for name in visible if name.suffix.lower() in kinds] for kinds in _LAYERS)
    layers = next(filter(None, found), [])
    if len(layers) <= 1:
        return layers[0] if layers else None
    named = [name for name in layers if layer in (name.stem, str(name.with_suffix("")))]
    if len(named) != 1:
        raise unclear_part(path.name, "layer", [name.with_suffix("") for name in layers], None)
    return named[0]
