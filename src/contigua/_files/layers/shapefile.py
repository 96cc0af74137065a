"""The several files of a shapefile: finding them, checking that they are whole, and their text."""

import codecs
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyarrow
import pyogrio

from contigua._base.errors import InputError
from contigua._base.notices import notify, warn
from contigua._files.layers.gdal import Features, is_plain, link_or_copy, read_features
from contigua._files.scratch import scratch_folder
from contigua._files.text import guess_encoding, read_bytes

PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj")
_UNSTATED_CODE_PAGES = (b"\0", b"\x57")  # none, and "whatever the writer's Windows used"
_BYTE_FOR_BYTE = "ISO-8859-1"


def parts_of(path: Path) -> dict[str, Path]:
    """The files that belong to a .shp, by their extension in lower case."""
    beside = sorted(path.parent.iterdir()) if path.parent.is_dir() else []
    alike = [
        part
        for part in beside
        if part.stem.casefold() == path.stem.casefold() and part.suffix.lower() in PARTS
    ]
    # Another spelling is a part that lost its letter case, unless it has a .shp of its own.
    foreign = {
        part.stem
        for part in alike
        if not path.exists() or (part.suffix.lower() == ".shp" and not part.samefile(path))
    } - {path.stem}
    alike.sort(key=lambda part: (part.stem == path.stem, part.name == path.name))
    return {part.suffix.lower(): part for part in alike if part.stem not in foreign}


def read_shapefile(path: Path, encoding: str | None) -> Features:
    with _tidied(path) as tidy:
        try:
            return _decoded(tidy, encoding or _stated_encoding(path))
        except UnicodeError:
            guess = _guessed_encoding(path)
            if encoding is not None:
                raise InputError(
                    f"The text of {path.name} is not {encoding}. Try {guess}."
                ) from None
        try:
            return _decoded(tidy, guess)
        except UnicodeError:
            return _decoded(tidy, "cp1252", "replace")


@contextmanager
def _tidied(path: Path) -> Iterator[Path]:
    """Yield a .shp that GDAL can open: the file itself, or its parts under regular names."""
    parts = parts_of(path)
    require_whole_files(path)
    if ".dbf" not in parts:
        warn(f"{path.name} has no .dbf file beside it, so it has no columns.")
    regular = all(part == path.with_suffix(extension) for extension, part in parts.items())
    if ".shx" in parts and regular and is_plain(path):
        yield path.absolute()
        return
    # GDAL would write a missing index beside the input, so it gets another folder.
    with scratch_folder() as folder:
        for extension, part in parts.items():
            link_or_copy(part, Path(folder, "layer" + extension))
        if ".shx" not in parts:
            notify(f"{path.name} has no .shx file; the index was rebuilt for this run.")
        before = pyogrio.get_gdal_config_option("SHAPE_RESTORE_SHX")
        pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": ".shx" not in parts})
        try:
            yield Path(folder, "layer.shp")
        finally:
            pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": before})


def require_whole_files(path: Path) -> None:
    """GDAL reads a cut-off file as far as it goes, so compare each with its header."""
    parts = parts_of(path)
    records: dict[str, int] = {}
    for extension in (".shp", ".shx", ".dbf"):
        if extension not in parts:
            continue
        head = read_bytes(parts[extension], 28).ljust(28, b"\xff")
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


def _stated_encoding(path: Path) -> str | None:
    """The encoding in the .cpg; None if the .dbf states one, which GDAL knows; else a guess."""
    parts = parts_of(path)
    if ".cpg" in parts and (codec := _codec(parts[".cpg"].read_bytes())):
        return codec
    if ".dbf" not in parts or read_bytes(parts[".dbf"], 30)[29:] not in _UNSTATED_CODE_PAGES:
        return None
    return _guessed_encoding(path)


def _codec(statement: bytes) -> str | None:
    """Read a .cpg as programs write it: UTF-8, 1250, ANSI 1250, OEM 866, 88592 or SJIS."""
    name = statement.removeprefix(codecs.BOM_UTF8).decode("ascii", "ignore").strip(" \t\r\n\0")
    if iso := re.fullmatch(r"(?:iso\W?)?8859\W?(\d+)|2859(\d)", name, re.IGNORECASE):
        name = f"iso8859-{iso[1] or iso[2]}"
    elif page := re.fullmatch(r"(?:ansi|oem|windows|cp)?\W?(\d+)", name, re.IGNORECASE):
        name = f"cp{page[1]}"
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return None
    return name


def _guessed_encoding(path: Path) -> str:
    table = parts_of(path)[".dbf"]
    data = table.read_bytes()
    header = struct.unpack("<H", data[8:10])[0]
    names = b" ".join(data[at : at + 11].split(b"\0")[0] for at in range(32, header - 31, 32))
    text = names + b" " + data[header:]
    return "utf-8" if text.isascii() else guess_encoding(text, table.name)


def _with_long_integers(path: Path, encoding: str | None) -> Features:
    """Unless told to look at the values, GDAL reads a wide field of whole numbers as floats."""
    features = read_features(path, encoding=encoding)
    table = features.columns
    rounded = [
        at
        for at, column in enumerate(table.columns)
        if column.type == pyarrow.float64() and (abs(column.to_numpy()) >= 2**53).any()
    ]
    if rounded:
        exact = read_features(path, encoding=encoding, ADJUST_TYPE="YES").columns
        for at in rounded:
            table = table.set_column(at, exact.field(at), exact.column(at))
    return features._replace(columns=table)


def _decoded(path: Path, encoding: str | None, errors: str = "strict") -> Features:
    """Python decodes the text, since GDAL knows fewer encodings, and by other names."""
    features = _with_long_integers(path, encoding and _BYTE_FOR_BYTE)
    table = features.columns
    if encoding is None:
        try:
            table.validate(full=True)
        except pyarrow.ArrowInvalid as error:
            raise UnicodeError(str(error)) from None
        return features

    def decode(text: str | None) -> str | None:
        return text and text.encode(_BYTE_FOR_BYTE).decode(encoding, errors)

    columns = [
        pyarrow.array(map(decode, column.to_pylist()), column.type)
        if pyarrow.types.is_string(column.type)
        else column
        for column in table.columns
    ]
    return features._replace(columns=pyarrow.table(columns, list(map(decode, table.column_names))))
