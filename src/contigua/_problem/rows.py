"""The caller's rows, and what to call them in messages and on maps."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from contigua._base.errors import InputError
from contigua._base.wording import counted, listing
from contigua._keys.matching import columns_named, folded, key_values
from contigua._problem.shapes import geometry_of
from contigua._problem.values.missing_codes import without_codes

_NAME_LIKE = re.compile(r"name|^nom(bre|e)?$|^naam$|^nazwa$")


@dataclass(frozen=True, eq=False)
class Rows:
    frame: pd.DataFrame  # a copy, so that neither side sees the other's changes
    id: Any = None
    na_values: tuple[Any, ...] = ()
    exclude: np.ndarray | None = None  # flags for the rows that the caller leaves out

    @classmethod
    def of(cls, data: Any, id: Any = None, na_values: Any = ()) -> "Rows":
        rows = cls(_as_frame(data), id, na_values)
        if len(rows.keys) == 0:
            raise InputError("The data have no rows.")
        if rows.frame.columns.has_duplicates:
            twice = listing(rows.frame.columns[rows.frame.columns.duplicated()])
            raise InputError(f"The data have several columns named {twice}. Rename them.")
        return rows

    @cached_property
    def excluded(self) -> np.ndarray:
        return np.zeros(len(self.frame), bool) if self.exclude is None else self.exclude

    @cached_property
    def geometry(self) -> gpd.GeoSeries | None:
        """An excluded row has no shape, so that it bears on no link, length or map."""
        geometry = geometry_of(self.frame)
        if geometry is None or not self.excluded.any():
            return geometry
        shapes = np.where(self.excluded, None, geometry.to_numpy())
        return gpd.GeoSeries(shapes, geometry.index, geometry.crs)

    @cached_property
    def included(self) -> "Rows":
        """The rows that are not excluded."""
        if not self.excluded.any():
            return self
        return Rows(self.frame[~self.excluded], self.id, self.na_values)

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Numbers of the `included` rows over all rows, with NaN in the others."""
        if not self.excluded.any():
            return values
        spread = np.full((len(self.frame), *values.shape[1:]), np.nan)
        spread[~self.excluded] = values
        return spread

    @cached_property
    def keys(self) -> pd.Index:
        """What ids in links, weights and labels refer to: the key column, or else the index."""
        return self.frame.index if self.id is None else key_values(self.frame, self.id)

    def column(self, name: Any) -> pd.Series:
        """A column to compute with: empty where it holds one of the `na_values`."""
        return without_codes(self.frame[name], self.na_values)

    @property
    def key_columns(self) -> list[object]:
        return [] if self.id is None else columns_named(self.frame.columns, self.id)

    def aligned(self, values: Any, option: str) -> pd.Series:
        """One value for each row: matched by index for a Series, and else by position."""
        if np.ndim(values) != 1 or len(values) != len(self.frame):
            raise InputError(
                f"{option} must give one value for each of the {counted(len(self.frame), 'row')}, "
                f"or name a column; it has shape {np.shape(values)}."
            )
        if isinstance(values, pd.Series) and not values.index.equals(self.frame.index):
            strangers = values.index.symmetric_difference(self.frame.index)
            if len(strangers) or self.frame.index.has_duplicates:
                raise InputError(
                    f"The index of {option} differs from that of the data ({listing(strangers)}). "
                    "Align them, or pass an array to match by position."
                )
            values = values.loc[self.frame.index]
        return pd.Series(values)

    @cached_property
    def name_column(self) -> object:
        """The text column that looks most like the units' names, if any."""
        texts = self.frame.head(2000).select_dtypes(["object", "string", "category"])
        variety = {
            name: column.astype(str).nunique() / len(column)
            for name, column in texts.items()
            if _NAME_LIKE.search(folded(name))
        }
        best = max(variety, key=variety.__getitem__, default=None)
        return best if best is not None and variety[best] > 0.3 else None

    @cached_property
    def names(self) -> pd.Index:
        """The keys, together with the units' names where those say more."""
        keys = self.keys.to_flat_index()
        if self.name_column is None or self.name_column in self.key_columns:
            return keys
        named = zip(self.frame[self.name_column].tolist(), keys, strict=True)
        names = [key if pd.isna(name) else f"{name} [{key}]" for name, key in named]
        return pd.Index(names, dtype=object)


def _as_frame(data: Any) -> pd.DataFrame:
    if isinstance(data, gpd.GeoSeries):
        return gpd.GeoDataFrame(geometry=data.copy())
    if isinstance(data, pd.DataFrame | pd.Series):
        return data.to_frame().copy() if isinstance(data, pd.Series) else data.copy()
    try:
        array = np.asanyarray(data)
    except ValueError:
        array = np.empty(0)
    if array.ndim != 2:
        raise InputError(
            "data must be a GeoDataFrame, a DataFrame or a 2-D array with a row per unit, not "
            f"a {type(data).__name__} of {array.ndim} dimensions. Read a file with "
            "contigua.read_layer; make one variable a column with reshape(-1, 1)."
        )
    return pd.DataFrame(array, copy=True).infer_objects()
