"""Tables of costs between origins and destinations, as routing tools write them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio

from contigua._base.errors import InputError
from contigua._base.wording import listing
from contigua._files.layers.gdal import GDAL_ERRORS, plainly_named
from contigua._files.layers.reading import PARQUET
from contigua._files.tables.numbers import TextColumn, decimal_marks
from contigua._files.tables.reading import is_table, read_table
from contigua._files.text import existing_file
from contigua._keys.matching import folded

# The columns of r5py, QGIS and QNEAT3, also as a shapefile cuts them short. The first found counts.
_ORIGINS = ("from_id", "inputid", "origin_id")
_DESTINATIONS = ("to_id", "targetid", "destination_id", "destinatio")
_COSTS = ("travel_time", "travel_time_p50", "total_cost", "distance")
_ROW_NUMBERS = ("fid", "column_1", "unnamed: 0")
_LARGE_FILE = 2_000_000  # bytes


@dataclass(frozen=True, eq=False)
class Reading:
    """One way to understand a table: with a row for each pair, or as a matrix."""

    origins: pd.Index  # Each key is listed once.
    destinations: pd.Index
    row_origins: np.ndarray  # by row, a place in `origins`; -1 for an empty key
    row_destinations: np.ndarray | None  # None for a matrix, whose columns are the destinations
    cells: pd.DataFrame

    def pairs(self, wanted: np.ndarray) -> tuple[np.ndarray, ...]:
        """The places of the origin and the destination, and the cost, wherever there is one.

        `wanted` flags the destinations. A matrix may hold anything in its other columns.
        """
        ends = self.row_destinations
        found = []
        for at in np.flatnonzero(wanted) if ends is None else [0]:
            costs = _numbers(self.cells.iloc[:, at])
            given = costs < np.inf
            to = np.full(given.sum(), at, np.int32) if ends is None else ends[given]
            found.append((self.row_origins[given], to, costs[given]))
        return tuple(map(np.concatenate, zip(*found, strict=True)))


def cost_table(given: Any) -> pd.DataFrame:
    table = _read(existing_file(Path(given))) if isinstance(given, str | PathLike) else given
    table = table.to_frame() if isinstance(table, pd.Series) else table
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise InputError("travel must be a DataFrame of costs, or a file of them.")
    table = pd.DataFrame(table).select_dtypes(exclude="geometry")
    table = table.drop(columns="geometry", errors="ignore")
    return table.reset_index(allow_duplicates=True) if table.index.nlevels == 2 else table


def _read(path: Path) -> pd.DataFrame:
    if is_table(path):
        quick = _read_quickly(path) if path.stat().st_size > _LARGE_FILE else None
        return read_table(path) if quick is None else quick
    try:
        if path.suffix.lower() in PARQUET:
            return pd.read_parquet(path)
        with plainly_named(path) as plain:
            if len(pyogrio.list_layers(plain)) == 1:
                return pyogrio.read_dataframe(plain, read_geometry=False)
        cause = "it has several layers"
    except (*GDAL_ERRORS, OSError, ValueError) as error:
        cause = str(error).split(";")[0].strip()
    raise InputError(f"Cannot read the costs in {path.name} ({cause}). Export them as CSV.")


def _read_quickly(path: Path) -> pd.DataFrame | None:
    """Millions of pairs come from a program, as plain CSV, and need none of the usual care."""
    with suppress(ValueError):
        names = pd.read_csv(path, nrows=0).columns
        keys = [*names[:2], *(one for one in names if folded(one) in _ORIGINS + _DESTINATIONS)]
        if len(names) > 1:
            kinds = dict.fromkeys(keys, "category")
            return pd.read_csv(path, dtype=kinds, keep_default_na=False, na_values=[""])
    return None


def readings(table: pd.DataFrame, key: Any) -> Iterator[Reading]:
    """The ways in which the table could be meant. `key` is the name of the map's key."""
    names = {folded(name): at for at, name in enumerate(table.columns)}
    origin, destination, cost = (
        next((names[name] for name in known if name in names), None)
        for known in (_ORIGINS, _DESTINATIONS, _COSTS)
    )
    used = [at for at, name in enumerate(table.columns) if folded(name) not in _ROW_NUMBERS]
    if origin is not None and destination is not None:
        costs = [at for at in used if at not in (origin, destination)] if cost is None else [cost]
        if len(costs) != 1:
            raise InputError(
                f"It is not clear which column of travel is the cost: {listing(table.columns)}. "
                "Keep the two keys and one more."
            )
        yield _long(table, origin, destination, *costs)
        return
    yield _matrix(table.index, table)
    for at in dict.fromkeys([names.get(folded(key), 0), 0, *used[:1]]):
        if len(others := [other for other in used if other != at]):
            yield _matrix(table.iloc[:, at], table.iloc[:, others])
    if len(used) == 3:
        yield _long(table, *used)


def _coded(keys: pd.Series | pd.Index) -> tuple[np.ndarray, pd.Index]:
    codes, distinct = pd.factorize(keys)
    return codes.astype(np.int32), pd.Index(np.asarray(distinct))


def _long(table: pd.DataFrame, origin: int, destination: int, cost: int) -> Reading:
    (starts, origins), (ends, targets) = (_coded(table.iloc[:, at]) for at in (origin, destination))
    return Reading(origins, targets, starts, ends, table.iloc[:, [cost]])


def _matrix(keys: pd.Series | pd.Index, cells: pd.DataFrame) -> Reading:
    starts, origins = _coded(keys)
    return Reading(origins, cells.columns, starts, None, cells)


def _numbers(column: pd.Series) -> np.ndarray:
    if column.dtype.kind == "m":
        return column.dt.total_seconds().to_numpy(float, na_value=np.nan) / 60
    with suppress(ValueError, TypeError):
        return column.to_numpy(float, na_value=np.nan)
    text = TextColumn.of(column)
    numbers, unreadable = text.read(decimal_marks([text], None, {".": "."})[column.name])
    unreadable[unreadable] = column[unreadable].map(folded) != "inf"
    if unreadable.any():
        raise InputError(
            f"The column {column.name!r} of travel holds {column[unreadable].iloc[0]!r}, which is "
            "no number. Leave a cell empty where there is no way."
        )
    return numbers
