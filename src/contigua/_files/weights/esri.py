"""ArcGIS's binary files of weights: .swm, and the dBASE table that it is converted to."""

import io
import struct
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._base.wording import cell_text
from contigua._files.layers.gdal import GDAL_ERRORS, plainly_named, read_features
from contigua._files.tables.cells import Row
from contigua._files.weights.link_list import LinkList


def read_swm(path: Path) -> LinkList:
    """Read it here, since libpysal knows only ids of 32 bits."""
    try:
        line, _, body = path.read_bytes().partition(b"\n")
        fields = line.decode(errors="replace").strip().split(";")
        header = dict(field.partition("@")[::2] for field in fields)
        ids, ends = _records(io.BytesIO(body), header)
        heads, tails = (ids.get_indexer(end) for end in np.reshape(ends, (-1, 2)).T)
        if (tails < 0).any():
            raise ValueError("it names neighbours that it does not list")
    except (OSError, ValueError, struct.error) as error:
        raise InputError(
            f"Cannot read {path.name} as an ArcGIS weights file; it may be truncated ({error}). "
            "Export it again."
        ) from None
    # Before ArcGIS 10.1 the header was the key and the CRS.
    return LinkList(ids.astype(str), heads, tails, len(ids), header.get("UNIQUEID", fields[0]))


def _records(file: io.BytesIO, header: dict[str, str]) -> tuple[pd.Index, list[tuple[int, int]]]:
    def take(count: int, kind: str) -> tuple[Any, ...]:
        form = struct.Struct(f"<{count}{kind}")
        return form.unpack(file.read(form.size))

    wide, fixed = (header.get(flag, "").lower() == "true" for flag in ("HASID64", "FIXEDWEIGHTS"))
    whole, ids, ends = "q" if wide else "i", [], []
    for _ in range(take(2, whole)[0]):
        id, count = take(2, whole)
        ids.append(id)
        if count:
            others = take(count, whole)
            weights = take(1, "d") * count if fixed else take(count, "d")
            take(1, "d")  # their sum
            ends += [(id, other) for other, weight in zip(others, weights, strict=True) if weight]
    return pd.Index(ids).unique(), ends


def dbase_rows(path: Path) -> list[Row]:
    """The header, and then the records."""
    try:
        with plainly_named(path) as plain:
            table = read_features(plain).columns
    except GDAL_ERRORS as error:
        raise InputError(f"Cannot read {path.name} ({error}). Export it again.") from None
    records = zip(*(column.to_pylist() for column in table.columns), strict=True)
    return [
        Row(line, ["" if cell is None else cell_text(cell) for cell in cells])
        for line, cells in enumerate([table.column_names, *records])
    ]
