"""The several files of a shapefile: finding them, checking that they are whole, and their text."""

import shutil
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

import pyogrio

from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._base.wording import listing
from contigua._files.text import guess_encoding

PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj")
_UNZIPPED_LIMIT = 8 * 2**30
_UNSTATED_CODE_PAGES = (0, 0x57)  # none, and "whatever the writer's Windows used"


def parts_of(path: Path) -> dict[str, Path]:
    """The files that exist beside a .shp, by their extension in lower case."""
    beside = sorted(path.parent.iterdir()) if path.parent.is_dir() else []
    beside.sort(key=lambda part: part.stem == path.stem)  # the exact spelling wins
    return {
        part.suffix.lower(): part
        for part in beside
        if part.stem.casefold() == path.stem.casefold() and part.suffix.lower() in PARTS
    }


@contextmanager
def whole_shapefile(path: Path) -> Iterator[Path]:
    """Yield a .shp that GDAL can open: the file itself, or a tidied copy."""
    parts = parts_of(path) | {".shp": path}
    _check_lengths(parts)
    if ".dbf" not in parts:
        warn(f"{path.name} has no .dbf file beside it, so it has no columns.")
    if ".shx" in parts and all(part == path.with_suffix(ext) for ext, part in parts.items()):
        yield path
        return
    # GDAL would write a missing index beside the input, so give it a copy.
    with TemporaryDirectory() as folder:
        for extension, part in parts.items():
            shutil.copyfile(part, Path(folder, path.stem + extension))
        if ".shx" not in parts:
            notify(f"{path.name} has no .shx file; the index was rebuilt for this run.")
        before = pyogrio.get_gdal_config_option("SHAPE_RESTORE_SHX")
        pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": ".shx" not in parts})
        try:
            yield Path(folder, path.stem + ".shp")
        finally:
            pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": before})


def _head(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        return file.read(size).ljust(size, b"\xff")


def _check_lengths(parts: dict[str, Path]) -> None:
    """GDAL reads a cut-off file as far as it goes, so compare each with its header."""
    records: dict[str, int] = {}
    for extension in (".shp", ".shx", ".dbf"):
        if extension not in parts:
            continue
        head = _head(parts[extension], 28)
        if extension == ".dbf":
            records[extension], header, width = struct.unpack("<IHH", head[4:12])
            promised = header + records[extension] * width
        else:
            promised = 2 * struct.unpack(">I", head[24:])[0]
            records[extension] = (promised - 100) // 8
        if (size := parts[extension].stat().st_size) < promised:
            raise InputError(
                f"{parts[extension].name} is truncated or corrupt: it has {size:,} bytes, fewer "
                "than its header states. Copy or download it again."
            )
    if ".shx" in records and records.get(".dbf", records[".shx"]) != records[".shx"]:
        raise InputError(
            f"{parts['.shp'].name} has {records['.shx']:,} shapes, but its .dbf has "
            f"{records['.dbf']:,} rows. Get the files that belong together."
        )


def unstated_encoding(path: Path, *, distrust: bool = False) -> str | None:
    """Guess the encoding of the .dbf, unless it or a .cpg states one."""
    parts = parts_of(path)
    if ".dbf" not in parts:
        return None
    head = _head(parts[".dbf"], 32)
    if not distrust and (".cpg" in parts or head[29] not in _UNSTATED_CODE_PAGES):
        return None
    data = parts[".dbf"].read_bytes()
    header = struct.unpack("<H", head[8:10])[0]
    names = b" ".join(data[at : at + 11].split(b"\0")[0] for at in range(32, header - 31, 32))
    text = names + b" " + data[header:]
    return "utf-8" if text.isascii() else guess_encoding(text, parts[".dbf"].name)


@contextmanager
def unzipped(path: Path, layer: str | None, formats: tuple[str, ...]) -> Iterator[Path]:
    """Unpack one layer of an archive, from whichever folder it is in."""
    with TemporaryDirectory() as folder:
        try:
            with zipfile.ZipFile(path) as archive:
                members = {
                    PurePosixPath(item.filename.replace("\\", "/")): item
                    for item in archive.infolist()
                    if not item.is_dir()
                }
                chosen = _choose_member(path, list(members), layer, formats)
                stem = str(chosen.with_suffix("")).casefold()
                wanted = [n for n in members if str(n.parent / n.stem).casefold() == stem]
                if sum(members[name].file_size for name in wanted) > _UNZIPPED_LIMIT:
                    raise InputError(f"{path.name} would unpack to over 8 GB. Unpack it yourself.")
                for name in wanted:
                    with (
                        archive.open(members[name]) as packed,
                        Path(folder, name.name).open("wb") as file,
                    ):
                        shutil.copyfileobj(packed, file)
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
            raise InputError(
                f"{path.name} is not a readable zip archive ({error}). Download it again."
            ) from None
        yield Path(folder, chosen.name)


def _choose_member(
    path: Path, names: list[PurePosixPath], layer: str | None, formats: tuple[str, ...]
) -> PurePosixPath:
    visible = [name for name in names if not name.name.startswith(".")]  # macOS adds ._ copies
    layers = [name for name in visible if name.suffix.lower() == ".shp"]
    layers = layers or [name for name in visible if name.suffix.lower() in formats]
    if not layers:
        raise InputError(f"{path.name} holds no shapefile or other layer: {listing(names)}.")
    if len(layers) == 1:
        return layers[0]
    named = [name for name in layers if layer in (name.stem, str(name.with_suffix("")))]
    if len(named) != 1:
        choices = listing([name.with_suffix("") for name in layers], 30)
        raise InputError(f"{path.name} holds several layers: {choices}. Choose one (--layer).")
    return named[0]
